//! What lies outside a run.

use std::cell::RefCell;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Cursor, IsTerminal, Read, Write};
use std::rc::Rc;

/// All that a program can see of, and do to, the outside.
#[non_exhaustive]
pub struct World {
    /// Standard input.
    pub input: Box<dyn Read>,
    /// Standard output.
    pub output: Box<dyn Write>,
    /// Standard error.
    pub error: Box<dyn Write>,
    /// Whether standard output is a terminal, and so is flushed after each line.
    pub terminal: bool,
    /// What `command-line` returns.
    pub command_line: Vec<String>,
    /// The environment variables' names and values.
    pub environment: Vec<(String, String)>,
    /// Whether the program may touch files. If not, none exists and none can be made.
    pub files: bool,
    /// Where `random` starts.
    pub seed: u64,
    /// Whether a run gives up when it first asks for anything that could differ in another world:
    /// standard input, a file, the clock, a random number, the command line or the environment.
    pub sealed: bool,
}

impl World {
    /// The streams, environment and files of this process, with this command line.
    pub fn system(command_line: Vec<String>) -> World {
        let text = |text: std::ffi::OsString| text.to_string_lossy().into_owned();
        World {
            input: Box::new(io::stdin()),
            output: Box::new(io::stdout()),
            error: Box::new(io::stderr()),
            terminal: io::stdout().is_terminal(),
            command_line,
            environment: std::env::vars_os().map(|(k, v)| (text(k), text(v))).collect(),
            files: true,
            seed: RandomState::new().hash_one(()),
            sealed: false,
        }
    }

    /// A closed world: this text as input, a fixed seed, no arguments, environment or files, and
    /// output that goes to the transcript.
    pub fn captured(input: &str) -> (World, Transcript) {
        let transcript = Transcript::default();
        let world = World {
            input: Box::new(Cursor::new(input.to_owned())),
            output: Box::new(transcript.output.clone()),
            error: Box::new(transcript.error.clone()),
            terminal: false,
            command_line: Vec::new(),
            environment: Vec::new(),
            files: false,
            seed: 0,
            sealed: false,
        };
        (world, transcript)
    }

    /// A [sealed](#structfield.sealed) world that drops its output. A run that ends in it is the only
    /// run that the program has.
    pub fn sealed() -> World {
        let (output, error) = (Box::new(io::sink()), Box::new(io::sink()));
        World { output, error, sealed: true, ..World::captured("").0 }
    }
}

/// What a run in a [captured](World::captured) world has written and flushed.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    output: Tape,
    error: Tape,
}

impl Transcript {
    /// Standard output so far.
    pub fn output(&self) -> String {
        self.output.text()
    }

    /// Standard error so far.
    pub fn error(&self) -> String {
        self.error.text()
    }
}

#[derive(Clone, Debug, Default)]
struct Tape(Rc<RefCell<Vec<u8>>>);

impl Tape {
    fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.borrow()).into_owned()
    }
}

impl Write for Tape {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
