//! Running the binary, and reading the records of real Lua.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

/// Beside each program here, `NAME.out` is what Lua 5.4 prints, and `NAME.calls` has the calls that
/// its debug hook sees.
const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs");

/// The names of the programs that have records.
pub const RECORDED: [&str; 2] = ["language", "library"];

pub fn record(file: &str) -> String {
    fs::read_to_string(Path::new(PROGRAMS).join(file)).unwrap()
}

/// Runs the command beside the recorded programs. Gives what it prints, or its error message.
pub fn lua(arguments: &[&str]) -> Result<String, String> {
    outcome(command_in(Path::new(PROGRAMS), arguments))
}

/// As [`lua`], for `run` or `calls` on a file named `t` that holds `source`.
pub fn on_text(verb: &str, source: &str) -> Result<String, String> {
    outcome(output_on_text(verb, source))
}

pub fn output_on_text(verb: &str, source: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t"), source).unwrap();
    command_in(folder.path(), &[verb, "t"])
}

fn command_in(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_aam-lua"))
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap()
}

/// Any status but 0 and 1, such as that of a panic, fails the test.
fn outcome(output: Output) -> Result<String, String> {
    let message = String::from_utf8_lossy(&output.stderr).trim_end().to_owned();
    match output.status.code() {
        Some(0) => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        Some(1) => Err(message),
        _ => panic!("{}: {message}", output.status),
    }
}
