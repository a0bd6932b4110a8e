//! The one evaluator of patterns, conditions and templates.
//!
//! It is a plain recursive interpreter on the library's store. Where an abstract term leaves an
//! answer open, it asks an [`Oracle`], and its caller runs it again for each other answer. So one
//! evaluation is of one *world*, in which each rule either fires or does not. A concrete run has
//! nothing to ask.

mod builtin;
mod call;
mod ends;
mod equality;
mod matching;
mod memory;
mod oracle;
mod show;
mod template;

use aam_analyses::{Addr, Limit, budget};
pub use call::MAX_DEPTH;
pub(crate) use memory::{Memory, OnMonad};
use oracle::Oracle;

use crate::error::{Error, Span};
use crate::integers::Precision;
use crate::rule::{Clause, Condition, Definition, Expr, Path, Pattern};
use crate::term::{Code, Place, Term};
use crate::term_set::TermSet;
use crate::value::Value;

/// The most calls of metafunctions in one step.
pub const MAX_CALLS: u32 = 10_000_000;

/// Each world of a step counts as so many calls towards [`MAX_CALLS`].
const WORLD_COST: u32 = 20;

/// Why an evaluation has no value. It fills a machine word, so that a result with a term in it
/// stays in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub(crate) enum Fail {
    /// A metafunction or a built-in is undefined here.
    Stuck,
    /// No run is in this world.
    Impossible,
    /// The run must stop, for the reason in [`Scratch::stop`].
    Stop,
}

pub(crate) type EvalResult<T> = Result<T, Fail>;

/// What lasts from one evaluation to the next.
pub(crate) struct Scratch {
    pub precision: Precision,
    pub oracle: Oracle,
    /// What is left of [`MAX_CALLS`].
    pub fuel: u32,
    pub stop: Option<Error>,
    /// Whether to write in `why` the reason for each failure.
    pub is_explaining: bool,
    pub why: Option<(Span, String)>,
    /// The current rule, what it has emitted, and the site of its tick.
    pub rule: u16,
    pub events: Vec<Value>,
    pub tick: Option<Place>,
    /// The values of the metavariables of all clauses that are being evaluated.
    slots: Vec<Term>,
    /// What has been guessed at each path, and whether the rule had written to the store by then.
    guesses: Vec<(Path, Term, bool)>,
    has_written: bool,
    /// The cells that the rule has updated, as they were before.
    trail: Vec<(Addr, TermSet)>,
    /// The bytes that a concrete run has put in the store during this step, and the most that the
    /// budget has allowed in one step. Nothing is collected until the step ends.
    stored_bytes: usize,
    reserved_bytes: usize,
    depth: u32,
    summary: Option<call::Summary>,
    /// Counts what a summary adds to its table, and to the store.
    changes: u64,
}

impl Scratch {
    pub fn new(precision: Precision) -> Self {
        Scratch {
            precision,
            oracle: Oracle::new(precision == Precision::Exact),
            fuel: MAX_CALLS,
            stop: None,
            is_explaining: false,
            why: None,
            rule: 0,
            events: Vec::new(),
            tick: None,
            slots: Vec::new(),
            guesses: Vec::new(),
            has_written: false,
            trail: Vec::new(),
            stored_bytes: 0,
            reserved_bytes: 0,
            depth: 0,
            summary: None,
            changes: 0,
        }
    }

    /// Gets ready for the first rule of a world.
    #[inline]
    pub fn begin_world(&mut self) {
        self.guesses.clear();
        self.trail.clear();
        self.has_written = false;
        self.stored_bytes = 0;
    }

    /// Gets ready for the next rule, which has the store without the last one's writes.
    #[inline]
    pub fn begin_rule(&mut self) -> Frame {
        self.slots.clear();
        if std::mem::take(&mut self.has_written) {
            self.guesses.retain(|&(.., is_after_write)| !is_after_write);
        }
        Frame::default()
    }
}

/// The evaluation of one clause.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    /// Where its slots start, and its guesses.
    slots: usize,
    guesses: usize,
    /// The first node of the program that its patterns have met.
    pub place: Place,
    /// If there is no such node, `origin` is where the first built node that they have met was
    /// made. If there is none of those either, `inherited` is the place of the caller.
    origin: Place,
    inherited: Place,
    /// How far it has got, to tell which rule was the nearest to firing.
    pub progress: u32,
    chain: call::Chain,
}

impl Frame {
    /// The part of the program that its addresses are named after.
    #[inline]
    pub fn at(&self) -> Place {
        self.place.or(self.origin).or(self.inherited)
    }
}

pub(crate) struct Evaluator<'a> {
    pub definition: &'a Definition,
    pub code: &'a Code,
    pub memory: &'a mut dyn Memory,
    pub scratch: &'a mut Scratch,
}

