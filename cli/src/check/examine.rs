//! Checking one program, in up to three [passes](Pass). Each adds only what those before it could
//! not see.

use std::collections::{HashMap, HashSet};

use monadic_aam::datum::{FileId, Span};
use monadic_aam::primitives::Fault;
use monadic_aam::scheme::OpenProgram;
use monadic_aam::{Ending, Finding, Limit, Program, Stopped, Trial, Verdict};

use super::describe::describe;
use super::finding::{DowngradeReason, Examined, ListedError, Procedure};
use super::noise::{mark_silenced, quieten};
use super::sealed::{self, Effort};
use super::widen::Obstacles;
use crate::args::CheckArgs;
use crate::diagnostic::Diagnostic;
use crate::location::{Location, source_of};
use crate::{Status, Trouble, input, interrupt, limits};

/// An analysis of at most so many steps is cheap.
const CHEAP_STEPS: u64 = 3_000;

/// In a folder, a program with more errors than this gets no third analysis.
const FEW_ERRORS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// The program as it is written.
    AsWritten,
    /// The program goes on past what always fails. The new errors may get a reason to be warnings.
    PastFailures(Option<DowngradeReason>),
    /// The procedures that nothing calls are called too, with unknown arguments.
    UnusedProcedures,
}

impl Pass {
    /// Why the errors that are first found in this pass are only warnings.
    fn downgrade_reason(self) -> Option<DowngradeReason> {
        match self {
            Pass::AsWritten => None,
            Pass::PastFailures(reason) => reason,
            Pass::UnusedProcedures => Some(DowngradeReason::Unused),
        }
    }
}

/// The state of the check of one program.
struct Examination<'a> {
    /// The program, which each pass opens further.
    open: OpenProgram,
    args: &'a CheckArgs,
    /// Whether the user has named the main file itself, and not just its folder.
    is_named: bool,
    /// The result so far, but for its errors.
    found: Examined,
    errors: Vec<ListedError>,
    /// The failures that an earlier pass has listed or refuted.
    settled: HashSet<(Span, Fault)>,
    /// The index in `found` of each procedure, by its place and its name.
    procedures: HashMap<(Span, Option<&'static str>), usize>,
    /// Whether an analysis has reached `eval`.
    has_eval: bool,
    /// Whether the first analysis was cheap.
    is_small: bool,
}

pub fn examine(open: OpenProgram, is_named: bool, args: &CheckArgs) -> Examined {
    let mut examination = Examination::new(open, is_named, args);
    examination.run_passes();
    examination.finish()
}

/// What is missing from a program, or could not be expanded.
pub fn gaps(open: &OpenProgram) -> Vec<Trouble> {
    let troubles = open.gaps().iter().map(|gap| {
        let source = open.sources().get(gap.span.file.0 as usize);
        let location = source.map(|source| Location::new(source, gap.span));
        let status = if gap.is_limit { Status::AtLimit } else { Status::BadInput };
        Trouble::new(status, Diagnostic::error(&gap.message).at(location).help(gap.help.as_ref()))
    });
    troubles.collect()
}

/// Whether the user has declared the procedure at which an analysis gives up to be external.
pub fn is_external(unsupported: &Finding, externals: &[String]) -> bool {
    let name = unsupported.message.trim_start_matches("in ").split([' ', ':']).next();
    externals.iter().any(|external| Some(external.as_str()) == name)
}

impl<'a> Examination<'a> {
    fn new(open: OpenProgram, is_named: bool, args: &'a CheckArgs) -> Self {
        let mut found = Examined {
            notes: input::notes(open.sources()),
            troubles: gaps(&open),
            ..Examined::default()
        };
        for (file, source) in (0..).map(FileId).zip(open.sources()) {
            found.sources.push(source.name().to_owned());
            if open.contains(file) {
                found.files.push((source.name().to_owned(), open.owns(file)));
            }
        }
        Examination {
            open,
            args,
            is_named,
            found,
            errors: Vec::new(),
            settled: HashSet::new(),
            procedures: HashMap::new(),
            has_eval: false,
            is_small: false,
        }
    }

    fn finish(mut self) -> Examined {
        self.errors.sort_by_key(|listed| listed.span);
        mark_silenced(&mut self.errors, self.open.sources());
        let errors = self.errors.into_iter().map(|listed| listed.error).collect();
        Examined { errors: quieten(errors), ..self.found }
    }

