//! One file for each subcommand, but for the smallest.

mod analyze;
mod check;
mod compare;
mod run;

pub use analyze::analyze;
pub use check::check;
use clap::CommandFactory;
use clap_complete::Shell;
pub use compare::compare;
use monadic_aam::budget::Limits;
use monadic_aam::{Choice, StoreChoice};
pub use run::run;

use crate::args::{Cli, CpsArgs};
use crate::diagnostic::note;
use crate::escape::printable;
use crate::{Outcome, Status, input, output};

pub fn cps(args: CpsArgs) -> Outcome {
    let text = input::load(&args.file, &args.language, &Limits::new())?.to_string();
    output::write(None, |out| text.lines().try_for_each(|it| writeln!(out, "{}", printable(it))))?;
    Ok(Status::Done)
}

pub fn completions(shell: Shell) -> Outcome {
    // The script goes to memory first, since the generator panics at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "aam", &mut script);
    output::write(None, |out| out.write_all(&script))?;
    Ok(Status::Done)
}

pub fn note_futile(choice: Choice) {
    for (on, flag) in [(choice.gc, "--gc"), (choice.count, "--count")] {
        if on && choice.store == StoreChoice::Shared {
            note(&format!("{flag} gains no precision on a shared store; add --store flow"));
        }
    }
}
