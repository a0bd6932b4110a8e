//! The primitives on files. They know a file by its *handle*, which is its key in `World::files`.
//! `library.lua` makes `io`, its file objects and `print` out of them.
//!
//! `file.read` and its like take a handle, the name of the function for messages, the number that
//! messages give to the next argument, and then the arguments of that function.

use std::ffi::OsStr;
use std::fs::OpenOptions;
use std::io::{self, BufRead, BufReader, ErrorKind, Seek, SeekFrom, Write};

use super::arguments::{Arguments, Fallible, error};
use super::os::system_name;
use super::primitive::Compute::{Many, One};
use super::primitive::Primitives;
use crate::value::{Atom, is_space, lossy, parse_number};
use crate::world::Stream;

pub const PRIMITIVES: Primitives = &[
    ("file.check", Many(|arguments| on_file(arguments, |_, _| Ok(Vec::new())))),
    ("file.close", Many(close)),
    ("file.flush", Many(|arguments| on_file(arguments, flush))),
    ("file.is_open", One(is_open)),
    ("file.read", Many(|arguments| on_file(arguments, read))),
    ("file.seek", Many(|arguments| on_file(arguments, seek))),
    ("file.setvbuf", Many(|arguments| on_file(arguments, setvbuf))),
    ("file.write", Many(|arguments| on_file(arguments, write))),
    ("io.open", Many(open)),
    ("io.open_or_fail", One(open_or_fail)),
    ("io.print", Many(print)),
];

/// The numbers of C's errors for a file that does not allow this use, and for one that cannot seek.
const BAD_DESCRIPTOR: i32 = 9;
const INVALID_ARGUMENT: i32 = 22;
const ILLEGAL_SEEK: i32 = 29;

/// Lua reads no longer numeral from a file.
const MAX_NUMERAL: usize = 200;

/// The system's words for an error, without the number that Rust adds.
fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}

/// What Lua returns when the system refuses: `nil`, a message, and the error's number.
pub fn failure(error: &io::Error, path: Option<&OsStr>) -> Vec<Atom> {
    let path = path.map(|path| [path.as_encoded_bytes(), b": "].concat()).unwrap_or_default();
    let message = Atom::string([path, reason(error).into_bytes()].concat());
    vec![Atom::Nil, message, Atom::Int(error.raw_os_error().unwrap_or(0).into())]
}

pub fn outcome(result: io::Result<()>) -> Vec<Atom> {
    result.map_or_else(|error| failure(&error, None), |()| vec![Atom::Bool(true)])
}

/// Opens the file that the arguments of `io.open` name, and gives its handle.
fn try_open(arguments: Arguments) -> Fallible<io::Result<Atom>> {
    let path = system_name(arguments, 0)?;
    let mode = arguments.optional(1, Arguments::c_string)?.unwrap_or(b"r".into());
    let (letter, updates, rest) = match *mode {
        [letter, b'+', ref rest @ ..] => (letter, true, rest),
        [letter, ref rest @ ..] => (letter, false, rest),
        [] => return Err(arguments.bad(1, "invalid mode")),
    };
    let is_valid = b"rwa".contains(&letter) && rest.iter().all(|&byte| byte == b'b');
    arguments.require(is_valid, 1, "invalid mode")?;
    let world = arguments.world()?;
    let mut options = OpenOptions::new();
    options.read(letter == b'r' || updates).write(letter != b'r' || updates);
    options.create(letter != b'r').truncate(letter == b'w').append(letter == b'a');
    Ok(options.open(path).map(|mut file| {
        if letter == b'a' && !updates {
            // A pipe has no end to go to, and needs none.
            file.seek(SeekFrom::End(0)).ok();
        }
        Atom::Int(world.add_file(Stream::Disk(BufReader::new(file))))
    }))
}

fn open(arguments: Arguments) -> Fallible<Vec<Atom>> {
    match try_open(arguments)? {
        Ok(handle) => Ok(vec![handle]),
        Err(error) => Ok(failure(&error, Some(&system_name(arguments, 0)?))),
    }
}

fn open_or_fail(arguments: Arguments) -> Fallible<Atom> {
    let path = lossy(&arguments.c_string(0)?);
    try_open(arguments)?
        .or_else(|why| error(format!("cannot open file '{path}' ({})", reason(&why))))
}

fn is_open(arguments: Arguments) -> Fallible<Atom> {
    let handle = arguments.any(0)?.to_int();
    let files = arguments.world()?.files.borrow();
    Ok(Atom::Bool(handle.is_some_and(|handle| files.contains_key(&handle))))
}

