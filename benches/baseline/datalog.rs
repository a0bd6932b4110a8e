//! 0CFA in Datalog, with `ascent`.

use monadic_aam::cps::{Atom, Call, Kont, Op, Stmt};
use monadic_aam::prelude::*;
use monadic_aam::primitives::Kinds;

use super::{ALL, FALSE, Facts, OBJECTS, PAIR, PROCEDURE, Primitive, TRUE};
use super::{clause, constant, filter, primitive};

/// A variable, the results of a procedure, or a constant.
type Node = u32;
/// A place in a block.
type Place = u32;

/// The value of a pair is this offset plus the node of its `car`. The next node is its `cdr`.
const PAIRS: u32 = 1 << 31;

fn passes(value: u32, filter: u8) -> bool {
    let kind = match value {
        ..OBJECTS => 1 << value,
        PAIRS.. => PAIR,
        _ => PROCEDURE,
    };
    filter & kind != 0
}

ascent::ascent! {
    struct Rules;

    // The program.
    relation guard(Place, Node, u8, Place);
    relation assign(Place, Node, u8, Node);
    relation call(Place, Node, u8, usize, Node);
    relation argument(Place, usize, Node, u8);
    relation select(Place, Node, u8, u8, Node);
    relation procedure(u32, usize, Place, Node);
    relation parameter(u32, usize, Node);

    // What it can do.
    relation reached(Place);
    relation holds(Node, u32);
    relation calls(Place, u32);
    relation edge(Node, u8, Node);
    relation loads(Node, u8, u8, Node);
    relation waits(Node, u8, Place);
    relation operator(Node, u8, Place, usize, Node);
    relation tries(u32, usize, Place, Node);
    relation passed(u32, usize, Node, u8);

    // Each rule joins two relations, so that `ascent` can start from the one with the new rows.
    waits(x, f, next) <-- reached(at), guard(at, x, f, next);
    reached(next) <-- waits(x, f, next), holds(x, v), if passes(*v, *f);
    edge(x, f, y) <-- reached(at), assign(at, x, f, y);
    holds(y, v) <-- edge(x, f, y), holds(x, v), if passes(*v, *f);
    loads(x, f, field, y) <-- reached(at), select(at, x, f, field, y);
    edge(v - PAIRS + u32::from(*field), ALL, y) <--
        loads(x, f, field, y), holds(x, v), if passes(*v, *f & PAIR);
    operator(x, f, at, count, target) <-- reached(at), call(at, x, f, count, target);
    tries(v, count, at, target) <-- operator(x, f, at, count, target), holds(x, v), if passes(*v, *f);
    calls(at, v), reached(body), edge(results, ALL, target) <--
        tries(v, count, at, target), procedure(v, count, body, results);
    passed(v, index, x, f) <-- calls(at, v), argument(at, index, x, f);
    edge(x, f, y) <-- passed(v, index, x, f), parameter(v, index, y);
}

/// A program, as relations.
pub struct Database<'p> {
    program: &'p Program,
    rules: Rules,
    next: u32,
}

impl<'p> Database<'p> {
    /// Fills the relations that describe a program.
    pub fn load(program: &'p Program) -> Self {
        let next = program.scopes().labels() as u32;
        let mut db = Database { program, rules: Rules::default(), next };
        let mut pending = vec![(program.entry(), program.entry())];
        db.rules.reached.push((program.entry().0,));
        for (lambda, _) in program.lambdas() {
            let (clause, value) = (clause(program, lambda), OBJECTS + lambda.0);
            db.rules.procedure.push((value, clause.params.len(), clause.body.0, lambda.0));
            db.rules.parameter.extend((0..).zip(&clause.params).map(|(i, x)| (value, i, x.0)));
            pending.push((clause.body, lambda));
        }
        let mut seen = vec![false; next as usize];
        while let Some((block, owner)) = pending.pop() {
            if !std::mem::replace(&mut seen[block.index()], true) {
                pending.extend(db.block(block, owner).into_iter().map(|next| (next, owner)));
            }
        }
        db
    }

    /// Runs the rules to their fixed point.
    pub fn solve(&mut self) {
        self.rules.run();
    }

    /// What they have found.
    pub fn facts(&self) -> Facts {
        let labels = self.program.scopes().labels() as u32;
        let mut facts = Facts::default();
        let places = self.rules.reached.iter().filter(|(at,)| *at < labels);
        facts.reached.extend(places.map(|&(at,)| Label(at)));
        for &(x, value) in self.rules.holds.iter().filter(|(x, _)| *x < labels) {
            facts.add(self.program, Label(x), value, || {
                (value < PAIRS).then(|| Label(value - OBJECTS))
            });
        }
        facts
    }

