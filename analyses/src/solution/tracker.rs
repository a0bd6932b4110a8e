//! Matches the writes of a recursive evaluator with the reads that they come from.
//!
//! Between a read and a write a value is in a Rust local. So each activation has a list of the reads that
//! nothing has used yet. A write or a call uses those that are its operands in the syntax: just one if that
//! has the very value, and otherwise all, as the operands of an operation.

use std::mem::{replace, take};
use std::rc::Rc;

use aam_machine::{Event, Exit, Scopes};
use aam_monads::{Addr, Label, Lattice};
use rustc_hash::FxHashMap;

use super::Link;
use super::moves::{Move, Moves, Place, Read};
use super::operands::{Counts, Operands};

type Reads<V> = Vec<Rc<Read<V>>>;

#[derive(Clone, Debug, Default)]
pub(super) struct Tracker<V> {
    pub moves: Moves<V>,
    is_active: bool,
    operands: Operands,
    serial: u64,
    current: Activation<V>,
    callers: Vec<Activation<V>>,
    /// The stacks that wait for a coroutine, each with that coroutine; and those that are suspended.
    resumers: Vec<(Addr, Vec<Activation<V>>)>,
    suspended: FxHashMap<Addr, Vec<Activation<V>>>,
}

/// The evaluation of one body.
#[derive(Clone, Debug, Default)]
struct Activation<V> {
    body: Label,
    /// The code of the last step.
    code: Label,
    unused: Reads<V>,
    /// The serial number from which reads are part of the current statement or branch.
    floor: u64,
    forks: Vec<Fork<V>>,
    /// The exits that have been taken and not caught, each with its value and the reads that gave it.
    exits: Vec<(Exit, V, Reads<V>)>,
    /// The variable or the site that is being read, and the value that the path has for it.
    origin: Option<(Label, Option<V>)>,
    /// The site of the call that is binding its parameters.
    call: Option<Label>,
    /// What the policy has read, to copy it.
    copied: Option<Rc<Read<V>>>,
    /// The writes since the last read. They are matched together, as in `f(a, b)` or `x, y = a, b`.
    writes: Vec<Move<V>>,
}

#[derive(Clone, Debug)]
struct Fork<V> {
    before: Reads<V>,
    floor: u64,
    /// The first serial number in the join.
    start: u64,
    /// What the branches that have a result leave unused.
    after: Reads<V>,
}

fn is_equal<V: Lattice>(a: &V, b: &V) -> bool {
    a.leq(b) && b.leq(a)
}

/// The reads that can be the operands of some code: for each variable, as many of the latest as the code
/// has mentions of it. A site may read many cells at once.
fn operands_among<V>(scopes: &Scopes, reads: &Reads<V>, counts: &Counts) -> Reads<V> {
    let mut found = Reads::new();
    for read in reads.iter().rev() {
        let Some(&count) = counts.get(&read.origin) else { continue };
        let later = found.iter().filter(|later| later.origin == read.origin).count();
        if later < count || scopes.binding(read.origin).is_none() {
            found.push(read.clone());
        }
    }
    found.reverse();
    found
}

fn has<V>(reads: &Reads<V>, read: &Read<V>) -> bool {
    reads.iter().any(|known| known.serial == read.serial)
}

impl<V: Lattice> Activation<V> {
    fn new_move(&self, target: Label, place: Place, value: V) -> Move<V> {
        Move {
            link: Link { code: self.code, target },
            place,
            value,
            sources: Reads::new(),
            kept: V::default(),
            contested: V::default(),
            call: None,
            is_copy: false,
            is_to_heap: false,
        }
    }

    fn use_up(&mut self, used: &Reads<V>) {
        self.unused.retain(|read| !has(used, read));
    }

    /// The value of an exit has no site, so it comes from the current statement or branch.
    fn exit(&mut self, exit: Exit, value: &V) {
        let mut sources = self.unused.clone();
        sources.retain(|read| read.serial >= self.floor);
        if let Some(same) = sources.iter().rfind(|read| is_equal(&read.value, value)) {
            sources = vec![same.clone()];
        }
        self.exits.push((exit, value.clone(), sources));
    }
}

impl<V: Lattice> Tracker<V> {
    /// Whether the run is that of a recursive evaluator.
    pub fn is_active(&self) -> bool {
        self.is_active
    }

    pub fn start_step(&mut self, scopes: &Scopes, code: Label) {
        self.match_writes(scopes);
        self.current.code = code;
    }

