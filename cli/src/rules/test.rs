//! `aam rules test`.

use std::io::{self, Write};

use annotate_snippets::Level;
use monadic_aam::rules::Tested;

use super::args::TestArgs;
use super::files::{Machine, diagnostic, locate};
use crate::diagnostic::Diagnostic;
use crate::escape::printable;
use crate::render::counted;
use crate::{Outcome, Status, Trouble, interrupt, output, progress};

pub fn test(args: TestArgs) -> Outcome {
    let mut worst = Status::Done;
    for path in &args.machines {
        let status = Machine::load(path).and_then(|machine| test_one(&machine, &args));
        worst = worst.max(status.unwrap_or_else(|trouble| {
            trouble.diagnostic.show();
            trouble.status
        }));
        if worst == Status::Interrupted {
            break;
        }
    }
    Ok(worst)
}

fn test_one(machine: &Machine, args: &TestArgs) -> Outcome {
    let (choice, limits) = (args.analysis.over(machine.rules.choice()), args.limits);
    let work =
        || machine.rules.test(choice, args.programs as usize, args.seed, &|| limits.runner());
    let tested = progress::during(|| "testing".to_owned(), || limits.enforce(work));
    if interrupt::is_requested() {
        return Err(Trouble::new(Status::Interrupted, Diagnostic::error("interrupted")));
    }
    output::write_styled(None, |out| report(out, machine, &tested))?;
    let failures = tested.examples.iter().filter_map(|(_, failure)| failure.as_ref());
    let statuses = failures.map(|it| if it.is_limit { Status::AtLimit } else { Status::Failed });
    let is_failed = !tested.holds() || (args.strict && !tested.unused.is_empty());
    Ok(statuses.max().unwrap_or(if is_failed { Status::Failed } else { Status::Done }))
}

fn report(out: &mut dyn Write, machine: &Machine, tested: &Tested) -> io::Result<()> {
    let (source, mut all) = (&machine.source, Vec::new());
    for (name, failure) in &tested.examples {
        all.extend(
            failure
                .iter()
                .map(|it| diagnostic(source, it).note(format!("in the example `{name}`"))),
        );
    }
    let passed = tested.examples.len() - all.len();
    for (name, span) in &tested.unused {
        let message = format!("no example uses the rule `{name}`");
        all.push(Diagnostic::new(Level::WARNING, message).at(locate(source, span)));
    }
    all.extend(tested.unbounded.iter().map(|error| {
        let message = format!("no analysis was tried: {error}");
        Diagnostic::new(Level::WARNING, message).at(locate(source, &error.span))
    }));
    all.extend(tested.unsound.iter().map(|(program, choice, gap)| {
        Diagnostic::error(gap)
            .note(format!("the program is {program}"))
            .note(format!("the analysis is {choice}"))
    }));
    all.iter().try_for_each(|diagnostic| writeln!(out, "{}\n", diagnostic.render()))?;
    write!(
        out,
        "{}: {passed} of {} passed",
        printable(source.name()),
        counted(tested.examples.len(), "example")
    )?;
    write!(out, ", and left {} unused.", counted(tested.unused.len(), "rule"))?;
    let (covered, programs) =
        (tested.compared - usize::from(tested.unsound.is_some()), tested.programs);
    write!(
        out,
        " On {}, {covered} of {} analyses covered the run",
        counted(programs, "generated program"),
        tested.compared
    )?;
    match tested.passed_over {
        0 => writeln!(out, "."),
        more => writeln!(out, ", and {more} more did not finish."),
    }
}
