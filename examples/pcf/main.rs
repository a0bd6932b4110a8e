//! PCF, after Van Horn's *An Introduction to Redex with Abstracting Abstract Machines*: a parser, a
//! type checker, and one machine that is both its interpreter and its analyses.
//!
//! ```sh
//! cargo run --example pcf                  # the tutorial's programs
//! cargo run --example pcf -- FILE          # type, results and stuck states
//! cargo run --example pcf -- --dot FILE    # the state graph
//! ```

mod code;
mod machine;
mod programs;
mod report;
mod syntax;
#[cfg(test)]
mod tests;
mod types;

use std::io::Write;
use std::process::ExitCode;

use monadic_aam::datum::Source;

fn read(path: &str) -> Result<Source, String> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    Ok(Source::new(path, text))
}

fn demonstration() -> Result<String, String> {
    let mut output = String::new();
    for (name, text) in programs::all() {
        output += &format!("{name}\n{}", report::table(&Source::new(name, text))?);
    }
    Ok(output)
}

fn main() -> ExitCode {
    let args: Vec<String> =
        std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned()).collect();
    let output = match &args[..] {
        [] => demonstration(),
        [path] if !path.starts_with('-') => read(path).and_then(|source| report::table(&source)),
        [flag, path] if flag == "--dot" => read(path).and_then(|source| report::dot(&source)),
        _ => Err("usage: pcf [[--dot] FILE]".to_owned()),
    };
    match output {
        // Unlike `print!`, this does not panic if the reader has gone.
        Ok(text) => match std::io::stdout().write_all(text.as_bytes()) {
            Ok(()) => ExitCode::SUCCESS,
            Err(_) => ExitCode::FAILURE,
        },
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}
