//! The five things to do with a program.

mod certify;
mod predicate;
mod request;
mod scheduler;
mod show;

use std::collections::HashSet;

use monadic_aam::search::{Checked, Fairness, Formula};
use monadic_aam::terms::*;
use monadic_aam::{Id, NondetT, Point};
use predicate::Predicate;
use request::Mode;
pub use request::Request;
use scheduler::Scheduled;
use show::{Snapshot, Source};

use crate::language::{Cells, Code, Domain, Memory, Output, Program, Simple, Threads};

pub struct Answer {
    pub text: String,
    pub status: Status,
}

/// The exit status. 2 is for an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fine = 0,
    /// A run gets stuck or breaks the formula, or may; or types or units conflict.
    Found = 1,
    /// A limit came first.
    Stopped = 3,
}

/// How many printed values tell the outcomes of a search apart. With no such limit, a loop that
/// prints would never come back to a state.
const EXACT_OUTPUT: usize = 256;
const ABSTRACT_OUTPUT: usize = 8;

impl Request<'_> {
    pub fn answer(&self, file: &str, text: &str) -> Result<Answer, String> {
        let text = text.trim_start_matches('\u{feff}');
        let located = |error| format!("{file}:{error}");
        let code = Code::compile(Program::parse(text).map_err(located)?);
        let remembers = match self.mode {
            Mode::Run => usize::MAX,
            Mode::Search if self.domain == Domain::Exact => EXACT_OUTPUT,
            Mode::Search => ABSTRACT_OUTPUT,
            _ => 0,
        };
        let source = Source { code: &code, lines: text.lines().collect(), remembers };
        let (mut simple, start) = Simple::new(&code, self.domain, remembers);
        let answer = match self.mode {
            Mode::Run => self.run(&source, &mut simple, start),
            Mode::Search => self.search(&source, &mut simple, start),
            Mode::Check(formula) => self.check(&source, &mut simple, start, formula)?,
            Mode::Types => source.types(file).map_err(located)?,
            Mode::Units => source.units(file).map_err(located)?,
        };
        simple.gave_up.map_or(Ok(answer), |error| Err(located(error)))
    }

    fn run(&self, source: &Source, simple: &mut Simple, start: Threads) -> Answer {
        let mut scheduled = Scheduled::new(simple, self.seed);
        let runner = Runner::<Cells<Point>>::new().max_steps(self.limit as u64);
        let model = runner.model_of(Plain::new(&mut scheduled, start));
        let (limit, mut solved) = Stopped::split(model.solve());
        let printed: String = solved.cells.get(Output).iter().map(|n| format!("{n}\n")).collect();
        let (ending, status) = match limit {
            Some(limit) => (format!("{limit}\n"), Status::Stopped),
            None if scheduled.last.iter().next().is_none() => (String::new(), Status::Fine),
            None => {
                let last = &scheduled.last;
                (format!("{}\n{}", show::ending(last), source.waiting(last)), Status::Found)
            }
        };
        Answer { text: printed + &ending, status }
    }

    fn search(&self, source: &Source, simple: &mut Simple, start: Threads) -> Answer {
        let runner = Runner::<Cells<NondetT<Id>>>::new().max_states(self.limit);
        let mut model = runner.model_of(Plain::new(simple, start));
        let (limit, outcomes) = Stopped::split(model.outcomes());
        let mut look = |state| Snapshot::of(model.view(state));
        let (mut text, mut seen, mut status) = (String::new(), HashSet::new(), Status::Fine);
        for outcome in outcomes.found() {
            let last = look(outcome.state);
            let headline = source.outcome(&last);
            if !seen.insert(headline.clone()) {
                continue;
            }
            text += &format!("{}. {headline}\n", seen.len());
            if outcome.ends.has(End::Stuck) {
                let path = outcomes.path(outcome.state);
                text += &source.schedule(path.start, &path.edges, &mut look);
                text += &source.waiting(&last.threads);
                status = Status::Found;
            }
        }
        let (count, states) = (seen.len(), outcomes.stats().states);
        let kind = if self.domain == Domain::Exact { "outcome" } else { "possible outcome" };
        let found = format!("{count} {kind}{}", if count == 1 { "" } else { "s" });
        match limit {
            None => Answer { text: format!("{found} in {states} states\n{text}"), status },
            Some(limit) => Answer {
                text: format!("{limit}, with {found} so far\n{text}"),
                status: Status::Stopped,
            },
        }
    }

    fn check(
        &self,
        source: &Source,
        simple: &mut Simple,
        start: Threads,
        formula: &str,
    ) -> Result<Answer, String> {
        let program = &source.code.program;
        let formula = Formula::parse(formula, |text| Predicate::parse(program, text))
            .map_err(|error| format!("in the formula, at {error}"))?;
        let runner = Runner::<Cells<NondetT<Id>>>::new().max_states(self.limit);
        let mut model = runner.model_of(Plain::new(simple, start));
        if self.domain == Domain::Exact {
            model = model.concrete();
        } else if formula.counts_steps() {
            return Err("`X` does not go with --bound, under which a test can take a step".into());
        }
        let fairness = if self.fair { Fairness::Weak } else { Fairness::None };
        let verdict = model.check(&formula, fairness, |m, threads, predicate| {
            predicate.holds(program, threads, &m.get(Memory))
        });
        let mut look = |state| Snapshot::of(model.view(state));
        let (text, status) = match verdict {
            Ok(Checked::Holds) => ("holds\n".into(), Status::Fine),
            Ok(Checked::Fails(run)) => {
                (format!("fails\n{}", source.lasso(&run, &mut look)), Status::Found)
            }
            Ok(Checked::MayFail(run)) => {
                (format!("may fail\n{}", source.lasso(&run, &mut look)), Status::Found)
            }
            Err(stopped) => (format!("{stopped}\n"), Status::Stopped),
        };
        Ok(Answer { text, status })
    }
}
