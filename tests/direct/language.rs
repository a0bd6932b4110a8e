//! A language that uses every effect of direct style. Its numbers are those modulo 4.

use std::cell::RefCell;
use std::collections::BTreeSet;

use aam_analyses::prelude::*;
use aam_analyses::{BigStep, Fixpoint, Solves};

/// A variable is a de Bruijn index. One that is too large wraps around.
#[derive(Clone, Debug)]
pub enum Term {
    Number(u8),
    Var(usize),
    Node(Op, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Add,
    Seq,
    /// Takes its second part if the first is 0, and otherwise its third.
    If,
    Let,
    /// A `let` whose variable is in scope in both parts.
    Rec,
    Set(usize),
    Lambda,
    Call,
    TailCall,
    Return,
    /// A loop, whose variable starts as the first part and is then the result of the round before.
    Loop,
    Break,
    Throw,
    Try,
    Box,
    Unbox,
    SetBox,
    /// Whether two boxes are the same.
    Same,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    Number(u8),
    Closure(Closure),
    Box(Label, Addr),
}

impl Atom {
    fn address(&self) -> Option<Addr> {
        if let Atom::Box(_, addr) = *self { Some(addr) } else { None }
    }
}

/// Each number is a kind of its own, and all other atoms are one more.
fn split(value: &Value, visit: &mut dyn FnMut(u32, Value)) {
    let kind = |atom: &Atom| if let Atom::Number(n) = *atom { n.into() } else { 4 };
    for each in BTreeSet::from_iter(value.iter().map(kind)) {
        visit(each, value.iter().copied().filter(|atom| kind(atom) == each).collect());
    }
}

pub type Value = BTreeSet<Atom>;

enum Code {
    Number(u8),
    Var(Label),
    Node(Op, Label, Vec<Label>),
}

/// Pairs of code and a value that it has had. A closure or a box is named by the code that makes
/// it, so that the facts of different stacks can be compared.
pub type Facts = BTreeSet<(Label, String)>;

pub struct Program {
    syntax: Syntax<Code>,
    entry: Label,
    facts: RefCell<Facts>,
    /// Whether `trace` leaves out the boxes, as a careless author might.
    pub hides_boxes: bool,
}

const BREAK: Exit = Exit(0);
pub const THROW: Exit = Exit(1);

fn label(term: &Term, scope: &[Label], syntax: &mut Syntax<Code>) -> Label {
    let find = |index: usize| scope[scope.len() - 1 - index % scope.len()];
    match *term {
        Term::Number(n) => syntax.code(Code::Number(n), &[]),
        Term::Var(_) if scope.is_empty() => syntax.code(Code::Number(0), &[]),
        Term::Var(index) => syntax.code(Code::Var(find(index)), &[find(index)]),
        Term::Node(Op::Set(_), ref parts) if scope.is_empty() => label(&parts[0], scope, syntax),
        Term::Node(op, ref parts) => {
            let first_inside = match op {
                Op::Lambda | Op::Rec => 0,
                Op::Let | Op::Loop | Op::Try => 1,
                _ => parts.len(),
            };
            let x = match op {
                Op::Set(index) => find(index),
                // A parameter is `Local`, which m-CFA may copy, so `Set` never assigns to one.
                Op::Lambda => syntax.variable(Binding::Local),
                _ => syntax.variable(Binding::Assigned),
            };
            let inside = [scope, &[x]].concat();
            let scope_of = |at| if at < first_inside { scope } else { &inside };
            let parts = parts.iter().enumerate().map(|(at, it)| label(it, scope_of(at), syntax));
            let parts = Vec::from_iter(parts);
            match op {
                Op::Set(_) => syntax.code(Code::Node(op, x, parts.clone()), &[x, parts[0]]),
                _ => syntax.binder(Code::Node(op, x, parts.clone()), &[x], &parts),
            }
        }
    }
}

pub fn number(n: u8) -> Value {
    [Atom::Number(n % 4)].into()
}

impl Language for Program {
    type Val = Value;

    fn trace(&self, value: &Value, tracer: &mut Tracer) {
        for atom in value {
            match *atom {
                Atom::Closure(closure) => tracer.closures.push(closure),
                Atom::Box(_, addr) if !self.hides_boxes => tracer.addrs.push(addr),
                _ => {}
            }
        }
    }
}

impl<M: Direct<Value>> Evaluate<M> for Program {
    fn eval(&self, m: &mut M, at: Label) -> Eval<Value> {
        let value = match self.syntax[at] {
            Code::Number(n) => number(n),
            Code::Var(x) => m.lookup(x)?.clone(),
            Code::Node(op, x, ref parts) => self.node(m, at, (op, x, parts))?,
        };
        self.facts.borrow_mut().extend(value.iter().map(|atom| match atom {
            Atom::Number(n) => (at, n.to_string()),
            Atom::Closure(Closure { label, .. }) | Atom::Box(label, _) => {
                (at, format!("{label:?}"))
            }
        }));
        Ok(value)
    }
}

impl Program {
    pub fn new(term: &Term) -> Self {
        let mut syntax = Syntax::default();
        let entry = label(term, &[], &mut syntax);
        Program { syntax, entry, facts: RefCell::default(), hides_boxes: false }
    }

