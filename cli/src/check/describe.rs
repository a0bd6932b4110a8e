//! What there is to say of a finding: where its value comes from, and how much weight it has.

use monadic_aam::primitives::Fault;
use monadic_aam::scheme::OpenProgram;
use monadic_aam::{Finding, Program, Report, ValuesChoice};

use super::finding::{DowngradeReason, Error, rule};
use super::noise::MOST_WEAK;
use crate::advice::Adviser;
use crate::diagnostic::Label;
use crate::location::Location;

/// An error for each of the findings. If there is a `reason`, all of them are warnings.
pub fn describe(
    open: &OpenProgram,
    report: &Report<ValuesChoice>,
    findings: &[Finding],
    lists_all: bool,
    reason: Option<DowngradeReason>,
) -> Vec<Error> {
    let (program, adviser) = (report.program(), Adviser::new(report.program()));
    let mut errors: Vec<Error> = findings.iter().map(|it| error(program, it, &adviser)).collect();
    let are_direct = report.are_direct(findings);
    for ((error, finding), &is_direct) in errors.iter_mut().zip(findings).zip(&are_direct) {
        error.is_weak = match finding.fault {
            // The keywords and variables of an unknown macro look unbound too. A name that is close
            // to a bound one is more likely a typo.
            Fault::Unbound => open.is_doubtful(finding.span) && !looks_misspelt(error),
            _ => !finding.certain && !is_direct,
        };
        error.is_unlisted = error.is_weak && !lists_all;
        error.is_stray = !open.owns(finding.span.file) && !lists_all;
        if let Some(reason) = reason {
            error.downgrade(reason);
        }
        if finding.fault == Fault::Unbound && open.is_dialect() && !looks_misspelt(error) {
            error.downgrade(DowngradeReason::DefinedElsewhere);
        }
    }

    // The search for causes is slow, so it is skipped for warnings that will only be counted.
    let places = findings.chunk_by(|a, b| a.span == b.span).count();
    let many_are_weak =
        errors.iter().filter(|it| it.is_unlisted).count() > MOST_WEAK + findings.len() - places;
    let wanted: Vec<usize> =
        (0..errors.len()).filter(|&at| !(many_are_weak && errors[at].is_unlisted)).collect();
    let sought: Vec<Finding> = wanted.iter().map(|&at| findings[at].clone()).collect();
    for (at, causes) in wanted.into_iter().zip(report.causes(&sought)) {
        errors[at].is_stray &= !(are_direct[at] && causes.iter().any(|it| open.owns(it.span.file)));
        let label = |span, message| Label { location: Location::within(program, span), message };
        errors[at].causes = causes.into_iter().map(|it| label(it.span, it.message)).collect();
    }

    if findings.iter().any(|finding| finding.certain) {
        let caught = report.caught(findings, |_| false);
        let in_doubt = report.caught(findings, |span| open.is_doubtful(span));
        for (at, error) in errors.iter_mut().enumerate() {
            if caught[at] {
                error.downgrade(DowngradeReason::Caught);
            } else if in_doubt[at] || open.is_doubtful(findings[at].span) {
                error.downgrade(DowngradeReason::InUnknownForm);
            }
        }
    }
    errors
}

/// Whether an unbound name is close to a bound one. A short name does not count, since any short name
/// is close to some other.
fn looks_misspelt(error: &Error) -> bool {
    error.help.is_some() && error.message.find(' ').is_some_and(|length| length > 5)
}

pub fn error(program: &Program, finding: &Finding, adviser: &Adviser) -> Error {
    Error {
        location: Location::within(program, finding.span),
        certain: finding.certain,
        fails_if_reached: false,
        rule: rule(finding.fault),
        message: finding.message.clone(),
        causes: Vec::new(),
        help: adviser.on(finding.fault, &finding.message, finding.span),
        downgrade_reason: None,
        is_weak: false,
        is_stray: false,
        is_witnessed: false,
        is_unlisted: false,
        also: Vec::new(),
        is_silenced: false,
    }
}