    fn new_read(&mut self, origin: Label, place: Place, value: V) -> Rc<Read<V>> {
        let serial = self.serial;
        self.serial += 1;
        Rc::new(Read { serial, origin, place, value, latest: self.moves.latest(place) })
    }

    fn hand_out(&mut self, read: Rc<Read<V>>) {
        self.moves.note_read(self.current.code, read.place, &read.value);
        // An earlier statement's read of the same thing is not needed any more.
        let floor = self.current.floor;
        self.current.unused.retain(|old| old.origin != read.origin || old.serial >= floor);
        self.current.unused.push(read);
    }

    pub fn read(&mut self, scopes: &Scopes, addr: Addr, stored: Option<&V>) {
        let place = Place::Address(addr);
        let Some((origin, known)) = &mut self.current.origin else {
            let copied = stored.map(|value| self.new_read(Label::default(), place, value.clone()));
            self.current.copied = copied;
            return;
        };
        let origin = *origin;
        let Some(value) = known.take().or_else(|| stored.cloned()) else { return };
        // A site that changes several cells reads each in turn.
        let is_changing = self.current.writes.last().is_some_and(|last| last.link.target == origin);
        if !is_changing || scopes.binding(origin).is_some() {
            self.match_writes(scopes);
        }
        let read = self.new_read(origin, place, value);
        self.hand_out(read);
    }

    pub fn write(&mut self, scopes: &Scopes, addr: Addr, target: Label, value: &V) {
        let mut write = self.current.new_move(target, Place::Address(addr), value.clone());
        write.is_to_heap = scopes.binding(target).is_none();
        if let Some(original) = self.current.copied.take() {
            return self.moves.add(Move { sources: vec![original], is_copy: true, ..write });
        }
        write.call = self.current.call;
        let is_own = |read: &mut Rc<Read<V>>| read.origin == target && read.place == write.place;
        if write.is_to_heap
            && let Some(old) = self.current.unused.pop_if(is_own)
        {
            write.kept = old.value.clone();
        }
        self.current.writes.push(write);
    }

    /// Finds the sources of the writes that wait for them.
    fn match_writes(&mut self, scopes: &Scopes) {
        // Writes compete only if they have the same operands.
        let mut groups: Vec<(Reads<V>, Vec<Move<V>>)> = Vec::new();
        for write in take(&mut self.current.writes) {
            let target = write.link.target;
            let counts = match write.call {
                Some(site) => self.operands.within(scopes, site),
                None if scopes.binding(target).is_some() => self.operands.given_to(scopes, target),
                None => self.operands.within(scopes, target),
            };
            let reads = operands_among(scopes, &self.current.unused, &counts);
            let serials = |reads: &Reads<V>| Vec::from_iter(reads.iter().map(|read| read.serial));
            match groups.iter_mut().find(|(known, _)| serials(known) == serials(&reads)) {
                Some((_, writes)) => writes.push(write),
                None => groups.push((reads, vec![write])),
            }
        }
        for (reads, mut writes) in groups {
            // A call uses its operands up when it has bound all its parameters.
            if self.current.call.is_none() {
                self.current.use_up(&reads);
            }
            assign_sources(&mut writes, reads);
            for write in writes {
                self.moves.add(write);
            }
        }
    }

    fn use_up_within(&mut self, scopes: &Scopes, site: Label) {
        let counts = self.operands.within(scopes, site);
        self.current.use_up(&operands_among(scopes, &self.current.unused, &counts));
    }

