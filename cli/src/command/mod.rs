//! One file for each subcommand.

mod analyze;
mod compare;
mod run;

pub use analyze::analyze;
pub use compare::compare;
pub use run::run;

use crate::args::CpsArgs;
use crate::{Outcome, Status, input, output};

pub fn cps(args: CpsArgs) -> Outcome {
    let program = input::load(&args.file, &args.language)?;
    output::write(None, |out| write!(out, "{program}"))?;
    Ok(Status::Done)
}
