//! 0CFA by hand: a graph of subset constraints that grows as code is reached, over sparse bit sets.
//!
//! It has the library's optimisations, so that the comparison is fair. A node propagates only its new
//! values. Newly reached code runs first, and other changes wait for the next pass over the nodes.
//! Readers of one field of the same pairs share a node.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::mem::take;

use monadic_aam::cps::{Atom, Call, Kont, Op, Stmt};
use monadic_aam::prelude::*;
use monadic_aam::primitives::Kinds;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bits::{Bits, members, word_at};
use super::{ALL, FALSE, Facts, OBJECTS, PAIR, PROCEDURE, Primitive, TRUE};
use super::{clause, constant, filter, primitive};

/// The order in which nodes propagate their new values. No one order is best for all programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// First in, first out.
    Queue,
    /// The same, but a node's first value goes before all others.
    NewFirst,
    /// First values go first. The rest go in passes, in the order in which nodes got their first value.
    Sweeps,
}

pub const ORDERS: [Order; 3] = [Order::Queue, Order::NewFirst, Order::Sweeps];

/// What is done with the values of a node. The first `u8` is a filter, which they must pass.
#[derive(Clone, Copy)]
enum Edge {
    Flow(Label, u8),
    /// They are callees at the end of this block.
    Call(Label, u8),
    /// The first one lets this block go on.
    Run(Label, u8),
    /// A field of theirs flows to the node.
    Load(Label, u8, u8),
    /// They give the node a constant.
    Give(Label, u8, u8),
}

/// A variable, a field, or the results of a procedure.
#[derive(Clone, Default)]
struct Node {
    all: Bits,
    new: Bits,
    edges: SmallVec<[Edge; 2]>,
    /// Its place in the order in which nodes first propagate a value, or 0 if it has not yet.
    rank: u32,
}

#[derive(Clone, Copy, Default)]
struct Progress {
    /// The procedure that the block is in.
    owner: Label,
    reached: bool,
    /// How many of its statements are done; one more after its call.
    done: u32,
}

/// The fixed point.
pub struct Solver<'p> {
    program: &'p Program,
    nodes: Vec<Node>,
    blocks: Vec<Progress>,
    /// For each object, its code or the node of its `car`. That of its `cdr` is the next.
    objects: Vec<Label>,
    /// The values that are pairs, as a dense bit set.
    pairs: Vec<u64>,
    /// The node that has one field of all the pairs in a word.
    fields: FxHashMap<(u32, u64, u8), Label>,
    runnable: Vec<Label>,
    order: Order,
    ranked: u32,
    firsts: Vec<Label>,
    queue: VecDeque<Label>,
    sweep: BinaryHeap<Reverse<(u32, Label)>>,
    swept: u32,
}

/// Analyses a program.
pub fn solve(program: &Program, order: Order) -> Solver<'_> {
    let labels = program.scopes().labels();
    let (nodes, blocks) = (vec![Node::default(); labels], vec![Progress::default(); labels]);
    let (objects, fields, runnable, firsts, queue, sweep, ranked, swept) = Default::default();
    let pairs = vec![0; labels / 64 + 2];
    let mut solver = Solver {
        program,
        nodes,
        blocks,
        objects,
        pairs,
        fields,
        runnable,
        order,
        ranked,
        firsts,
        queue,
        sweep,
        swept,
    };
    solver.reach(program.entry(), program.entry());
    loop {
        if let Some(block) = solver.runnable.pop() {
            solver.run(block);
        } else if let Some(x) = solver.next() {
            let new = take(&mut solver.nodes[x.index()].new);
            for index in 0..solver.nodes[x.index()].edges.len() {
                solver.pass(solver.nodes[x.index()].edges[index], &new);
            }
        } else {
            return solver;
        }
    }
}

/// The bits of a word that pass a filter.
#[inline]
fn mask(pairs: &[u64], word: u32, filter: u8) -> u64 {
    if filter == ALL {
        return u64::MAX;
    }
    let only_if = |kind: u8, bits: u64| if filter & kind == 0 { 0 } else { bits };
    let objects = only_if(PAIR, pairs[word as usize]) | only_if(PROCEDURE, !pairs[word as usize]);
    let constants = if word == 0 { (1 << OBJECTS) - 1 } else { 0 };
    objects & !constants | u64::from(filter) & constants
}

