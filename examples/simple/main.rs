//! Can these threads deadlock? Can one starve? Does this program add metres to feet?
//!
//! SIMPLE is the threaded language of Meseguer and Roşu's *The Rewriting Logic Semantics Project*.
//! Its one step function, in `language/step.rs`, is here an interpreter, a search for every outcome
//! and an LTL model checker. One traversal, in `check/`, runs the same syntax over types and over
//! units of measure. `docs/search.md` is the manual.

use std::io::Write;
use std::process::ExitCode;

use aam_simple::tool::Request;

const PHILOSOPHERS: &str = include_str!("programs/philosophers.simple");

const USAGE: &str = "\
usage: simple run FILE [--seed N] [--limit STEPS]
       simple search FILE [--bound N] [--limit STATES]
       simple ltl FILE FORMULA [--fair] [--bound N] [--limit STATES]
       simple types FILE
       simple units FILE";

fn main() -> ExitCode {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let (text, status) = match answer(&Vec::from_iter(words)) {
        Ok(answer) => answer,
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::from(2);
        }
    };
    // A reader that has left, as `head` does, changes no verdict.
    _ = std::io::stdout().write_all(text.as_bytes());
    ExitCode::from(status)
}

fn answer(words: &[String]) -> Result<(String, u8), String> {
    let mut words = Vec::from_iter(words.iter().map(String::as_str));
    // The file may stand after the verb, or before it.
    match words[..] {
        ["run" | "search" | "ltl" | "types" | "units"] => {
            return Err(format!("expected a file\n{USAGE}"));
        }
        ["run" | "search" | "ltl" | "types" | "units", ..] => words.swap(0, 1),
        _ => {}
    }
    let Some((&file, words)) = words.split_first() else {
        let search = Request::parse(&["search"])?;
        let answer = search.answer("philosophers.simple", PHILOSOPHERS)?;
        return Ok((format!("{PHILOSOPHERS}\n{}", answer.text), 0));
    };
    if file == "--help" {
        return Ok((format!("{USAGE}\n"), 0));
    }
    let request = Request::parse(words).map_err(|error| format!("{error}\n{USAGE}"))?;
    let source = std::fs::read_to_string(file).map_err(|error| format!("{file}: {error}"))?;
    request.answer(file, &source).map(|answer| (answer.text, answer.status as u8))
}
