//! A language that uses every effect of direct style. Its numbers are those modulo 4.

use std::cell::RefCell;
use std::collections::BTreeSet;

use aam_analyses::prelude::*;
use aam_analyses::{BigStep, DirectControl, Fixpoint, Solves};

/// A variable is a de Bruijn index. One that is too large wraps around.
#[derive(Clone, Debug)]
pub enum Term {
    Number(u8),
    Var(usize),
    Node(Op, Vec<Term>),
}

/// A node, from its operation and its parts.
macro_rules! t {
    ($op:expr $(, $part:expr)*) => { $crate::language::Term::Node($op, vec![$($part),*]) };
}
pub(crate) use t;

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
    /// Is stuck on 0, as arithmetic is on `nil`.
    NonZero,
    /// Its second part is the cleanup, whose variable holds the value of the exit, or else 0.
    Finally,
    /// A block with a label between each two parts. Labelling sets the number of its first label.
    Labels(u32),
    /// Evaluates its part, and jumps to a label, which is a de Bruijn index too.
    Goto(u32),
    /// Makes a coroutine of a procedure.
    Coroutine,
    /// Gives what the coroutine yields or returns. One that is running or has ended gives the argument.
    Resume,
    /// Outside any coroutine it gives its part.
    Yield,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    Number(u8),
    Closure(Closure),
    Box(Label, Addr),
    /// Its cell holds its procedure while it can be resumed, and otherwise 0.
    Coroutine(Label, Addr),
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
    /// The program, with the global variable that says whether a coroutine is running.
    Start(Label, Label),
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

/// What is around a term.
#[derive(Clone)]
struct Around {
    variables: Vec<Label>,
    /// How many labels of this procedure are in scope.
    labels: u32,
    /// Whether a `finally` of this procedure waits, so that no call is a tail call.
    has_cleanup: bool,
    in_coroutine: Label,
}

/// The exit of the label with this number.
fn jump(label: u32) -> Exit {
    Exit(2 + label)
}

fn label(term: &Term, around: &Around, syntax: &mut Syntax<Code>) -> Label {
    let scope = &around.variables;
    let find = |index: usize| scope[scope.len() - 1 - index % scope.len()];
    let (op, parts) = match *term {
        Term::Number(n) => return syntax.code(Code::Number(n), &[]),
        Term::Var(_) if scope.is_empty() => return syntax.code(Code::Number(0), &[]),
        Term::Var(index) => return syntax.code(Code::Var(find(index)), &[find(index)]),
        Term::Node(op, ref parts) => (op, parts),
    };
    let op = match op {
        Op::Set(_) if scope.is_empty() => return label(&parts[0], around, syntax),
        Op::Goto(_) if around.labels == 0 => return label(&parts[0], around, syntax),
        Op::Goto(index) => Op::Goto(around.labels - 1 - index % around.labels),
        Op::Labels(_) => Op::Labels(around.labels),
        Op::TailCall if around.has_cleanup => Op::Call,
        other => other,
    };
    let x = match op {
        Op::Set(index) => find(index),
        Op::Resume | Op::Yield => around.in_coroutine,
        // A parameter is `Local`, which m-CFA may copy, so `Set` never assigns to one.
        Op::Lambda => syntax.variable(Binding::Local),
        _ => syntax.variable(Binding::Assigned),
    };
    let mut labelled = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let mut inside = around.clone();
        match (op, index) {
            (Op::Lambda, _) => {
                inside.variables.push(x);
                inside.labels = 0;
                inside.has_cleanup = false;
            }
            (Op::Rec, _) | (Op::Let | Op::Loop | Op::Try | Op::Finally, 1) => {
                inside.variables.push(x)
            }
            (Op::Finally, _) => inside.has_cleanup = true,
            (Op::Labels(_), _) => inside.labels += parts.len() as u32 - 1,
            _ => {}
        }
        labelled.push(label(part, &inside, syntax));
    }
    let code = Code::Node(op, x, labelled.clone());
    match op {
        Op::Set(_) | Op::Resume | Op::Yield => syntax.code(code, &[&[x], &labelled[..]].concat()),
        _ => syntax.binder(code, &[x], &labelled),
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
                Atom::Coroutine(_, addr) => tracer.addrs.push(addr),
                _ => {}
            }
        }
    }
}

impl<M: DirectControl<Value>> Evaluate<M> for Program {
    fn eval(&self, m: &mut M, at: Label) -> Eval<Value> {
        let value = match self.syntax[at] {
            Code::Number(n) => number(n),
            Code::Var(x) => m.lookup(x)?.clone(),
            Code::Node(op, x, ref parts) => self.node(m, at, (op, x, parts))?,
            Code::Start(in_coroutine, body) => {
                m.bind(in_coroutine, &number(0));
                self.eval(m, body)?
            }
        };
        self.facts.borrow_mut().extend(value.iter().map(|atom| match atom {
            Atom::Number(n) => (at, n.to_string()),
            Atom::Closure(Closure { label, .. })
            | Atom::Box(label, _)
            | Atom::Coroutine(label, _) => (at, format!("{label:?}")),
        }));
        Ok(value)
    }
}

