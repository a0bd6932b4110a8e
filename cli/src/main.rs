//! The `aam` command.

mod advice;
mod args;
mod check;
mod command;
mod diagnostic;
mod escape;
mod input;
mod interrupt;
mod limits;
mod location;
mod memory;
mod output;
mod progress;
mod project;
mod render;
mod rules;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
use diagnostic::Diagnostic;

/// The exit status. Where several apply, the one that is declared last wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done,
    /// The program failed, or has a certain error.
    Failed,
    AtLimit,
    /// Bad usage, or a file that cannot be read or parsed.
    BadInput,
    /// A fault in this command, such as a result that `--certify` has refused.
    Faulty,
    /// Ctrl-C.
    Interrupted,
    /// The program called `exit`.
    Exit(u8),
}

impl Status {
    fn code(self) -> u8 {
        match self {
            Status::Done => 0,
            Status::Failed => 1,
            Status::BadInput => 2,
            Status::AtLimit => 3,
            Status::Faulty => 4,
            Status::Interrupted => 130,
            Status::Exit(code) => code,
        }
    }
}

/// Why some work could not be done, or not finished.
struct Trouble {
    status: Status,
    diagnostic: Box<Diagnostic>,
}

impl Trouble {
    fn new(status: Status, diagnostic: Diagnostic) -> Self {
        Trouble { status, diagnostic: Box::new(diagnostic) }
    }

    fn bad_input(message: impl Into<String>) -> Self {
        Trouble::new(Status::BadInput, Diagnostic::error(message))
    }
}

type Outcome<T = Status> = Result<T, Trouble>;

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Check(args) => command::check(args),
        Command::Analyze(args) => command::analyze(args),
        Command::Run(args) => command::run(args),
        Command::Compare(args) => command::compare(args),
        Command::Cps(args) => command::cps(args),
        Command::Rules(command) => rules::rules(command),
        Command::Completions { shell } => command::completions(shell),
    };
    let status = outcome.unwrap_or_else(|trouble| {
        trouble.diagnostic.show();
        trouble.status
    });
    if interrupt::is_requested() {
        interrupt::end_process();
    }
    ExitCode::from(status.code())
}
