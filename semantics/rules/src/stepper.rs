//! The step function of a file of rules, for any stack.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::rc::Rc;

use aam_analyses::prelude::*;
use aam_analyses::search::Edge;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::ending::{Ending, EndingKind, Step};
use crate::error::Error;
use crate::eval::{EvalResult, Evaluator, Fail, Frame, MAX_CALLS, Memory, OnMonad, Scratch};
use crate::integers::Precision;
use crate::rule::Definition;
use crate::term::{Code, Place, Term};
use crate::term_set::TermSet;
use crate::value::Value;

/// The most events that a run remembers.
pub const MAX_EVENTS: usize = 1000;

/// The control of a machine that a [`Stepper`] runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State(pub(crate) Control);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Control {
    /// The program, before `start` has made a state of it.
    Start(Term),
    At(Term),
    /// The run has ended. If an analysis cannot tell whether a rule fires, a state has both this
    /// successor and those of the rule.
    Ended(Term, Rc<Ending>),
}

impl State {
    /// How the run has ended, if it has.
    pub fn ending(&self) -> Option<&Ending> {
        if let Control::Ended(_, ending) = &self.0 { Some(ending) } else { None }
    }

    pub(crate) fn term(&self) -> &Term {
        let (Control::Start(term) | Control::At(term) | Control::Ended(term, _)) = &self.0;
        term
    }
}

pub(crate) type Watcher<'p> = &'p mut dyn FnMut(&Step, &Value) -> ControlFlow<()>;

/// What a concrete run has done.
#[derive(Default)]
pub(crate) struct Log {
    pub used: Vec<bool>,
    pub events: VecDeque<Value>,
    pub emitted: u64,
    /// The first step at which two rules applied, and those rules.
    pub overlap: Option<(u64, [u16; 2])>,
    /// The first rules that have fired, as many as there is room for.
    pub history: Vec<u16>,
}

/// The rules of a program as a `TermLanguage`, from [`Analyzer::stepper`](crate::Analyzer::stepper).
///
/// It runs on any stack that has an `Actor` cell, in which it names the rule of each step.
pub struct Stepper<'p> {
    pub(crate) definition: &'p Definition,
    pub(crate) code: &'p Code,
    pub(crate) scratch: Scratch,
    /// The most calls in a step.
    pub(crate) fuel: u32,
    pub(crate) fired: u64,
    pub(crate) log: Log,
    pub(crate) watcher: Option<Watcher<'p>>,
    pub(crate) is_interrupted: bool,
    /// The steps by their actors. The rules come first, with no events.
    pub(crate) steps: IndexSet<(u16, Vec<Value>), FxBuildHasher>,
    /// Each ending that has been met, on the way to the fixed point too.
    pub(crate) endings: IndexSet<Rc<Ending>, FxBuildHasher>,
}

/// Evaluates in the store of a monad.
macro_rules! eval {
    ($stepper:ident, $m:ident) => {
        Evaluator {
            definition: $stepper.definition,
            code: $stepper.code,
            memory: &mut OnMonad($m),
            scratch: &mut $stepper.scratch,
        }
    };
}
pub(crate) use eval;

impl<'p> Stepper<'p> {
    pub(crate) fn new(definition: &'p Definition, code: &'p Code, precision: Precision) -> Self {
        let rules = 0..definition.rules.len() as u16;
        Stepper {
            definition,
            code,
            scratch: Scratch::new(precision),
            fuel: MAX_CALLS,
            fired: 0,
            log: Log { used: vec![false; rules.len()], ..Log::default() },
            watcher: None,
            is_interrupted: false,
            steps: rules.map(|rule| (rule, Vec::new())).collect(),
            endings: IndexSet::default(),
        }
    }

    /// The step that an edge of a graph stands for. The edge from the program to its first state is
    /// no step, and neither is one to an ending.
    pub fn step_of(&self, edge: Edge) -> Option<Step> {
        let (rule, events) = self.steps.get_index(edge.turn.actor()?.into())?;
        Some(self.describe(*rule, events.clone()))
    }

    /// Why the rules have given up, if they have: the limit that they passed, at its place.
    pub fn problem(&self) -> Option<&Error> {
        self.scratch.stop.as_ref()
    }

    pub(crate) fn describe(&self, rule: u16, events: Vec<Value>) -> Step {
        Step { rule: self.definition.rules[usize::from(rule)].name.clone(), events }
    }

    fn is_concrete(&self) -> bool {
        self.scratch.precision == Precision::Exact
    }

    /// Tries each rule in one world, and says whether the run goes on there.
    #[inline]
    fn fire<M: Stack<I>, I>(&mut self, m: &mut M, term: &Term) -> EvalResult<bool> {
        let (definition, mut first, mut goes_on) = (self.definition, None, false);
        let candidates = &definition.candidates[term.head().ok_or(Fail::Impossible)?.index()];
        let key = match candidates.key {
            Some((index, path)) => {
                Some((index, eval!(self, m).head_at(path, &self.code.fields(term)[index])?))
            }
            None => None,
        };
        for &rule in &candidates.rules {
            let clause = &definition.rules[usize::from(rule)].clause;
            let field =
                key.and_then(|(index, head)| Some((clause.patterns[0].shape.field(index)?, head)));
            if field.is_some_and(|(pattern, head)| !pattern.shape.may_match(head)) {
                continue;
            }
            let mut frame = self.scratch.begin_rule();
            if !eval!(self, m).matches(&mut frame, &clause.patterns[0], term)? {
                continue;
            }
            if let Some(first) = first {
                self.note_overlap(&mut OnMonad(m), [first, rule], frame);
                continue;
            }
            m.fork(|m| {
                self.scratch.events.clear();
                self.scratch.rule = rule;
                self.scratch.tick = None;
                let eval = &mut eval!(self, m);
                match eval
                    .conclude(&mut frame, clause)
                    .and_then(|it| it.map(|it| eval.force(it)).transpose())
                {
                    Ok(None) | Err(Fail::Stuck) => return,
                    Ok(Some(next)) => self.go(m, rule, frame.place, next),
                    Err(Fail::Impossible | Fail::Stop) => {}
                }
                goes_on = true;
                first = self.is_concrete().then_some(rule);
            });
        }
        Ok(goes_on)
    }

