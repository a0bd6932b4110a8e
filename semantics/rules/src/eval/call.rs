//! Calls of metafunctions.
//!
//! A recursive metafunction is unrolled while that is sure to end soon. An analysis then goes over to
//! a *summary*: a table of the calls that it leads to and their results, iterated to a fixed point.
//! To cut a repeated call off instead would lose the results of the later rounds.

use std::mem::replace;

use aam_analyses::budget;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{EvalResult, Evaluator, Fail, Frame, MAX_CALLS, Oracle};
use crate::error::{Span, deeper};
use crate::integers::Precision;
use crate::rule::{Body, Call, Clause, Expr};
use crate::term::{Place, Term, Terms};
use crate::term_set::TermSet;

/// The most calls of metafunctions that may wait for a result at once.
pub const MAX_DEPTH: u32 = 100_000;

/// What a call costs in the units of the budget: it tries some clauses, and builds a term.
const CALL_COST: usize = 16;

/// An analysis unrolls a recursion for so many calls, and for so many guesses.
const UNROLLED_CALLS: u32 = 256;
const UNROLLED_GUESSES: usize = 3;

/// The recursive calls that have led to a clause.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    calls: u32,
    /// How many questions the oracle had been asked before the first.
    asked: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    function: u32,
    args: Terms,
    place: Place,
    span: Span,
}

/// The results of a call so far, with `None` for being stuck.
type Results = IndexSet<Option<Term>, FxBuildHasher>;

pub(super) type Summary = IndexMap<Entry, Results, FxBuildHasher>;

enum Next<'d> {
    Value(Term),
    Tail(&'d Call, Terms, Place),
}

impl<'d> Evaluator<'d> {
    pub(super) fn call(&mut self, caller: &Frame, call: &Call, args: Terms) -> EvalResult<Term> {
        if self.scratch.depth == MAX_DEPTH {
            let message = format!("metafunctions pass the limit of {MAX_DEPTH} nested calls");
            return Err(self.stop(call.span, message));
        }
        let entry = Entry { function: call.function, args, place: caller.at(), span: call.span };
        self.scratch.depth += 1;
        let result = deeper(|| self.enter(entry, caller.chain, false));
        self.scratch.depth -= 1;
        result
    }

    /// Counts some work against the limit for one step.
    #[inline]
    fn spend(&mut self, span: Span) -> EvalResult<()> {
        if self.scratch.fuel == 0 {
            let message =
                format!("one step passes the limit of {MAX_CALLS} calls of metafunctions");
            return Err(self.stop(span, message));
        }
        self.scratch.fuel -= 1;
        if self.scratch.stored_bytes > self.scratch.reserved_bytes {
            self.reserve_store(span)?;
        }
        self.charge(span, CALL_COST)
    }

    /// Asks the budget for all that this step has stored, and for an eighth more.
    #[cold]
    fn reserve_store(&mut self, span: Span) -> EvalResult<()> {
        let bytes = self.scratch.stored_bytes + self.scratch.stored_bytes / 8;
        budget::reserve(bytes).map_err(|limit| self.refused(span, limit))?;
        self.scratch.reserved_bytes = bytes;
        Ok(())
    }

    /// Evaluates a call, and the tail calls that it makes.
    fn enter(
        &mut self,
        mut entry: Entry,
        mut chain: Chain,
        mut must_unroll: bool,
    ) -> EvalResult<Term> {
        let (slots, guesses) = (self.scratch.slots.len(), self.scratch.guesses.len());
        loop {
            self.spend(entry.span)?;
            let function = &self.definition.functions[entry.function as usize];
            let clauses = match &function.body {
                Body::Clauses(clauses) => clauses,
                Body::External(host, sort) => {
                    return self.external(&function.name, host, *sort, entry.args, entry.span);
                }
            };
            if self.scratch.precision != Precision::Exact
                && !replace(&mut must_unroll, false)
                && function.is_recursive
                && self.has_unrolled_enough(&mut chain)
            {
                return self.summarized(entry);
            }
            let frame = Frame { slots, guesses, inherited: entry.place, chain, ..Frame::default() };
            let next = self.first_clause(frame, clauses, &entry);
            self.scratch.slots.truncate(slots);
            self.scratch.guesses.truncate(guesses);
            entry = match next? {
                Next::Value(term) => return Ok(term),
                Next::Tail(call, args, place) => {
                    Entry { function: call.function, args, place, span: call.span }
                }
            };
        }
    }

    fn has_unrolled_enough(&mut self, chain: &mut Chain) -> bool {
        let asked = self.scratch.oracle.asked();
        *chain = Chain {
            calls: chain.calls + 1,
            asked: if chain.calls == 0 { asked } else { chain.asked },
        };
        self.scratch.summary.is_some()
            || chain.calls > UNROLLED_CALLS
            || asked > chain.asked + UNROLLED_GUESSES
    }

