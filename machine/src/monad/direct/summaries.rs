//! Calls in an analysis: a cache of summaries.
//!
//! An *entry* is a body in one environment and at one time, and is a state to the solver. Its *summary*
//! is the ways in which it can end. A call evaluates a new entry at once, and otherwise takes the summary
//! as it stands. An entry is woken when an address or a summary that it has read grows, or when a call
//! brings more to its cells.

use std::mem::take;

use aam_monads::{
    DeadEnd, Edge, End, Growth, IdSet, Interner, Label, Lattice, MonadStep, StateId, Step, Turn,
    Wake,
};
use smallvec::SmallVec;

use super::channels::Channels;
use super::locals::{Locals, Sharing};
use super::shadow::Held;
use super::ways::{Way, Ways};
use super::{
    Activation, AllLayers, DirectMachine, DirectMonad, DirectTransformer, Flow, Parameters, Summary,
};
use crate::direct::{Eval, Exit, NoValue};
use crate::env::Environment;
use crate::joins::Joins;
use crate::names::Context;
use crate::store::first_growth;
use crate::transformer::Event;

type Key<'p, M, T> = <AllLayers<'p, M, T> as MonadStep>::Key;
type Saved<'p, M, T> = <AllLayers<'p, M, T> as MonadStep>::Saved;

pub(super) struct Summaries<'p, M: DirectMachine, T: DirectTransformer<M>> {
    keys: Interner<(Label, Key<'p, M, T>)>,
    entries: Vec<Entry<M::Val, Flow<'p, M, T>>>,
    /// The layers as the run has found them. It is `None` only while they are being put back.
    pub at_start: Option<Saved<'p, M, T>>,
    /// Whether a call evaluates a new entry at once. Otherwise it leaves that to the solver.
    pub is_eager: bool,
    /// Whether [`Step::growth`] is to be filled in.
    pub names_growth: bool,
    /// What the solver's current step has done so far.
    pub step: Step,
    /// The evaluation that is under way.
    pub current: Reader,
    pub sharing: Sharing,
    pub channels: Channels<M::Val, Flow<'p, M, T>>,
}

/// An evaluation of an entry, as the layers know it.
///
/// An entry has two such names, and uses them in turn. So it is not woken for something that its last
/// evaluation but one has read, and its last has not.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Reader(StateId);

impl Reader {
    fn first(entry: StateId) -> Self {
        Reader(StateId(2 * entry.0))
    }

    fn next(self) -> Self {
        Reader(StateId(self.0.0 ^ 1))
    }

    pub fn entry(self) -> StateId {
        StateId(self.0.0 / 2)
    }
}

#[derive(Default)]
pub(super) struct Entry<V, F> {
    /// The cells of all its calls, joined.
    input: F,
    input_growths: u16,
    /// The variables that its calls bind, and that can be assigned.
    pub parameters: Parameters,
    /// The addresses of the coroutines that it can run in.
    within: IdSet,
    /// Whether it can be left for another stack. Then so can its callers.
    switches: bool,
    /// Those that its latest evaluation has met.
    dead_ends: Vec<DeadEnd>,
    summary: Ways<V, F>,
    summary_growths: u16,
    /// The addresses in the summary's stores at which it may have made a cell.
    made: IdSet,
    /// The time at which it first ended. Any time is sound.
    time: Option<Context>,
    /// The evaluations that have read the summary since it last grew.
    callers: SmallVec<[Reader; 2]>,
    /// Its latest evaluation.
    latest: Reader,
}

impl<'p, M: DirectMachine, T: DirectTransformer<M>> Summaries<'p, M, T> {
    pub fn new(at_start: Saved<'p, M, T>) -> Self {
        Summaries {
            keys: Interner::default(),
            entries: Vec::new(),
            at_start: Some(at_start),
            is_eager: true,
            names_growth: false,
            step: Step::default(),
            current: Reader::default(),
            sharing: Sharing::default(),
            channels: Channels::default(),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn body(&self, entry: StateId) -> Option<Label> {
        self.keys.items().get(entry.index()).map(|(body, _)| *body)
    }

    /// The ways in which an entry can end, as far as they are known.
    pub fn summary(&self, entry: StateId) -> Summary<'p, M, T> {
        self.entries.get(entry.index()).map(|entry| entry.summary.clone()).unwrap_or_default()
    }

    #[inline]
    pub fn current_entry(&self) -> &Entry<M::Val, Flow<'p, M, T>> {
        &self.entries[self.current.entry().index()]
    }

    pub fn dead_ends(&self) -> impl Iterator<Item = DeadEnd> {
        self.entries.iter().flat_map(|entry| entry.dead_ends.iter().copied())
    }

