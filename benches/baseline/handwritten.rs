//! 0CFA by hand: a graph of subset constraints that grows as code is reached, over sparse bit sets,
//! with a worklist that passes on only what is new.

use std::collections::VecDeque;
use std::mem::take;

use monadic_aam::cps::{Atom, Call, Kont, Op, Stmt};
use monadic_aam::prelude::*;
use smallvec::SmallVec;

use super::{FALSE, Facts, PROCEDURES, boolean, clause, filter};

/// Words of 64 values, in order, each with its index.
type Bits = SmallVec<[(u32, u64); 1]>;

const ALL: u8 = 7;

/// The bits of a word that pass a filter.
fn mask(word: u32, filter: u8) -> u64 {
    let procedures = if filter & 4 == 0 { 0 } else { u64::MAX };
    if word == 0 { procedures & !3 | u64::from(filter & 3) } else { procedures }
}

fn members(bits: &[(u32, u64)]) -> impl Iterator<Item = u32> {
    bits.iter().flat_map(|&(word, bits)| {
        let rest = |&bits: &u64| Some(bits & (bits - 1)).filter(|&bits| bits != 0);
        std::iter::successors(Some(bits), rest).map(move |bits| word * 64 + bits.trailing_zeros())
    })
}

/// The word with this index, looked for from `at` on.
#[inline]
fn word_at<'a>(bits: &'a mut Bits, at: &mut usize, word: u32) -> &'a mut u64 {
    *at += bits[*at..].iter().take_while(|&&(index, _)| index < word).count();
    if bits.get(*at).is_none_or(|&(index, _)| index != word) {
        bits.insert(*at, (word, 0));
    }
    &mut bits[*at].1
}

/// What happens to the values that arrive at a node.
#[derive(Clone, Copy)]
enum Edge {
    Flow(Label, u8),
    /// They are callees at the end of this block.
    Call(Label, u8),
    /// The first one lets this block go on.
    Run(Label, u8),
}

/// A variable, or the results of a procedure.
#[derive(Clone, Default)]
struct Node {
    all: Bits,
    new: Bits,
    edges: SmallVec<[Edge; 2]>,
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
    lambdas: Vec<Label>,
    changed: VecDeque<Label>,
    runnable: Vec<Label>,
}

/// Analyses a program.
pub fn solve(program: &Program) -> Solver<'_> {
    let labels = program.scopes().labels();
    let (nodes, blocks) = (vec![Node::default(); labels], vec![Progress::default(); labels]);
    let (lambdas, changed, runnable) = Default::default();
    let mut solver = Solver { program, nodes, blocks, lambdas, changed, runnable };
    solver.reach(program.entry(), program.entry());
    loop {
        if let Some(block) = solver.runnable.pop() {
            solver.run(block);
        } else if let Some(x) = solver.changed.pop_front() {
            let new = take(&mut solver.nodes[x.index()].new);
            for index in 0..solver.nodes[x.index()].edges.len() {
                solver.pass(solver.nodes[x.index()].edges[index], &new);
            }
        } else {
            return solver;
        }
    }
}

impl Solver<'_> {
    #[inline]
    fn add(&mut self, x: Label, values: &[(u32, u64)], filter: u8) {
        let node = &mut self.nodes[x.index()];
        let (was_quiet, mut in_all, mut in_new) = (node.new.is_empty(), 0, 0);
        for &(word, bits) in values {
            let bits = bits & mask(word, filter);
            if bits != 0 {
                let all = word_at(&mut node.all, &mut in_all, word);
                if bits & !*all != 0 {
                    *word_at(&mut node.new, &mut in_new, word) |= bits & !*all;
                    *all |= bits;
                }
            }
        }
        if was_quiet && !node.new.is_empty() {
            self.changed.push_back(x);
        }
    }

    #[inline]
    fn pass(&mut self, edge: Edge, values: &[(u32, u64)]) {
        match edge {
            Edge::Flow(to, filter) => self.add(to, values, filter),
            Edge::Call(block, filter) if filter & 4 != 0 => members(values)
                .filter(|&value| value >= PROCEDURES)
                .for_each(|callee| self.call(block, callee)),
            Edge::Run(block, filter) if meets(values, filter) => {
                let owner = self.blocks[block.index()].owner;
                self.reach(block, owner);
                self.runnable.push(block);
            }
            _ => {}
        }
    }

    /// Adds an edge, and passes along it what the node's other edges have already had.
    fn watch(&mut self, x: Label, edge: Edge) {
        let node = &mut self.nodes[x.index()];
        node.edges.push(edge);
        let (mut old, mut at) = (node.all.clone(), 0);
        node.new.iter().for_each(|&(word, bits)| *word_at(&mut old, &mut at, word) &= !bits);
        old.retain(|(_, bits)| *bits != 0);
        self.pass(edge, &old);
    }

    fn connect(&mut self, atom: Atom, edge: impl FnOnce(u8) -> Edge) {
        let value = match atom {
            Atom::Var(x, kinds) => return self.watch(x, edge(filter(kinds))),
            Atom::Lit(literal) => boolean(self.program, literal),
            Atom::Lam(lambda) => {
                let number = &mut self.blocks[lambda.index()].done;
                if *number == 0 {
                    *number = PROCEDURES + self.lambdas.len() as u32;
                    self.lambdas.push(lambda);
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
        let node = &mut self.nodes[x.index()];
        if !meets(&node.all, filter(kinds)) {
            node.edges.push(Edge::Run(block, filter(kinds)));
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
        let lambda = self.lambdas[(callee - PROCEDURES) as usize];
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
        for (label, node) in (0..).map(Label).zip(&self.nodes) {
            facts.reached.extend(self.blocks[label.index()].reached.then_some(label));
            for value in members(&node.all) {
                facts.add(self.program, label, value, |number| self.lambdas[number as usize]);
            }
        }
        facts
    }
}

fn meets(values: &[(u32, u64)], filter: u8) -> bool {
    values.iter().any(|&(word, bits)| bits & mask(word, filter) != 0)
}