    pub fn run<'p, I: 'p>(
        &'p self,
        on: impl Solves<BigStep<'p, Self>, I> + 'p,
    ) -> Outcome<Fixpoint<'p, &'p Self>> {
        on.fixpoint(BigStep::new(self, self.syntax.scopes(), self.entry))
    }

    pub fn facts<I>(&self, on: impl for<'p> Solves<BigStep<'p, Self>, I>) -> Outcome<Facts> {
        self.facts.take();
        Stopped::map(self.run(on), |_| self.facts.take())
    }

    /// An operand of the wrong kind gives a number, so that generated programs run for long.
    fn node<M: Direct<Value>>(
        &self,
        m: &mut M,
        at: Label,
        (op, x, parts): (Op, Label, &[Label]),
    ) -> Eval<Value> {
        let part = |m: &mut M, index: usize| self.eval(m, parts[index]);
        let with = |m: &mut M, value: &Value| {
            m.bind(x, value);
            part(m, 1)
        };
        match op {
            Op::Lambda => return Ok([Atom::Closure(m.close(at))].into()),
            Op::Try => return m.catch(THROW, |m| part(m, 0), |m, thrown| with(m, &thrown)),
            Op::Rec => m.bind(x, &number(0)),
            _ => {}
        }
        let a = part(m, 0)?;
        match op {
            Op::Seq => part(m, 1),
            Op::If => {
                let arms = a.iter().map(|&it| if it == Atom::Number(0) { 1 } else { 2 });
                m.join(BTreeSet::from_iter(arms), |m, arm| {
                    if let (&Code::Var(tested), 1) = (&self.syntax[parts[0]], arm) {
                        m.refine(tested, &number(0));
                    }
                    part(m, arm)
                })
            }
            Op::Let => with(m, &a),
            Op::Rec => {
                m.assign(x, &a);
                part(m, 1)
            }
            Op::Set(_) => {
                if self.syntax.scopes().binding(x) == Some(Binding::Assigned) {
                    m.assign(x, &a);
                }
                Ok(a)
            }
            Op::Loop => m.catch(BREAK, |m| m.repeat(at, a, with), |_, value| Ok(value)),
            Op::Return => m.exit(Exit::RETURN, a),
            Op::Break => m.exit(BREAK, a),
            Op::Throw => m.exit(THROW, a),
            Op::Box => {
                let mut heap = m.heap(at);
                let addr = heap.alloc(0);
                heap.init(addr, a);
                Ok([Atom::Box(at, addr)].into())
            }
            Op::Unbox => m.join(a, |m, a| match a {
                Atom::Box(_, addr) => m.select(at, addr, Value::clone),
                other => Ok([other].into()),
            }),
            _ => {
                // `a` is only in a Rust local while the second part is evaluated.
                let b = part(m, 1)?;
                m.join(a, |m, a| self.binary(m, at, op, a, &b))
            }
        }
    }

    fn binary<M: Direct<Value>>(
        &self,
        m: &mut M,
        at: Label,
        op: Op,
        a: Atom,
        b: &Value,
    ) -> Eval<Value> {
        match (op, a) {
            (Op::Call | Op::TailCall, Atom::Closure(closure)) => {
                let Code::Node(_, x, ref body) = self.syntax[closure.label] else { unreachable!() };
                let receiver = b.iter().find_map(Atom::address);
                m.describe_call(receiver, std::slice::from_ref(b), split, |m, arguments| {
                    let enter = |m: &mut M| {
                        m.bind(x, &arguments[0]);
                        body[0]
                    };
                    match op {
                        Op::Call => m.call(at, closure, enter),
                        _ => m.tail_call(at, closure, enter),
                    }
                })
            }
            (Op::SetBox, Atom::Box(_, addr)) => {
                m.modify(at, addr, |old| old.clone_from(b)).map(|()| [a].into())
            }
            (Op::Same, Atom::Box(_, addr)) => m.join(b, |m, &b| match a == b {
                true if m.heap(at).is_single(addr) => Ok(number(1)),
                true => Ok(&number(0) | &number(1)),
                false => Ok(number(0)),
            }),
            (Op::Add, Atom::Number(a)) => m.join(b, |_, b| match b {
                Atom::Number(b) => Ok(number(a + b)),
                _ => Ok(number(a)),
            }),
            _ => Ok(b.clone()),
        }
    }
}