    /// Runs each pass that has something to add, until an analysis is stopped.
    fn run_passes(&mut self) {
        let written = self.open.program();
        let Some(obstacles) = self.run_pass(&written, Pass::AsWritten) else { return };

        let trial = self.sealed_run(&written);
        let ending = trial.as_ref().map(|trial| &trial.ending);
        self.note_uncaught_error(&written, ending);
        let run_has_failed = matches!(ending, Some(Ending::Failure { .. }));
        let obstacles = self.go_past_failures(obstacles, run_has_failed);
        // The run also bears on the errors that the second pass has found.
        if let Some(trial) = &trial {
            sealed::revise_errors(&mut self.errors, trial, &written, &self.open);
        }

        if let Some(obstacles) = obstacles {
            self.call_unused_procedures(obstacles);
        }
    }

    /// The second pass. It gives the obstacles that are left, unless its analysis is stopped.
    fn go_past_failures(
        &mut self,
        obstacles: Obstacles,
        run_has_failed: bool,
    ) -> Option<Obstacles> {
        let has_unreached_forms = obstacles.forms.len() > 1;
        if has_unreached_forms {
            // A finer analysis may have refuted an error only by never getting that far.
            self.settled = self.errors.iter().map(ListedError::key).collect();
        } else if obstacles.failing.is_empty() {
            return Some(obstacles);
        }
        let limits = self.args.limits;
        if !obstacles.clone().remove(&mut self.open, false, || limits.runner()) {
            return Some(obstacles);
        }
        // The forms after a failure will run once it is mended. Those after an endless form never will.
        let fails = run_has_failed || self.errors.iter().any(|listed| listed.error.certain);
        let reason = (has_unreached_forms && !fails).then_some(DowngradeReason::AfterTheEnd);
        self.run_pass(&self.open.program(), Pass::PastFailures(reason))
    }

    /// The third pass.
    fn call_unused_procedures(&mut self, obstacles: Obstacles) {
        if obstacles.unused.is_empty() {
            return;
        }
        // An error in an unused procedure was refuted only because nothing called it.
        self.settled.retain(|&(span, _)| !obstacles.is_unused(span));
        self.settled.extend(self.errors.iter().map(ListedError::key));
        let limits = self.args.limits;
        if obstacles.remove(&mut self.open, true, || limits.runner()) {
            self.run_pass(&self.open.program(), Pass::UnusedProcedures);
        }
    }

    /// Analyses the program, and notes what is new. It gives what the analysis did not get to, or
    /// `None` if the analysis is stopped.
    fn run_pass(&mut self, program: &Program, pass: Pass) -> Option<Obstacles> {
        let (limit, verdict) = self.analyze(program, pass);
        if pass != Pass::UnusedProcedures
            && let Some(eval) = verdict.report.unsupported()
        {
            self.note_eval(program, &eval);
            // Only the analysis of an open program can go on after `eval`.
            if !program.is_open() {
                self.open.resume_after([eval.span]);
                return self.run_pass(&self.open.program(), pass);
            }
        }
        if pass == Pass::AsWritten {
            self.is_small = verdict.first.steps <= CHEAP_STEPS;
            self.found.analyses = verdict.analyses.iter().map(ToString::to_string).collect();
        }
        self.note_errors(&verdict, pass);
        self.note_procedures(&verdict, pass);
        if let Some(limit) = limit {
            self.note_limit(limit, &verdict, pass);
            return None;
        }
        Some(Obstacles::of(&self.open, &verdict))
    }

