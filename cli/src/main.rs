//! The `aam` command.

mod args;
mod command;
mod diagnostic;
mod input;
mod limits;
mod output;
mod render;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;

/// What the process tells its parent.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Done,
    /// The program failed, or has a certain error.
    Failed,
    /// Bad usage, or a file that cannot be read or parsed.
    BadInput,
    AtLimit,
    /// The program called `exit`.
    Exit(u8),
}

/// A command's end. `Err` is an early one, whose reason has been shown.
type Outcome<T = Status> = Result<T, Status>;

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(args) => command::run(args),
        Command::Analyze(args) => command::analyze(args),
        Command::Compare(args) => command::compare(args),
        Command::Cps(args) => command::cps(args),
    };
    ExitCode::from(match outcome.unwrap_or_else(|status| status) {
        Status::Done => 0,
        Status::Failed => 1,
        Status::BadInput => 2,
        Status::AtLimit => 3,
        Status::Exit(code) => code,
    })
}
