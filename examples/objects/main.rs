//! A small language with loops, closures, objects and exceptions. It has no lattice, no list of free
//! variables and no log of its own: `value.rs`, `code.rs` and `machine.rs` are all of it but its parser
//! and its printing.
//!
//! ```sh
//! cargo run --example objects                  # small programs, under several analyses
//! cargo run --example objects -- FILE          # results, stuck lines, and input that reaches a sink
//! cargo run --example objects -- --dot FILE    # the call graph
//! ```

mod code;
mod machine;
mod parser;
mod programs;
mod report;
#[cfg(test)]
mod tests;
mod value;

use std::io::Write;
use std::process::ExitCode;

fn on_file(path: &str, show: fn(&str) -> Result<String, String>) -> Result<String, String> {
    let text = std::fs::read_to_string(path).map_err(|error| error.to_string());
    text.and_then(|text| show(&text)).map_err(|message| format!("{path}: {message}"))
}

fn main() -> ExitCode {
    let args = std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned());
    let output = match &args.collect::<Vec<_>>()[..] {
        [] => programs::ALL
            .iter()
            .map(|text| Ok(format!("{text}\n\n{}\n", report::table(text)?)))
            .collect(),
        [path] if !path.starts_with('-') => on_file(path, report::table),
        [flag, path] if flag == "--dot" => on_file(path, report::dot),
        _ => Err("usage: objects [[--dot] FILE]".to_owned()),
    };
    match output.map(|text| std::io::stdout().write_all(text.as_bytes())) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(_)) => ExitCode::FAILURE,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}
