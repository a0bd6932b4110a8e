//! Opening a program further, until an analysis gets to all of it.

use monadic_aam::datum::Span;
use monadic_aam::scheme::OpenProgram;
use monadic_aam::{Choice, Runner, Verdict};

/// How often a program is analysed just to see what is still left out.
const ROUNDS: usize = 6;

/// After so many rounds, the rest is opened at once, at some cost in precision.
const CAREFUL_ROUNDS: usize = 3;

/// What an analysis has not got past, or has not got to.
#[derive(Clone)]
pub struct Obstacles {
    /// The calls of the main file and its parts that always fail.
    pub failing: Vec<Span>,
    /// The first top-level form that never returns, and those after it.
    pub forms: Vec<Span>,
    /// The procedures of the main file and its parts that nothing calls.
    pub unused: Vec<Span>,
}

impl Obstacles {
    pub fn of(open: &OpenProgram, verdict: &Verdict) -> Self {
        let milestones = verdict.report.program().milestones();
        let forms = milestones.iter().skip(verdict.stuck.unwrap_or(usize::MAX));
        let unused =
            verdict.procedures.iter().filter(|it| !it.reachable && open.owns(it.span.file));
        let failing = verdict.errors.iter().filter(|it| it.certain && open.owns(it.span.file));
        Obstacles {
            failing: failing.map(|it| it.span).collect(),
            forms: forms.map(|&(form, _)| form).collect(),
            unused: unused.map(|procedure| procedure.span).collect(),
        }
    }

    /// Whether a place lies in one of the unused procedures.
    pub fn is_unused(&self, place: Span) -> bool {
        let around =
            |it: &Span| it.file == place.file && it.start <= place.start && place.end <= it.end;
        self.unused.iter().any(around)
    }

    /// Lets the program go on past its failures. If `with_unused` is set, unseen code also calls
    /// its unused procedures. Says whether the program has changed.
    pub fn remove(
        mut self,
        open: &mut OpenProgram,
        with_unused: bool,
        runner: impl Fn() -> Runner<'static>,
    ) -> bool {
        for round in 0..=ROUNDS {
            let at_once = round >= CAREFUL_ROUNDS;
            let forms = self.forms.iter().take(if at_once { usize::MAX } else { 1 });
            let resumed = open.resume_after(self.failing.iter().chain(forms).copied());
            // The top-level forms that are not reached yet may call the procedures that seem
            // unused.
            let waits = resumed && self.forms.len() > 1 && !at_once;
            let called = with_unused && !waits && open.call(&self.unused, at_once);
            if !resumed && !called {
                return round > 0;
            }
            let program = open.program();
            match (round < ROUNDS).then(|| Verdict::of(&program, Choice::default(), runner())) {
                Some(Ok(verdict)) => self = Obstacles::of(open, &verdict),
                _ => break,
            }
        }
        true
    }
}