    #[inline]
    pub fn wake(&mut self, reader: Reader, why: Wake) {
        if self.entries[reader.entry().index()].latest == reader {
            self.step.woken.push((reader.entry(), why));
        }
    }
}

impl<'p, M: DirectMachine, T: DirectTransformer<M>> DirectMonad<'_, 'p, M, T> {
    /// Brings the cells to the start of a body. Gives its entry, and whether that is new.
    #[inline]
    pub(super) fn arrive(&mut self, body: Label, parameters: Parameters) -> Eval<(StateId, bool)> {
        let view = self.machine.view();
        M::env(view.cells).restrict(body, &mut view.core.names);
        self.machine.after_step(body, &mut Held::entry(self.language, body));
        self.alive()?;
        let (key, input) = (self.machine.running.layers.key(), self.flow());
        let id = StateId(self.summaries.keys.intern(Some(body.index()), (body, key)));
        self.summaries.step.successors.push(Edge::new(id, Turn::default()));
        if id.index() == self.summaries.len() {
            let entry = Entry {
                input,
                parameters,
                within: self.activation.within.clone(),
                latest: Reader::first(id),
                ..Entry::default()
            };
            self.summaries.entries.push(entry);
            return Ok((id, true));
        }
        if self.summaries.names_growth {
            self.name_growth_of_input(id);
        }
        let entry = &mut self.summaries.entries[id.index()];
        let input_grew = self.widening.grow(&mut entry.input_growths, &mut entry.input, &input);
        if entry.within.join(&self.activation.within) || input_grew {
            self.summaries.step.woken.push((id, Wake::Reached));
        }
        if entry.parameters != parameters {
            // The body can be entered in two ways, so it cannot tell which of these are its own.
            for variable in entry.parameters.clone().into_iter().chain(parameters) {
                self.share(variable);
            }
        }
        Ok((id, false))
    }

    /// Names an address at which this branch has more than an entry has been given.
    #[cold]
    fn name_growth_of_input(&mut self, id: StateId) {
        let (flow, passed) = (self.flow(), self.own_store());
        self.set_flow(self.summaries.entries[id.index()].input.clone());
        let known = self.own_store();
        self.set_flow(flow);
        if let Some(addr) = first_growth(&known, &passed) {
            let growth = self.machine.growth_at(addr);
            self.summaries.step.growth.get_or_insert(growth);
        }
    }

    /// Goes on from a call whose parameters are bound, as the summary of its body says. Its value is
    /// joined to `all`.
    pub(super) fn summarise(
        &mut self,
        site: Label,
        (body, parameters): (Label, Parameters),
        all: &mut Option<M::Val>,
    ) -> Eval<()> {
        let (at_call, caller) = (self.flow(), self.own_store());
        let (id, is_new) = self.arrive(body, parameters)?;
        let passed = self.own_store();
        if is_new && self.summaries.is_eager && !self.summaries.names_growth {
            self.evaluate_within(id);
        } else if is_new {
            self.summaries.step.woken.push((id, Wake::Reached));
        }
        let current = self.summaries.current;
        let entry = &mut self.summaries.entries[id.index()];
        if entry.callers.last() != Some(&current) {
            entry.callers.push(current);
        }
        let (made, time, switches) = (entry.made.clone(), entry.time, entry.switches);
        // The summary is taken out, and put back below, to save a copy.
        let summary = take(&mut entry.summary);
        if switches {
            self.set_flow(at_call);
            self.publish(site);
        }
        let mut returned = Err(NoValue);
        for Way { exit, value, flow } in summary.iter() {
            self.set_flow(flow.clone());
            self.machine.announce(Event::Outcome { site, body, exit: *exit, value });
            self.put_back(site, [&caller, &passed], &made, value);
            if switches {
                self.absorb();
            }
            if *exit != Exit::RETURN {
                self.add_exit(*exit, value.clone());
                continue;
            }
            if let Some(all) = all {
                all.join(value);
            } else {
                *all = Some(value.clone());
            }
            returned = Ok(self.flow());
        }
        self.summaries.entries[id.index()].summary = summary;
        let flow = self.explained_unless_value(returned)?;
        self.set_flow(flow);
        *M::time(self.machine.cells()) = time.unwrap_or_default();
        Ok(())
    }

    /// Evaluates an entry in the middle of another, whose work is put aside meanwhile.
    fn evaluate_within(&mut self, id: StateId) {
        let caller = self.summaries.current;
        let scope = self.machine.core.status.scope();
        let callees = self.summaries.step.successors.len();
        let activation = take(&mut self.activation);
        let exits = take(&mut self.exits);
        let locals = take(&mut self.locals);
        let entering = take(&mut self.entering);
        let seen = take(&mut self.shadow().seen);
        let writes = take(&mut self.shadow().writes);

        self.evaluate(id);

        self.shadow().writes = writes;
        self.shadow().seen = seen;
        self.entering = entering;
        self.locals = locals;
        self.exits = exits;
        self.activation = activation;
        self.summaries.step.successors.truncate(callees);
        self.machine.core.status.leave(scope);
        self.summaries.current = caller;
        let layers = &mut self.machine.running.layers;
        Joins::<()>::start(layers, caller.0, &layers.key());
        // The caller is past some of its reads, so it must be woken even by its own writes.
        layers.expect_delta();
    }

    /// Sets the cells to those of an entry, and gives its body.
    pub(super) fn load(&mut self, id: StateId) -> Label {
        let (body, key) = &self.summaries.keys[id.index()];
        let (body, entry) = (*body, &self.summaries.entries[id.index()]);
        Joins::<()>::start(&mut self.machine.running.layers, entry.latest.0, key);
        self.set_flow(entry.input.clone());
        body
    }

    /// Evaluates an entry's body, and adds the ways in which it ends to its summary.
    pub(super) fn evaluate(&mut self, id: StateId) {
        let entry = &mut self.summaries.entries[id.index()];
        entry.latest = entry.latest.next();
        self.summaries.current = entry.latest;
        let within = entry.within.clone();
        let body = self.load(id);
        self.activation = Activation { given: self.own_store(), within, ..Activation::default() };
        self.locals = Locals::default();
        self.machine.core.status.branch.is_cut = false;

        let (mark, scope) = (self.mark(), self.machine.core.status.scope());
        self.machine.announce(Event::Enter(body));
        let value = self.body(body);
        self.machine.announce(Event::Leave(value.as_ref().ok()));
        match value {
            Ok(value) => self.add_exit(Exit::RETURN, value),
            Err(NoValue) => self.note_dead_end(),
        }
        self.machine.core.status.leave(scope);
        let time = self.machine.view().now();
        let mut ways = take(&mut self.activation.tail_exits);
        for Way { exit, value, flow: (flow, _) } in take(&mut self.exits) {
            ways.add(Way { exit, value, flow });
        }
        if self.activation.switches {
            // A caller takes from a summary only what it has passed, so the rest goes by the exchange.
            for way in ways.iter() {
                self.set_flow(way.flow.clone());
                self.publish(body);
            }
        }
        self.unwind(mark);
        let (ways, made) = self.footprint(body, ways);

        if self.summaries.names_growth && self.summaries.step.growth.is_none() {
            self.summaries.step.growth = self.machine.growth(None);
        }
        self.grow_summary(id, ways, &made, time);
        self.settle();
    }

    /// Wakes the readers of what has grown in the cells that all entries share.
    fn settle(&mut self) {
        let (layers, summaries) = (&mut self.machine.running.layers, &mut self.summaries);
        layers.notify(&mut |reader| summaries.wake(Reader(reader), Wake::Read));
        let grew = layers.settle(&mut |reader| summaries.wake(Reader(reader), Wake::Read));
        summaries.step.shared_grew |= grew;
    }

    fn grow_summary(&mut self, id: StateId, ways: Summary<'p, M, T>, made: &IdSet, time: Context) {
        let summaries = &mut self.summaries;
        let entry = &mut summaries.entries[id.index()];
        let ways_grew = entry.summary.grow(ways, self.widening, &mut entry.summary_growths);
        let made_grew = entry.made.join(made);
        let starts_to_switch = entry.switches.join(&self.activation.switches);
        entry.dead_ends = take(&mut self.activation.dead_ends);
        if !ways_grew && !made_grew && !starts_to_switch {
            return;
        }
        if ways_grew {
            entry.time.get_or_insert(time);
        }
        for caller in take(&mut entry.callers) {
            summaries.wake(caller, Wake::Returned);
        }
        summaries.step.shared_grew = true;
        if summaries.names_growth {
            summaries.step.growth.get_or_insert(Growth::Summary);
        }
    }

    /// Notes the ways in which the run can end at an entry. Only the program's own has any.
    pub(super) fn note_ends(&mut self, id: StateId) {
        if id == PROGRAM {
            for way in self.summaries.entries[id.index()].summary.iter() {
                self.summaries.step.ends.insert(ending(way.exit));
            }
        }
    }
}

/// The entry of the whole program.
pub(super) const PROGRAM: StateId = StateId(0);

/// How a run ends if the program takes this exit.
pub(super) fn ending(exit: Exit) -> End {
    if exit == Exit::RETURN { End::Final } else { End::Stuck }
}