impl Evaluator<'_> {
    /// Notes why something has failed, if anybody will ask.
    #[inline]
    fn explain(&mut self, span: Span, why: impl FnOnce(&mut Self) -> String) {
        if self.scratch.is_explaining {
            self.scratch.why = Some((span, why(self)));
        }
    }

    fn stuck(&mut self, span: Span, why: impl FnOnce(&mut Self) -> String) -> Fail {
        self.explain(span, why);
        Fail::Stuck
    }

    #[cold]
    fn stop(&mut self, span: Span, message: String) -> Fail {
        self.scratch.stop.get_or_insert(span.error(message).at_limit());
        Fail::Stop
    }

    /// Charges the run's budget for some work.
    #[inline]
    fn charge(&mut self, span: Span, work: usize) -> EvalResult<()> {
        budget::charge(work as u64).map_err(|limit| self.refused(span, limit))
    }

    #[cold]
    fn refused(&mut self, span: Span, limit: Limit) -> Fail {
        self.stop(span, limit.to_string())
    }

    /// Moves to the next world of a step, if there is one.
    #[inline]
    pub fn next_world(&mut self) -> bool {
        if !self.scratch.oracle.advance() || self.scratch.stop.is_some() {
            return false;
        }
        let Some(fuel) = self.scratch.fuel.checked_sub(WORLD_COST) else {
            let message = format!("one step passes the limit of {} cases", MAX_CALLS / WORLD_COST);
            self.stop(Span::default(), message);
            return false;
        };
        self.scratch.fuel = fuel;
        self.charge(Span::default(), WORLD_COST as usize).is_ok()
    }

    /// Some text of the file, on one line.
    fn quote(&self, span: Span) -> String {
        let words: Vec<&str> = self.definition.text[span.range()].split_whitespace().collect();
        words.join(" ")
    }

    /// The result of a clause whose patterns have matched, if its conditions hold. Otherwise its
    /// updates are undone.
    #[inline]
    pub fn conclude(&mut self, frame: &mut Frame, clause: &Clause) -> EvalResult<Option<Term>> {
        let trail_length = self.scratch.trail.len();
        let result = match self.conditions(frame, clause) {
            Ok(true) => self.eval(frame, &clause.result).map(Some),
            other => other.map(|_| None),
        };
        if !matches!(result, Ok(Some(_))) {
            self.undo(trail_length);
        }
        result
    }

    /// The result of a clause on one term.
    pub fn try_clause(
        &mut self,
        clause: &Clause,
        term: &Term,
    ) -> EvalResult<Option<(Term, Place)>> {
        let mut frame = self.scratch.begin_rule();
        if !self.matches(&mut frame, &clause.patterns[0], term)? {
            return Ok(None);
        }
        Ok(self.conclude(&mut frame, clause)?.map(|result| (result, frame.at())))
    }

    #[inline]
    fn conditions(&mut self, frame: &mut Frame, clause: &Clause) -> EvalResult<bool> {
        for condition in &clause.conditions {
            if !self.condition(frame, condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn condition(&mut self, frame: &mut Frame, condition: &Condition) -> EvalResult<bool> {
        match condition {
            Condition::Where(pattern, value) => return self.holds(frame, pattern, value),
            Condition::Test(pattern, value) => {
                let holds = self.holds(frame, pattern, value)?;
                self.explain(pattern.span, |it| {
                    format!("`{}` does not hold", it.quote(pattern.span))
                });
                return Ok(holds);
            }
            Condition::Update(address, value) => {
                let (address, value) = (self.eval(frame, address)?, self.eval(frame, value)?);
                let addr = self.address(address)?;
                self.assign(addr, value);
            }
            Condition::Emit(event) => {
                let event = self.eval(frame, event)?;
                let event = self.brief(&event);
                self.scratch.events.push(event);
            }
            Condition::Tick(site) => {
                let (site, mut met) = (self.eval(frame, site)?, Frame::default());
                met.meet(&self.force(site)?);
                self.scratch.tick = Some(met.at().or(frame.at()));
            }
        }
        Ok(true)
    }

    /// Clauses that compute the same value must agree on it, or all of them might fail where in truth
    /// one holds.
    fn holds(&mut self, frame: &mut Frame, pattern: &Pattern, value: &Expr) -> EvalResult<bool> {
        let asked = self.scratch.oracle.asked();
        let value = match self.guess_at(frame, pattern.path) {
            Some(known) => known,
            None => self.eval(frame, value)?,
        };
        if self.scratch.oracle.asked() != asked {
            self.note_guess(pattern.path, &value);
        }
        self.matches(frame, pattern, &value)
    }
}