    /// Runs the analysis that the user has chosen, or else finer and finer ones.
    fn analyze<'p>(&self, program: &'p Program, pass: Pass) -> (Option<Limit>, Verdict<'p>) {
        let CheckArgs { analysis, limits, .. } = self.args;
        let outcome = if analysis.is_given() {
            Verdict::of(program, analysis.choice_for(program), limits.runner())
        } else if pass == Pass::AsWritten && self.is_named {
            Verdict::seek(program, || limits.runner())
        } else {
            let mut analyses_run = 0;
            let is_worth_more = |verdict: &Verdict| {
                analyses_run += 1;
                self.is_worth_another_analysis(verdict, analyses_run, pass)
            };
            Verdict::seek_while(program, || limits.runner(), is_worth_more)
        };
        let (limit, verdict) = Stopped::split(outcome);
        // Ctrl-C may have cut short the analyses that would have refuted an error.
        let interrupted = interrupt::is_requested().then_some(Limit::Interrupted);
        (limit.or(interrupted), verdict)
    }

    /// A folder has many programs. So each gets a second analysis only if it has errors to refute or
    /// is cheap, and more only if it is cheap and has a few errors.
    fn is_worth_another_analysis(&self, verdict: &Verdict, analyses_run: u32, pass: Pass) -> bool {
        let may_be_refuted = |error: &&Finding| {
            error.fault != Fault::Unbound
                && self.open.owns(error.span.file)
                && !self.settled.contains(&(error.span, error.fault))
        };
        let refutable = verdict.errors.iter().filter(may_be_refuted).count();
        let is_cheap = verdict.report.stats().steps <= CHEAP_STEPS;
        if analyses_run == 1 {
            refutable > 0 || is_cheap
        } else {
            pass == Pass::AsWritten && is_cheap && (1..=FEW_ERRORS).contains(&refutable)
        }
    }

    /// Runs the program, unless the user has chosen an analysis.
    fn sealed_run(&self, program: &Program) -> Option<Trial> {
        if self.args.analysis.is_given() {
            return None;
        }
        let effort = if self.errors.is_empty() {
            Effort::BRIEF
        } else if self.is_named && self.is_small {
            Effort::THOROUGH
        } else {
            Effort::MODERATE
        };
        Some(sealed::run(program, effort, self.args.limits))
    }

    fn note_errors(&mut self, verdict: &Verdict, pass: Pass) {
        let mut new = verdict.errors.clone();
        new.retain(|finding| !self.settled.contains(&(finding.span, finding.fault)));
        for finding in new.iter().chain(&verdict.refuted) {
            self.settled.insert((finding.span, finding.fault));
        }

        let reason = pass.downgrade_reason();
        let is_whole_program = reason.is_none() && !verdict.report.program().is_open();
        let lists_all = self.args.all || self.args.strict || (self.is_named && is_whole_program);
        let errors = describe(&self.open, &verdict.report, &new, lists_all, reason);
        for (finding, mut error) in new.iter().zip(errors) {
            if self.has_eval && finding.fault == Fault::Unbound {
                error.downgrade(DowngradeReason::DefinedElsewhere);
            }
            self.errors.push(ListedError { span: finding.span, fault: finding.fault, error });
        }
    }

    fn note_procedures(&mut self, verdict: &Verdict, pass: Pass) {
        let procedures = &mut self.found.procedures;
        for row in &verdict.procedures {
            let name = row.name.map(|name| name.as_str());
            let index = *self.procedures.entry((row.span, name)).or_insert(procedures.len());
            if index == procedures.len() {
                let source = source_of(verdict.report.program(), row.span);
                let location = Location::bare(source, row.span);
                procedures.push(Procedure { location, name, is_reached: false, is_checked: false });
            }
            if row.reachable {
                procedures[index].is_checked = true;
                procedures[index].is_reached |= pass != Pass::UnusedProcedures;
            }
        }
    }

    /// A limit in a later pass leaves the file complete, since no run gets to the code that it adds.
    fn note_limit(&mut self, limit: Limit, verdict: &Verdict, pass: Pass) {
        let mut trouble = limits::analysis_trouble(limit, &verdict.report);
        trouble.diagnostic.name_file(verdict.report.program().sources()[0].name());
        if pass == Pass::AsWritten || matches!(limit, Limit::Interrupted | Limit::Mistake(_)) {
            self.found.troubles.push(trouble);
        } else {
            let message = trouble.diagnostic.message;
            self.found.notes.push(format!("{message}, in code that does not run"));
        }
    }

    /// Only the first `eval` is reported.
    fn note_eval(&mut self, program: &Program, eval: &Finding) {
        if !self.has_eval && !is_external(eval, &self.args.external) {
            let diagnostic = Diagnostic::error(&eval.message)
                .at(Location::within(program, eval.span))
                .note("the rest is checked, with an unknown result here");
            self.found.troubles.push(Trouble::new(Status::AtLimit, diagnostic));
        }
        self.has_eval = true;
    }

    /// An error that the program itself raises is no finding, but its author may want to know.
    fn note_uncaught_error(&mut self, program: &Program, ending: Option<&Ending>) {
        let Some(Ending::Failure { fault: Fault::Uncaught, message, span: Some(span), .. }) =
            ending
        else {
            return;
        };
        let Location { file, line, column, .. } = Location::within(program, *span);
        let message = message.lines().next().unwrap_or_default();
        let note = format!("{file}:{line}:{column}: the program ends in its own error: {message}");
        self.found.notes.push(note);
    }
}
