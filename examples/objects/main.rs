//! A small language with loops, closures, objects and exceptions, written as a machine. Its lattices,
//! its free variables and its facts all come from the library.
//!
//! ```sh
//! cargo run --example objects                  # small programs, under several analyses
//! cargo run --example objects -- FILE          # results, stuck lines, and input that reaches a sink
//! cargo run --example objects -- --dot FILE    # the call graph
//! ```
//!
//! The semantics is `machine.rs` and `primitive.rs`, on the values of `value.rs`. `parser` reads text
//! into the tree of `syntax.rs`, and `code.rs` labels that. `analysis.rs` runs the machine on several
//! stacks, and `report.rs` asks what a run has found.

mod analysis;
mod code;
mod machine;
mod parser;
mod primitive;
mod programs;
mod report;
mod syntax;
#[cfg(test)]
mod tests;
mod value;

use std::io::{self, Write};
use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    let arguments: Vec<String> =
        env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()).collect();
    let output = match &arguments[..] {
        [] => demonstration(),
        [path] if !path.starts_with('-') => on_file(path, analysis::table),
        [flag, path] if flag == "--dot" => on_file(path, analysis::dot),
        _ => Err("usage: objects [[--dot] FILE]".to_owned()),
    };
    match output {
        // Unlike `print!`, this does not panic if the reader has gone.
        Ok(text) => match io::stdout().write_all(text.as_bytes()) {
            Ok(()) => ExitCode::SUCCESS,
            Err(_) => ExitCode::FAILURE,
        },
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}

fn demonstration() -> Result<String, String> {
    let mut output = String::new();
    for text in programs::ALL {
        output += &format!("{text}\n\n{}\n", analysis::table(text)?);
    }
    Ok(output)
}

fn on_file(path: &str, show: fn(&str) -> Result<String, String>) -> Result<String, String> {
    let text = fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    show(&text).map_err(|message| format!("{path}: {message}"))
}