/// Does something to an open file. In place of a handle, what is no file has its type's name.
fn on_file(
    arguments: Arguments,
    action: fn(&mut Stream, Arguments) -> Fallible<Vec<Atom>>,
) -> Fallible<Vec<Atom>> {
    let name = lossy(&arguments.bytes(1)?);
    let Atom::Int(handle) = *arguments.any(0)? else {
        let reason = format!("FILE* expected, got {}", lossy(&arguments.bytes(0)?));
        return Err(Arguments { name: &name, ..arguments }.bad(0, &reason));
    };
    let first_number = arguments.int(2)? as usize;
    match arguments.world()?.files.borrow_mut().get_mut(&handle) {
        Some(stream) => {
            action(stream, Arguments { name: &name, first_number, ..arguments.skip(3) })
        }
        None => error("attempt to use a closed file"),
    }
}

fn close(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let results = on_file(arguments, |stream, _| match stream {
        Stream::Disk(_) => Ok(vec![Atom::Bool(true)]),
        _ => Ok(vec![Atom::Nil, Atom::string("cannot close standard file")]),
    })?;
    if results[0].is_true() {
        arguments.world()?.files.borrow_mut().remove(&arguments.int(0)?);
    }
    Ok(results)
}

/// Only the standard output has a buffer for writing.
fn flush(stream: &mut Stream, arguments: Arguments) -> Fallible<Vec<Atom>> {
    match stream {
        Stream::Output => Ok(outcome(arguments.world()?.output.borrow_mut().flush())),
        _ => Ok(outcome(Ok(()))),
    }
}

fn setvbuf(stream: &mut Stream, arguments: Arguments) -> Fallible<Vec<Atom>> {
    arguments.word(0, None, &["no", "full", "line"])?;
    arguments.int_or(1, 0)?;
    flush(stream, arguments)
}

fn seek(stream: &mut Stream, arguments: Arguments) -> Fallible<Vec<Atom>> {
    let whence = arguments.word(0, Some("cur"), &["set", "cur", "end"])?;
    let offset = arguments.int_or(1, 0)?;
    let position = match (stream, &*whence) {
        (Stream::Disk(_), "set") if offset < 0 => {
            Err(io::Error::from_raw_os_error(INVALID_ARGUMENT))
        }
        (Stream::Disk(file), "set") => file.seek(SeekFrom::Start(offset as u64)),
        (Stream::Disk(file), "cur") => file.seek(SeekFrom::Current(offset)),
        (Stream::Disk(file), _) => file.seek(SeekFrom::End(offset)),
        _ => Err(io::Error::from_raw_os_error(ILLEGAL_SEEK)),
    };
    Ok(position.map_or_else(|error| failure(&error, None), |at| vec![Atom::Int(at as i64)]))
}

/// Writes text for `print`.
fn print(arguments: Arguments) -> Fallible<Vec<Atom>> {
    write(&mut Stream::Output, arguments)?;
    Ok(Vec::new())
}

fn write(stream: &mut Stream, arguments: Arguments) -> Fallible<Vec<Atom>> {
    let world = arguments.world()?;
    let mut result = Ok(());
    for (index, argument) in arguments.atoms.iter().enumerate() {
        let bytes = arguments.bytes(index)?;
        // Unlike `tostring`, `io.write` does not mark a whole float.
        let text = match argument {
            Atom::Float(_) => bytes.strip_suffix(b".0").unwrap_or(&bytes),
            _ => &bytes,
        };
        result = result.and_then(|()| match stream {
            Stream::Input => Err(io::Error::from_raw_os_error(BAD_DESCRIPTOR)),
            Stream::Output => world.output.borrow_mut().write_all(text),
            Stream::Errors => io::stderr().write_all(text),
            Stream::Disk(file) => {
                // Go back over what has been read ahead.
                if !file.buffer().is_empty() {
                    let position = file.stream_position()?;
                    file.seek(SeekFrom::Start(position))?;
                }
                file.get_mut().write_all(text)
            }
        });
    }
    match result {
        // A signal ends Lua here. A program that did not look at the result would write for ever.
        Err(broken) if broken.kind() == ErrorKind::BrokenPipe => error(reason(&broken)),
        _ => Ok(outcome(result)),
    }
}

fn read(stream: &mut Stream, arguments: Arguments) -> Fallible<Vec<Atom>> {
    match stream {
        Stream::Input => {
            // A prompt must be seen before the program waits. The next write meets any failure.
            arguments.world()?.output.borrow_mut().flush().ok();
            Reader::new(&mut io::stdin().lock(), arguments).all_formats()
        }
        Stream::Disk(file) => Reader::new(file, arguments).all_formats(),
        _ => Reader::new(&mut BufReader::new(Unreadable), arguments).all_formats(),
    }
}

/// A stream that is only for writing.
struct Unreadable;