    #[inline]
    fn first_clause(
        &mut self,
        start: Frame,
        clauses: &'d [Clause],
        entry: &Entry,
    ) -> EvalResult<Next<'d>> {
        let trail_length = self.scratch.trail.len();
        'clauses: for clause in clauses {
            let frame = &mut start.clone();
            self.scratch.slots.truncate(frame.slots);
            for (pattern, arg) in clause.patterns.iter().zip(&entry.args) {
                if !self.matches(frame, pattern, arg)? {
                    continue 'clauses;
                }
            }
            if !self.conditions(frame, clause)? {
                self.undo(trail_length);
                continue;
            }
            return Ok(match self.branch(frame, &clause.result)? {
                Expr::Call(call) => Next::Tail(call, self.eval_all(frame, &call.args)?, frame.at()),
                result => Next::Value(self.eval(frame, result)?),
            });
        }
        Err(self.undefined(entry))
    }

    #[cold]
    fn undefined(&mut self, entry: &Entry) -> Fail {
        let name = &self.definition.functions[entry.function as usize].name;
        self.stuck(entry.span, |it| {
            format!("`{name}` is undefined on `{}`", it.show_call(name, &entry.args))
        })
    }

    #[cold]
    fn summarized(&mut self, entry: Entry) -> EvalResult<Term> {
        let results = self.results_of(std::slice::from_ref(&entry))?.remove(0);
        self.charge(entry.span, results.len())?;
        results[self.scratch.oracle.choose(results.len())?]
            .clone()
            .ok_or_else(|| self.undefined(&entry))
    }

    /// All results of some calls; or, inside a summary, those that it has so far.
    fn results_of(&mut self, entries: &[Entry]) -> EvalResult<Vec<Results>> {
        let is_outermost = self.scratch.summary.is_none();
        let summary = self.scratch.summary.get_or_insert_default();
        let known = summary.len();
        for entry in entries {
            summary.entry(entry.clone()).or_default();
        }
        self.scratch.changes += (summary.len() - known) as u64;
        let mut solved = Ok(());
        if is_outermost {
            let oracle = replace(&mut self.scratch.oracle, Oracle::new(false));
            solved = self.solve();
            self.scratch.oracle = oracle;
        }
        let summary = self.scratch.summary.as_ref().expect("it was set above");
        let results = entries.iter().map(|entry| summary[entry].clone()).collect();
        self.scratch.summary.take_if(|_| is_outermost);
        solved.map(|()| results)
    }

    /// All worlds of all calls write to one store, in which each write joins. The last round changes
    /// neither that nor the table, so an address that the recursion allocates ends up counted as many.
    fn solve(&mut self) -> EvalResult<()> {
        let size = |it: &Self| it.scratch.summary.as_ref().map_or(0, Summary::len);
        loop {
            let (changes, known) = (self.scratch.changes, size(self));
            // Results flow from the later calls to the earlier ones.
            (0..known).rev().try_for_each(|index| self.revise(index))?;
            let mut index = known;
            while index < size(self) {
                self.revise(index)?;
                index += 1;
            }
            if self.scratch.changes == changes {
                return Ok(());
            }
        }
    }

    fn revise(&mut self, index: usize) -> EvalResult<()> {
        const OPEN: &str = "a summary is being solved";
        let entry =
            self.scratch.summary.as_ref().and_then(|it| it.get_index(index)).expect(OPEN).0.clone();
        loop {
            let result = match self.enter(entry.clone(), Chain::default(), true) {
                Err(Fail::Stop) => return Err(Fail::Stop),
                Err(Fail::Impossible) => None,
                result => Some(result.ok()),
            };
            let results = &mut self.scratch.summary.as_mut().expect(OPEN)[index];
            self.scratch.changes += u64::from(result.is_some_and(|result| results.insert(result)));
            if !self.scratch.oracle.advance() {
                return Ok(());
            }
        }
    }

    /// The union of a function's results on the members of a set.
    #[inline(never)]
    pub(super) fn union_map(
        &mut self,
        frame: &Frame,
        call: &Call,
        args: Terms,
    ) -> EvalResult<Term> {
        let (asked, mut all, mut doubtful) =
            (self.scratch.oracle.asked(), Terms::new(), Vec::new());
        for member in self.members(args[0].clone())? {
            let is_plain = self.scratch.precision == Precision::Exact
                || (self.scratch.summary.is_none()
                    && self.scratch.oracle.asked() == asked
                    && self.is_singular(&member));
            let args = [member].into_iter().chain(args[1..].iter().cloned()).collect();
            if is_plain {
                let set = self.call(frame, call, args)?;
                all.extend(self.members(set)?);
            } else {
                doubtful.push(Entry {
                    function: call.function,
                    args,
                    place: frame.at(),
                    span: call.span,
                });
            }
        }
        if doubtful.is_empty() {
            Ok(Term::set(all))
        } else {
            self.some_union(Term::set(all), &doubtful)
        }
    }

    /// Many ways of choosing a result for each call give the same union, so the unions are found
    /// first, and one of those is chosen. A member that is not singular stands for one or more, each of
    /// which may give another result.
    fn some_union(&mut self, start: Term, entries: &[Entry]) -> EvalResult<Term> {
        let mut unions: IndexSet<Term, FxBuildHasher> = [start].into_iter().collect();
        let mut undefined = None;
        for (entry, results) in entries.iter().zip(self.results_of(entries)?) {
            undefined = undefined.or(results.contains(&None).then_some(entry));
            let sets: Vec<TermSet> =
                results.into_iter().flatten().map(|set| self.cell_for(set)).collect();
            let (is_singular, mut left) =
                (self.is_singular(&entry.args[0]), Vec::from_iter(unions.drain(..)));
            while let Some(some) = left.pop() {
                for set in sets.iter().flat_map(TermSet::terms) {
                    self.spend(entry.span)?;
                    let union = Term::set(
                        [&some, set]
                            .into_iter()
                            .flat_map(|it| self.code.fields(it))
                            .cloned()
                            .collect(),
                    );
                    self.charge(entry.span, self.code.fields(&union).len())?;
                    if unions.insert(union.clone()) && !is_singular {
                        left.push(union);
                    }
                }
            }
        }
        let index = self.scratch.oracle.choose(unions.len() + usize::from(undefined.is_some()))?;
        unions
            .swap_remove_index(index)
            .ok_or_else(|| undefined.map_or(Fail::Impossible, |it| self.undefined(it)))
    }
}
