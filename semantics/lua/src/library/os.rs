//! The built-ins of `os`, but for those on dates.

use std::ffi::OsString;
use std::hash::{BuildHasher, RandomState};
use std::io::ErrorKind;
use std::{env, fs};

use super::arguments::{Arguments, Fallible, error};
use super::io::{failure, outcome};
use super::primitive::Compute::{Many, One};
use super::primitive::Primitives;
use crate::value::Atom;

pub const PRIMITIVES: Primitives = &[
    ("os.clock", One(clock)),
    ("os.getenv", One(getenv)),
    ("os.remove", Many(remove)),
    ("os.rename", Many(rename)),
    ("os.setlocale", One(setlocale)),
    ("os.tmpname", One(tmpname)),
];

/// An argument that names a file or a variable.
pub fn system_name(arguments: Arguments, index: usize) -> Fallible<OsString> {
    let bytes = arguments.c_string(index)?;
    #[cfg(unix)]
    let name = std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(not(unix))]
    let name = crate::value::lossy(&bytes).into();
    Ok(name)
}

fn clock(arguments: Arguments) -> Fallible<Atom> {
    Ok(Atom::float(arguments.world()?.started.elapsed().as_secs_f64()))
}

fn getenv(arguments: Arguments) -> Fallible<Atom> {
    let name = system_name(arguments, 0)?;
    arguments.world()?;
    Ok(env::var_os(name).map_or(Atom::Nil, |value| Atom::string(value.as_encoded_bytes())))
}

fn remove(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let path = system_name(arguments, 0)?;
    arguments.world()?;
    let is_folder = fs::symlink_metadata(&path).is_ok_and(|metadata| metadata.is_dir());
    match if is_folder { fs::remove_dir(&path) } else { fs::remove_file(&path) } {
        Ok(()) => Ok(vec![Atom::Bool(true)]),
        Err(error) => Ok(failure(&error, Some(&path))),
    }
}

fn rename(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let (from, to) = (system_name(arguments, 0)?, system_name(arguments, 1)?);
    arguments.world()?;
    Ok(outcome(fs::rename(from, to)))
}

/// A run has only the locale `C`. Lua may have others, so an analysis does not count on that.
fn setlocale(arguments: Arguments) -> Fallible<Atom> {
    let locale = arguments.optional(0, Arguments::c_string)?.unwrap_or_default();
    arguments.word(1, Some("all"), &["all", "collate", "ctype", "monetary", "numeric", "time"])?;
    arguments.world()?;
    Ok(if matches!(&*locale, b"" | b"C" | b"POSIX") { Atom::string("C") } else { Atom::Nil })
}

/// Makes the file too, so that nobody else takes its name.
fn tmpname(arguments: Arguments) -> Fallible<Atom> {
    arguments.world()?;
    let mut options = fs::OpenOptions::new();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    loop {
        let path = env::temp_dir().join(format!("lua_{:x}", RandomState::new().hash_one(())));
        match options.open(&path) {
            Ok(_) => return Ok(Atom::string(path.as_os_str().as_encoded_bytes())),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(_) => return error("unable to generate a unique filename"),
        }
    }
}
