//! The `aam` binary, as a user runs it.

mod analyze;
mod causes;
mod check;
mod habits;
mod input;
mod limits;
mod open;
mod project;
mod rules;
mod run;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A folder of files, in which `aam` runs.
struct Folder(TempDir);

/// What a run of `aam` has printed, and its exit status.
#[derive(Debug, PartialEq)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn of<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        Folder(folder)
    }

    /// The command with these words as its arguments, and a pipe for each stream.
    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aam"));
        command.args(words.split_whitespace()).current_dir(self.0.path());
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn aam(&self, words: &str) -> Ran {
        finish(&mut self.command(words), "")
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

fn finish(command: &mut Command, input: &str) -> Ran {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap().into()
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Ran { status: output.status.code().expect("no signal ends aam"), out, err }
    }
}

/// Runs `aam` beside a file `main.scm`.
fn aam(words: &str, source: impl AsRef<[u8]>) -> Ran {
    Folder::of(&[("main.scm", source)]).aam(words)
}

impl Ran {
    #[track_caller]
    fn is(&self, status: i32, out: &str, err: &str) {
        assert_eq!(
            (self.status, &*self.out, &*self.err),
            (status, out, err),
            "\n{}{}",
            self.out,
            self.err
        );
    }

    /// It has ended with this status, and standard error has each of these parts.
    #[track_caller]
    fn says(&self, status: i32, parts: &[&str]) {
        assert!(
            self.status == status && parts.iter().all(|it| self.err.contains(it)),
            "{parts:?} {self:?}"
        );
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// One line for each row of a JSON array.
fn rows(array: &Value, row: impl Fn(&Value) -> String) -> Vec<String> {
    array.as_array().unwrap().iter().map(row).collect()
}

/// The findings of `check`, as `FILE:LINE` with `!` after a certain one, and `*` after a warning
/// that fails if it is reached. `main.scm` goes without saying.
fn findings(report: &Value) -> Vec<String> {
    let mut all = rows(&report["errors"], |error| {
        let file = error["file"].as_str().unwrap().trim_start_matches("./").replace('\\', "/");
        let mark = match (error["certain"] == true, error["fails_if_reached"] == true) {
            (true, _) => "!",
            (_, true) => "*",
            _ => "",
        };
        format!("{file}:{}{mark}", error["line"]).replace("main.scm:", "")
    });
    all.sort();
    all.dedup();
    all
}

/// A row's place and its message.
fn placed(row: &Value) -> String {
    format!("{}:{} {}", row["line"], row["column"], row["message"].as_str().unwrap())
}