    pub fn event(&mut self, scopes: &Scopes, event: Event<V>) {
        self.is_active = true;
        if !matches!(event, Event::Use(..)) {
            self.match_writes(scopes);
        }
        let current = &mut self.current;
        match event {
            Event::Use(label, known) => current.origin = Some((label, known.cloned())),
            Event::Select(part) => {
                if let Some(read) = current.unused.last_mut() {
                    Rc::make_mut(read).value = part.clone();
                }
            }
            Event::Close(code) => self.operands.note_procedure(code),
            Event::Step => current.floor = self.serial,
            Event::Fork => {
                let (before, floor) = (current.unused.clone(), current.floor);
                current.forks.push(Fork { before, floor, start: self.serial, after: Vec::new() });
                current.floor = self.serial;
            }
            Event::Branch(has_result) => self.end_branch(has_result),
            Event::Join => self.end_join(scopes),
            Event::Call(site) => (current.call, current.origin) = (Some(site), None),
            Event::Bound => {
                current.copied = None;
                if let Some(site) = current.call.take() {
                    self.use_up_within(scopes, site);
                }
            }
            Event::Enter(body) => {
                let callee = Activation { body, code: body, ..Activation::default() };
                self.callers.push(replace(current, callee));
            }
            Event::Leave(value) => self.leave(value),
            Event::Outcome { site, body, exit, value } => {
                let read = self.new_read(site, Place::Result(body, exit), value.clone());
                if exit == Exit::RETURN {
                    self.hand_out(read);
                } else {
                    self.current.exits.push((exit, value.clone(), vec![read]));
                }
            }
            Event::Exit(exit, value) => current.exit(exit, value),
            Event::Catch(exit) => {
                for (.., reads) in current.exits.extract_if(.., |(own, ..)| *own == exit) {
                    for read in reads {
                        current.unused.retain(|known| known.serial != read.serial);
                        current.unused.push(read);
                    }
                }
            }
            Event::SwitchTo(coroutine) => {
                let stack = self.suspended.remove(&coroutine).unwrap_or_default();
                let resumer = self.switch(stack);
                self.resumers.push((coroutine, resumer));
            }
            Event::SwitchBack(is_suspended) => {
                let Some((coroutine, resumer)) = self.resumers.pop() else { return };
                let stack = self.switch(resumer);
                if is_suspended {
                    self.suspended.insert(coroutine, stack);
                }
            }
            Event::Switched(site) => self.use_up_within(scopes, site),
            _ => {}
        }
    }

    fn end_branch(&mut self, has_result: bool) {
        let Some(fork) = self.current.forks.last_mut() else { return };
        for read in replace(&mut self.current.unused, fork.before.clone()) {
            if has_result && !has(&fork.after, &read) {
                fork.after.push(read);
            }
        }
        self.current.floor = self.serial;
    }

    /// What a join has decided on is not its result. That is the last read before it, unless a branch has
    /// used that, with the other operands of the same expression.
    fn end_join(&mut self, scopes: &Scopes) {
        let Some(Fork { before, floor, start, mut after }) = self.current.forks.pop() else {
            return;
        };
        if let Some(last) = before.last().filter(|last| last.serial >= floor && has(&after, last)) {
            let beside = self.operands.beside(scopes, last.origin);
            after.retain(|read| {
                let is_tested = read.origin == last.origin || beside.contains_key(&read.origin);
                !(is_tested && (floor..start).contains(&read.serial))
            });
        }
        after.sort_by_key(|read| read.serial);
        (self.current.unused, self.current.floor) = (after, floor);
    }

    fn leave(&mut self, value: Option<&V>) {
        if let Some(value) = value {
            self.current.exit(Exit::RETURN, value);
        }
        let mut callee = replace(&mut self.current, self.callers.pop().unwrap_or_default());
        for (exit, value, sources) in take(&mut callee.exits) {
            let result = callee.new_move(callee.body, Place::Result(callee.body, exit), value);
            self.moves.add(Move { sources, ..result });
        }
    }

    /// Goes to another stack of activations, and gives the one that it leaves.
    fn switch(&mut self, mut stack: Vec<Activation<V>>) -> Vec<Activation<V>> {
        let top = replace(&mut self.current, stack.pop().unwrap_or_default());
        self.callers.push(top);
        replace(&mut self.callers, stack)
    }
}

/// Shares some reads out among the writes whose operands they are.
fn assign_sources<V: Lattice>(writes: &mut [Move<V>], mut reads: Reads<V>) {
    // Writes of one value take the reads of that value in order, if there are enough of those. The writes
    // of one site are all of the same operands.
    for index in (0..writes.len()).rev() {
        let Move { link, value, .. } = &writes[index];
        let is_rival = |other: &&Move<V>| {
            other.link.target != link.target
                && other.sources.is_empty()
                && is_equal(&other.value, value)
        };
        let same = Vec::from_iter((0..reads.len()).filter(|&at| is_equal(&reads[at].value, value)));
        if same.len() > writes.iter().filter(is_rival).count() {
            writes[index].sources = vec![reads.remove(same[same.len() - 1])];
        }
    }
    let mut others = Vec::from_iter(writes.iter_mut().filter(|write| write.sources.is_empty()));
    for index in 0..others.len() {
        let mut contested = V::default();
        // A site that changes several cells in place does the same to each.
        let own = &others[index];
        let is_in_place = !own.kept.leq(&V::default());
        for other in others.iter().filter(|other| other.place != own.place) {
            if !is_in_place || other.link.target != own.link.target {
                contested.join(&other.value);
            }
        }
        others[index].sources = reads.clone();
        others[index].contested = contested;
    }
}