impl Program {
    pub fn new(term: &Term) -> Self {
        let mut syntax = Syntax::default();
        let in_coroutine = syntax.variable(Binding::Global);
        let around = Around { variables: Vec::new(), labels: 0, has_cleanup: false, in_coroutine };
        let body = label(term, &around, &mut syntax);
        let entry = syntax.code(Code::Start(in_coroutine, body), &[in_coroutine, body]);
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
    fn node<M: DirectControl<Value>>(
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
            Op::Finally => {
                return m.finally(
                    |m| part(m, 0),
                    |m, exit| with(m, exit.map_or(&number(0), |(_, value)| value)).map(drop),
                );
            }
            Op::Labels(first) => {
                let labels = Vec::from_iter((first..).map(jump).take(parts.len() - 1));
                m.labelled(at, &labels, |m, index| part(m, index).map(drop))?;
                return Ok(number(0));
            }
            _ => {}
        }
        let a = part(m, 0)?;
        match op {
            Op::Seq => part(m, 1),
            Op::If => {
                let arms = a.iter().map(|&it| if it == Atom::Number(0) { 1 } else { 2 });
                m.join(BTreeSet::from_iter(arms), |m, arm| {
                    if let Code::Var(tested) = self.syntax[parts[0]] {
                        m.refine(tested, &if arm == 1 { number(0) } else { &a - &number(0) });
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
            Op::Goto(label) => m.exit(jump(label), a),
            Op::NonZero => m.join(a, |m, a| match a {
                Atom::Number(0) => m.stuck(at),
                other => Ok([other].into()),
            }),
            Op::Box | Op::Coroutine => {
                let mut heap = m.heap(at);
                let addr = heap.alloc(0);
                heap.init(addr, a);
                let make = if op == Op::Box { Atom::Box } else { Atom::Coroutine };
                Ok([make(at, addr)].into())
            }
            Op::Yield => {
                let in_coroutine = m.lookup(x)?.clone();
                m.join(in_coroutine, |m, flag| match flag {
                    Atom::Number(0) => Ok(a.clone()),
                    _ => m.suspend(at, a.clone()),
                })
            }
            Op::Unbox => m.join(a, |m, a| match a {
                Atom::Box(_, addr) => m.select(at, addr, Value::clone),
                other => Ok([other].into()),
            }),
            _ => {
                // `a` is only in a Rust local while the second part is evaluated.
                let b = part(m, 1)?;
                m.join(a, |m, a| match (op, a) {
                    (Op::Resume, Atom::Coroutine(_, addr)) => self.resume(m, (at, x), addr, &b),
                    _ => self.binary(m, at, op, a, &b),
                })
            }
        }
    }

    /// Binds the parameter of a procedure, and gives its body.
    fn enter(&self, m: &mut impl Direct<Value>, closure: Closure, argument: &Value) -> Label {
        let Code::Node(_, x, ref body) = self.syntax[closure.label] else { unreachable!() };
        m.bind(x, argument);
        body[0]
    }

    fn resume<M: DirectControl<Value>>(
        &self,
        m: &mut M,
        (at, in_coroutine): (Label, Label),
        coroutine: Addr,
        argument: &Value,
    ) -> Eval<Value> {
        let status = m.select(at, coroutine, Value::clone)?;
        m.join(status, |m, status| {
            let Atom::Closure(start) = status else { return Ok(argument.clone()) };
            let set_status = |m: &mut M, new| m.modify(at, coroutine, |old| *old = new);
            let outer = m.lookup(in_coroutine)?.clone();
            set_status(m, number(0))?;
            m.assign(in_coroutine, &number(1));
            let enter = |m: &mut M, first: &Value| self.enter(m, start, first);
            let run = |m: &mut M| m.resume(at, coroutine, argument.clone(), start, enter);
            let suspended = |m: &mut M, yielded| set_status(m, [status].into()).map(|()| yielded);
            m.finally(
                |m| m.catch(Exit::YIELD, run, suspended),
                |m, _| {
                    m.assign(in_coroutine, &outer);
                    Ok(())
                },
            )
        })
    }

    fn binary<M: DirectControl<Value>>(
        &self,
        m: &mut M,
        at: Label,
        op: Op,
        a: Atom,
        b: &Value,
    ) -> Eval<Value> {
        match (op, a) {
            (Op::Call | Op::TailCall, Atom::Closure(closure)) => {
                let receiver = b.iter().find_map(Atom::address);
                m.describe_call(receiver, std::slice::from_ref(b), split, |m, arguments| {
                    let enter = |m: &mut M| self.enter(m, closure, &arguments[0]);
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