    fn fresh(&mut self) -> u32 {
        self.next += 1;
        self.next - 1
    }

    fn node(&mut self, atom: Atom) -> (Node, u8) {
        let value = match atom {
            Atom::Var(x, kinds) => return (x.0, filter(kinds)),
            Atom::Lit(literal) => constant(self.program, literal),
            Atom::Lam(lambda) => OBJECTS + lambda.0,
        };
        (self.holding(value), ALL)
    }

    fn holding(&mut self, value: u32) -> Node {
        let node = self.fresh();
        self.rules.holds.push((node, value));
        node
    }

    fn apply(&mut self, at: Place, primitive: Primitive, args: &[Atom], result: Node) {
        let (x, filter) = self.node(args[0]);
        match primitive {
            Primitive::Cons => {
                let fields = [self.fresh(), self.fresh()];
                args.iter().zip(fields).for_each(|(&arg, field)| self.assign(at, arg, field));
                let pair = self.holding(PAIRS + fields[0]);
                self.rules.assign.push((at, pair, ALL, result));
            }
            Primitive::Field(field) => self.rules.select.push((at, x, filter, field, result)),
            Primitive::Is(kinds) => {
                for (kinds, truth) in [(kinds, TRUE), (ALL - kinds, FALSE)] {
                    let (branch, truth) = (self.fresh(), self.holding(truth));
                    self.rules.guard.push((at, x, filter & kinds, branch));
                    self.rules.assign.push((branch, truth, ALL, result));
                }
            }
        }
    }

    /// The place that is reached once `at` is, and the atom has a value.
    fn after(&mut self, at: Place, atom: Atom) -> Place {
        let Atom::Var(x, kinds) = atom else { return at };
        let next = self.fresh();
        self.rules.guard.push((at, x.0, filter(kinds), next));
        next
    }

    fn assign(&mut self, at: Place, atom: Atom, to: Node) {
        let (x, filter) = self.node(atom);
        self.rules.assign.push((at, x, filter, to));
    }

    fn target(&mut self, at: Place, kont: Kont, owner: Label) -> Node {
        let Kont::Block(block) = kont else { return owner.0 };
        let target = self.program.block(block).param.unwrap_or(block).0;
        self.rules.guard.push((at, target, ALL, block.0));
        target
    }

    /// Describes a block, and gives those that follow it in its procedure.
    fn block(&mut self, label: Label, owner: Label) -> Vec<Label> {
        let (block, mut at) = (self.program.block(label), label.0);
        for stmt in &block.stmts {
            match *stmt {
                Stmt::Let(x, Op::Atom(atom)) => {
                    x.into_iter().for_each(|x| self.assign(at, atom, x.0));
                    at = self.after(at, atom);
                }
                Stmt::Fix(ref all) => {
                    all.iter().for_each(|&(x, f)| self.assign(at, Atom::Lam(f), x.0));
                }
                Stmt::Let(x, Op::Prim(site, prim, ref args)) => {
                    at = args.iter().fold(at, |at, &arg| self.after(at, arg));
                    self.apply(at, primitive(self.program, prim), args, x.unwrap_or(site).0);
                    at = self.after(at, Atom::Var(x.unwrap_or(site), Kinds::ANY));
                }
                _ => panic!("{stmt:?} is not in the pure core"),
            }
        }
        let kont = match block.call {
            Call::If(test, yes, no) => {
                let (x, filter) = self.node(test);
                self.rules.guard.extend([(at, x, filter & !1, yes.0), (at, x, filter & 1, no.0)]);
                return vec![yes, no];
            }
            Call::App { f, ref args, spread: None, kont, .. } => {
                at = args.iter().fold(at, |at, &arg| self.after(at, arg));
                let ((f, filter), target) = (self.node(f), self.target(at, kont, owner));
                self.rules.call.push((at, f, filter, args.len(), target));
                for (index, &arg) in args.iter().enumerate() {
                    let (x, filter) = self.node(arg);
                    self.rules.argument.push((at, index, x, filter));
                }
                kont
            }
            Call::Ret(kont, value) => {
                let target = self.target(at, kont, owner);
                self.assign(at, value, target);
                kont
            }
            Call::Halt(_) => Kont::Return,
            ref call => panic!("{call:?} is not in the pure core"),
        };
        kont.frame().into_iter().collect()
    }
}