    /// A run follows the first rule that fires, and notes once that another would have.
    #[cold]
    fn note_overlap(&mut self, memory: &mut dyn Memory, rules: [u16; 2], mut frame: Frame) {
        if self.log.overlap.is_none() && self.scratch.stop.is_none() {
            let (definition, code) = (self.definition, self.code);
            let clause = &definition.rules[usize::from(rules[1])].clause;
            let eval = &mut Evaluator { definition, code, memory, scratch: &mut self.scratch };
            let fires = matches!(eval.aside(|eval| eval.conclude(&mut frame, clause)), Ok(Some(_)));
            self.log.overlap = fires.then_some((self.fired, rules));
            self.scratch.stop = None;
        }
    }

    #[inline]
    fn go<M: Stack<I>, I>(&mut self, m: &mut M, rule: u16, place: Place, next: Term) {
        let by_default = (!self.definition.has_ticks && place != Place::NONE).then_some(place);
        if let Some(Place(site)) = self.scratch.tick.or(by_default) {
            m.tick(Label(site), Label(site));
        }
        self.fired += 1;
        if self.watcher.is_some() {
            let state = eval!(self, m).brief(&next);
            self.tell_watcher(rule, &state);
        }
        let actor = self.record(rule);
        m.put(Actor, Turn::unsure(actor));
        m.goto(State(Control::At(next)));
    }

    #[cold]
    fn tell_watcher(&mut self, rule: u16, state: &Value) {
        let step = self.describe(rule, self.scratch.events.clone());
        self.is_interrupted |= self.watcher.as_mut().is_some_and(|it| it(&step, state).is_break());
    }

    /// Notes a step, and gives its actor.
    #[inline(always)]
    fn record(&mut self, rule: u16) -> u16 {
        let Stepper { log, scratch, .. } = self;
        log.used[usize::from(rule)] = true;
        if log.history.len() < log.history.capacity() {
            log.history.push(rule);
        }
        if scratch.events.is_empty() {
            rule
        } else if scratch.precision == Precision::Exact {
            log.emitted += scratch.events.len() as u64;
            log.events.extend(scratch.events.drain(..));
            log.events.drain(..log.events.len().saturating_sub(MAX_EVENTS));
            rule
        } else {
            // When the actors run out, an edge still names its rule.
            self.steps.insert_full((rule, scratch.events.clone())).0.try_into().unwrap_or(rule)
        }
    }

    #[cold]
    fn end_with<M: Stack<I>, I>(&mut self, m: &mut M, term: &Term, ending: EvalResult<Ending>) {
        if let Ok(ending) = ending.map(Rc::new) {
            self.endings.insert(ending.clone());
            m.goto(State(Control::Ended(term.clone(), ending)));
        }
    }
}

/// What a [`Stepper`] needs of its stack.
trait Stack<I>: TermEffects<TermSet, Control = State> + MonadState<Actor, I, Value = Turn> {}

impl<M: TermEffects<TermSet, Control = State> + MonadState<Actor, I, Value = Turn>, I> Stack<I>
    for M
{
}

impl<M, I> Semantics<M, I> for Stepper<'_>
where
    M: TermEffects<TermSet, Control = State> + MonadState<Actor, I, Value = Turn>,
{
    /// The oracle passes over a world if the store grows under it, and relies on a later step for that.
    fn needs_waking(&self) -> bool {
        true
    }

    fn step(&mut self, m: &mut M, state: State) {
        self.scratch.fuel = self.fuel;
        loop {
            self.scratch.begin_world();
            m.fork(|m| match &state.0 {
                Control::At(term) => {
                    if self.fire(m, term) == Ok(false) {
                        let ending = eval!(self, m).halt(term);
                        self.end_with(m, term, ending);
                    }
                }
                Control::Start(program) => match eval!(self, m).start(program) {
                    Ok(Ok(term)) => m.goto(State(Control::At(term))),
                    Ok(Err(ending)) => self.end_with(m, program, Ok(ending)),
                    Err(_) => {}
                },
                Control::Ended(_, ending) if ending.kind == EndingKind::Result => m.end(End::Final),
                Control::Ended(..) => m.end(End::Stuck),
            });
            if !eval!(self, m).next_world() {
                return;
            }
        }
    }
}

impl Language for Stepper<'_> {
    type Val = TermSet;

    fn trace(&self, cell: &TermSet, tracer: &mut Tracer) {
        cell.terms().iter().for_each(|term| term.trace(tracer));
    }

    fn forget(&mut self, cell: &mut TermSet, is_dead: &dyn Fn(Addr) -> bool) {
        cell.forget(is_dead);
    }

    fn gave_up(&self) -> bool {
        self.scratch.stop.is_some() || self.is_interrupted
    }
}

impl TermLanguage for Stepper<'_> {
    type Term = State;

    fn trace_term(&self, state: &State, tracer: &mut Tracer) {
        state.term().trace(tracer);
    }

    fn forget_in_term(&mut self, state: &mut State, is_dead: &dyn Fn(Addr) -> bool) {
        let (Control::Start(term) | Control::At(term) | Control::Ended(term, _)) = &mut state.0;
        if let Some(cleared) = term.forgetting(is_dead) {
            *term = cleared;
        }
    }
}