impl io::Read for Unreadable {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::from_raw_os_error(BAD_DESCRIPTOR))
    }
}

/// One call of `read`. As in C, an error looks like the end of the file until the call is over.
struct Reader<'a, 'w> {
    source: &'a mut dyn BufRead,
    formats: Arguments<'a, 'w>,
    error: Option<io::Error>,
}

impl<'a, 'w> Reader<'a, 'w> {
    fn new(source: &'a mut dyn BufRead, formats: Arguments<'a, 'w>) -> Self {
        Reader { source, formats, error: None }
    }

    /// The results end with the first that is `nil`.
    fn all_formats(mut self) -> Fallible<Vec<Atom>> {
        let mut results = Vec::new();
        for index in 0..self.formats.atoms.len().max(1) {
            let result = self.format(index)?;
            results.push(result.unwrap_or(Atom::Nil));
            if results[index].is_nil() {
                break;
            }
        }
        Ok(self.error.map_or(results, |error| failure(&error, None)))
    }

    fn format(&mut self, index: usize) -> Fallible<Option<Atom>> {
        let format = match self.formats.atoms.get(index) {
            None => b"l"[..].into(),
            Some(Atom::Int(_) | Atom::Float(_)) => {
                let count = self.formats.int(index)? as usize;
                let is_at_end = self.buffer().is_empty();
                return if is_at_end {
                    Ok(None)
                } else {
                    Ok(Some(Atom::string(self.take(count, None)?)))
                };
            }
            Some(_) => self.formats.bytes(index)?,
        };
        match format.strip_prefix(b"*").unwrap_or(&format).first() {
            Some(b'a') => Ok(Some(Atom::string(self.take(usize::MAX, None)?))),
            Some(b'n') => Ok(self.number()),
            Some(&letter @ (b'l' | b'L')) => {
                let line = self.take(usize::MAX, Some(b'\n'))?;
                let bare = line.strip_suffix(b"\n").filter(|_| letter == b'l');
                Ok((!line.is_empty()).then(|| Atom::string(bare.unwrap_or(&line))))
            }
            _ => Err(self.formats.bad(index, "invalid format")),
        }
    }

    /// The bytes that come next. There are none at the end.
    fn buffer(&mut self) -> &[u8] {
        self.source.fill_buf().unwrap_or_else(|error| {
            self.error = Some(error);
            &[]
        })
    }

    /// Reads at most so many bytes, up to and with the `last`.
    fn take(&mut self, most: usize, last: Option<u8>) -> Fallible<Vec<u8>> {
        let formats = self.formats;
        let mut bytes = Vec::new();
        while bytes.len() < most && (last.is_none() || bytes.last() != last.as_ref()) {
            let buffer = self.buffer();
            let end = last.and_then(|last| buffer.iter().position(|&byte| byte == last));
            let count = end.map_or(buffer.len(), |end| end + 1).min(most - bytes.len());
            if count == 0 {
                break;
            }
            formats.append(&mut bytes, &buffer[..count])?;
            self.source.consume(count);
        }
        Ok(bytes)
    }

    /// Reads the longest start of a numeral, which may turn out to be none.
    fn number(&mut self) -> Option<Atom> {
        while self.buffer().first().is_some_and(|&byte| is_space(byte)) {
            self.source.consume(1);
        }
        let numeral = &mut Vec::new();
        self.accept(numeral, b"+-");
        let has_zero = self.accept(numeral, b"0");
        let is_hexadecimal = has_zero && self.accept(numeral, b"xX");
        let (digits, exponent): (&[u8], _) = match is_hexadecimal {
            true => (b"0123456789abcdefABCDEF", b"pP"),
            false => (b"0123456789", b"eE"),
        };
        let mut has_digits = self.accept_all(numeral, digits) || has_zero && !is_hexadecimal;
        if self.accept(numeral, b".") {
            has_digits |= self.accept_all(numeral, digits);
        }
        if has_digits && self.accept(numeral, exponent) {
            self.accept(numeral, b"+-");
            self.accept_all(numeral, b"0123456789");
        }
        parse_number(numeral).filter(|_| numeral.len() <= MAX_NUMERAL)
    }

    /// Moves the next byte to the numeral, if it is one of these.
    fn accept(&mut self, numeral: &mut Vec<u8>, allowed: &[u8]) -> bool {
        match self.buffer().first() {
            Some(&byte) if allowed.contains(&byte) && numeral.len() <= MAX_NUMERAL => {
                numeral.push(byte);
                self.source.consume(1);
                true
            }
            _ => false,
        }
    }

    fn accept_all(&mut self, numeral: &mut Vec<u8>, allowed: &[u8]) -> bool {
        let length = numeral.len();
        while self.accept(numeral, allowed) {}
        numeral.len() > length
    }
}