impl Solver<'_> {
    #[inline]
    fn next(&mut self) -> Option<Label> {
        if let Some(x) = self.firsts.pop() {
            self.ranked += 1;
            self.nodes[x.index()].rank = self.ranked;
            return Some(x);
        }
        if self.order != Order::Sweeps {
            return self.queue.pop_front();
        }
        if self.sweep.is_empty() {
            self.sweep
                .extend(self.queue.drain(..).map(|x| Reverse((self.nodes[x.index()].rank, x))));
        }
        let Reverse((rank, x)) = self.sweep.pop()?;
        self.swept = rank;
        Some(x)
    }

    fn meets(&self, values: &[(u32, u64)], filter: u8) -> bool {
        values.iter().any(|&(word, bits)| bits & mask(&self.pairs, word, filter) != 0)
    }

    #[inline]
    fn add(&mut self, x: Label, values: &[(u32, u64)], filter: u8) {
        let node = &mut self.nodes[x.index()];
        let (was_quiet, mut in_all, mut in_new) = (node.new.is_empty(), 0, 0);
        for &(word, bits) in values {
            let bits = bits & mask(&self.pairs, word, filter);
            if bits != 0 {
                let all = word_at(&mut node.all, &mut in_all, word);
                if bits & !*all != 0 {
                    *word_at(&mut node.new, &mut in_new, word) |= bits & !*all;
                    *all |= bits;
                }
            }
        }
        if was_quiet && !node.new.is_empty() {
            match (self.order, node.rank) {
                (Order::NewFirst | Order::Sweeps, 0) => self.firsts.push(x),
                (Order::Sweeps, rank) if rank > self.swept => self.sweep.push(Reverse((rank, x))),
                _ => self.queue.push_back(x),
            }
        }
    }

    #[inline]
    fn pass(&mut self, edge: Edge, values: &[(u32, u64)]) {
        match edge {
            Edge::Flow(to, filter) => self.add(to, values, filter),
            Edge::Call(block, filter) => {
                for &(word, bits) in values {
                    let callees = [(word, bits & mask(&self.pairs, word, filter & PROCEDURE))];
                    members(&callees).for_each(|callee| self.call(block, callee));
                }
            }
            Edge::Load(to, filter, field) => {
                for &(word, bits) in values {
                    self.load(to, word, bits & mask(&self.pairs, word, filter & PAIR), field);
                }
            }
            Edge::Give(to, filter, value) if self.meets(values, filter) => {
                self.add(to, &[(0, 1 << value)], ALL);
            }
            Edge::Run(block, filter) if self.meets(values, filter) => {
                let owner = self.blocks[block.index()].owner;
                self.reach(block, owner);
                self.runnable.push(block);
            }
            _ => {}
        }
    }

    fn node(&mut self) -> Label {
        self.nodes.push(Node::default());
        Label(self.nodes.len() as u32 - 1)
    }

    fn load(&mut self, to: Label, word: u32, bits: u64, field: u8) {
        let mut target = to;
        if bits.count_ones() > 3 {
            let known = self.fields.get(&(word, bits, field)).copied();
            target = known.unwrap_or_else(|| self.node());
            self.watch(target, Edge::Flow(to, ALL));
            if self.fields.insert((word, bits, field), target).is_some() {
                return;
            }
        }
        for pair in members(&[(word, bits)]) {
            let car = self.objects[(pair - OBJECTS) as usize];
            self.watch(Label(car.0 + u32::from(field)), Edge::Flow(target, ALL));
        }
    }

    /// Adds an edge, and passes along it what the node's other edges have already had.
    fn watch(&mut self, x: Label, edge: Edge) {
        let node = &mut self.nodes[x.index()];
        node.edges.push(edge);
        if node.all.len() <= node.new.len() && node.all == node.new {
            return;
        }
        let (mut old, mut at) = (node.all.clone(), 0);
        node.new.iter().for_each(|&(word, bits)| *word_at(&mut old, &mut at, word) &= !bits);
        old.retain(|(_, bits)| *bits != 0);
        self.pass(edge, &old);
    }

    fn connect(&mut self, atom: Atom, edge: impl FnOnce(u8) -> Edge) {
        let value = match atom {
            Atom::Var(x, kinds) => return self.watch(x, edge(filter(kinds))),
            Atom::Lit(literal) => constant(self.program, literal),
            Atom::Lam(lambda) => {
                let number = &mut self.blocks[lambda.index()].done;
                if *number == 0 {
                    *number = OBJECTS + self.objects.len() as u32;
                    self.objects.push(lambda);
                }
                *number
            }
        };
        self.pass(edge(ALL), &[(value / 64, 1 << (value % 64))]);
    }

    fn flow(&mut self, atom: Atom, to: Label) {
        self.connect(atom, |filter| Edge::Flow(to, filter));
    }

    fn reach(&mut self, block: Label, owner: Label) {
        let progress = &mut self.blocks[block.index()];
        if !progress.reached {
            (progress.reached, progress.owner) = (true, owner);
            self.runnable.push(block);
        }
    }

    /// `None` if the atom has no value yet. The block is then run again when it gets one.
    fn need(&mut self, atom: Atom, block: Label) -> Option<()> {
        let Atom::Var(x, kinds) = atom else { return Some(()) };
        if !self.meets(&self.nodes[x.index()].all, filter(kinds)) {
            self.nodes[x.index()].edges.push(Edge::Run(block, filter(kinds)));
            return None;
        }
        Some(())
    }

    fn run(&mut self, at: Label) -> Option<()> {
        let (block, Progress { owner, done, .. }) =
            (self.program.block(at), self.blocks[at.index()]);
        for stmt in block.stmts.get(done as usize..)? {
            match *stmt {
                Stmt::Let(x, Op::Atom(atom)) => {
                    self.need(atom, at)?;
                    x.into_iter().for_each(|x| self.flow(atom, x));
                }
                Stmt::Fix(ref all) => all.iter().for_each(|&(x, f)| self.flow(Atom::Lam(f), x)),
                Stmt::Let(x, Op::Prim(site, prim, ref args)) => {
                    let result = x.unwrap_or(site);
                    args.iter().try_for_each(|&arg| self.need(arg, at))?;
                    if std::mem::replace(&mut self.blocks[site.index()].done, 1) == 0 {
                        self.apply(primitive(self.program, prim), args, result);
                    }
                    self.need(Atom::Var(result, Kinds::ANY), at)?;
                }
                _ => panic!("{stmt:?} is not in the pure core"),
            }
            self.blocks[at.index()].done += 1;
        }
        match block.call {
            Call::If(test, yes, no) => {
                for (branch, values) in [(yes, ALL & !(1 << FALSE)), (no, 1 << FALSE)] {
                    self.blocks[branch.index()].owner = owner;
                    self.connect(test, |filter| Edge::Run(branch, filter & values));
                }
            }
            Call::App { f, ref args, spread: None, kont, .. } => {
                args.iter().try_for_each(|&arg| self.need(arg, at))?;
                self.await_result(kont, owner);
                self.connect(f, |filter| Edge::Call(at, filter));
            }
            Call::Ret(kont, value) => {
                self.await_result(kont, owner);
                self.flow(value, self.target(kont, owner));
            }
            Call::Halt(_) => {}
            ref call => panic!("{call:?} is not in the pure core"),
        }
        self.blocks[at.index()].done += 1;
        Some(())
    }

    fn apply(&mut self, primitive: Primitive, args: &[Atom], result: Label) {
        match primitive {
            Primitive::Cons => {
                let (pair, fields) =
                    (OBJECTS + self.objects.len() as u32, [self.node(), self.node()]);
                self.objects.push(fields[0]);
                self.pairs[pair as usize / 64] |= 1 << (pair % 64);
                args.iter().zip(fields).for_each(|(&arg, field)| self.flow(arg, field));
                self.add(result, &[(pair / 64, 1 << (pair % 64))], ALL);
            }
            Primitive::Field(field) => self.connect(args[0], |it| Edge::Load(result, it, field)),
            Primitive::Is(kinds) => {
                for (kinds, truth) in [(kinds, TRUE as u8), (ALL - kinds, FALSE as u8)] {
                    self.connect(args[0], |filter| Edge::Give(result, filter & kinds, truth));
                }
            }
        }
    }

    /// The node that gets what is passed to a continuation.
    fn target(&self, kont: Kont, owner: Label) -> Label {
        kont.frame().map_or(owner, |block| self.program.block(block).param.unwrap_or(block))
    }

    fn await_result(&mut self, kont: Kont, owner: Label) {
        if let Kont::Block(block) = kont
            && !self.blocks[block.index()].reached
        {
            self.blocks[block.index()].owner = owner;
            self.watch(self.target(kont, owner), Edge::Run(block, ALL));
        }
    }

    fn call(&mut self, at: Label, callee: u32) {
        let Call::App { ref args, kont, .. } = self.program.block(at).call else { return };
        let lambda = self.objects[(callee - OBJECTS) as usize];
        let clause = clause(self.program, lambda);
        if clause.params.len() == args.len() {
            args.iter().zip(&clause.params).for_each(|(&arg, &x)| self.flow(arg, x));
            self.watch(lambda, Edge::Flow(self.target(kont, self.blocks[at.index()].owner), ALL));
            self.reach(clause.body, lambda);
        }
    }

    /// What it has found.
    pub fn facts(&self) -> Facts {
        let mut facts = Facts::default();
        for (label, (node, block)) in (0..).map(Label).zip(self.nodes.iter().zip(&self.blocks)) {
            facts.reached.extend(block.reached.then_some(label));
            for value in members(&node.all) {
                let object = || self.objects[(value - OBJECTS) as usize];
                let lambda = || Some(object()).filter(|it| it.index() < self.blocks.len());
                facts.add(self.program, label, value, lambda);
            }
        }
        facts
    }
}
