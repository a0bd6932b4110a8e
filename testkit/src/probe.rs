//! A small language that uses every effect of the machine, to try transformers on.

use std::collections::BTreeSet;

use aam_analyses::prelude::*;
use proptest::prelude::*;
use proptest::sample::select;

/// Every operation has a result whatever its operands are, so that a generated program runs on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Apply,
    /// Calls its first operand with the current continuation.
    Capture,
    /// Assigns its second operand to the innermost variable.
    Assign,
    NewBox,
    OpenBox,
    SetBox,
    /// Gives its second operand if the first is a constant, and otherwise the first.
    Choose,
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Constant(u8),
    /// By its de Bruijn index, modulo the number of variables in scope.
    Var(usize),
    Lambda(Box<Expr>),
    Op(Op, Box<[Expr; 2]>),
}

pub(crate) fn programs() -> impl Strategy<Value = Expr> {
    use Op::*;
    let leaves =
        prop_oneof![1 => (0..3u8).prop_map(Expr::Constant), 3 => (0..4usize).prop_map(Expr::Var)];
    let bind =
        |[value, body]: [Expr; 2]| Expr::Op(Apply, [Expr::Lambda(body.into()), value].into());
    let exprs = leaves.prop_recursive(5, 60, 2, move |expr| {
        let ops = select(vec![Apply, Apply, Apply, Capture, Assign, NewBox, NewBox, OpenBox, OpenBox, SetBox, Choose]);
        prop_oneof![
            2 => expr.clone().prop_map(|body| Expr::Lambda(body.into())),
            2 => [expr.clone(), expr.clone()].prop_map(bind),
            5 => (ops, [expr.clone(), expr]).prop_map(|(op, operands)| Expr::Op(op, operands.into())),
        ]
    });
    [exprs.clone(), exprs.clone(), exprs].prop_map(move |[a, b, c]| bind([a, bind([b, c])]))
}

pub(crate) enum Code {
    Constant(u8),
    Var(Label),
    Lambda {
        param: Label,
        body: Label,
    },
    Push {
        first: Label,
        frame: Label,
    },
    Frame {
        hole: Label,
        next: Label,
    },
    /// `own` is the variable that it assigns, or the one that it captures the stack in. `thrower` is
    /// the code of the continuation as a procedure.
    Op {
        op: Op,
        operands: [Label; 2],
        own: Label,
        thrower: Label,
    },
    Thrower(Label),
}

/// One of the things that a value of the kit's own language can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ProbeValue {
    /// A constant.
    Constant(u8),
    /// A procedure.
    Closure(Closure),
    /// A mutable box.
    Box(Addr),
}

type Values = BTreeSet<ProbeValue>;

/// Which frame gets which value, or with `None`, what the result is. A fact has no addresses.
pub(crate) type Facts = BTreeSet<(Option<Label>, ProbeValue)>;

/// The language that [`Kit::transformer`](crate::Kit::transformer) runs. Its values are sets of
/// [`ProbeValue`]s.
pub struct Probe<'p>(&'p Syntax<Code>, Facts);

impl<'p> Probe<'p> {
    pub(crate) fn new(syntax: &'p Syntax<Code>) -> Self {
        Probe(syntax, Facts::new())
    }

    pub(crate) fn into_facts(self) -> Facts {
        self.1
    }
}

pub(crate) struct Labelled {
    pub syntax: Syntax<Code>,
    pub entry: Label,
}

impl Labelled {
    pub fn new(expr: &Expr) -> Self {
        let mut syntax = Syntax::default();
        let entry = label(expr, &[], &mut syntax);
        Labelled { syntax, entry }
    }
}

fn label(expr: &Expr, scope: &[Label], syntax: &mut Syntax<Code>) -> Label {
    match *expr {
        Expr::Constant(n) => syntax.code(Code::Constant(n), &[]),
        Expr::Var(_) if scope.is_empty() => syntax.code(Code::Constant(0), &[]),
        Expr::Var(index) => {
            let x = scope[index % scope.len()];
            syntax.code(Code::Var(x), &[x])
        }
        Expr::Lambda(ref body) => {
            let param = syntax.variable(Binding::Assigned);
            let body = label(body, &[&[param], scope].concat(), syntax);
            syntax.binder(Code::Lambda { param, body }, &[param], &[body])
        }
        Expr::Op(op, ref exprs) => {
            let [a, b, k] = [Binding::Assigned, Binding::Local, Binding::Assigned]
                .map(|it| syntax.variable(it));
            let own = if let Op::Assign = op { *scope.first().unwrap_or(&a) } else { k };
            let thrower = syntax.code(Code::Thrower(k), &[k]);
            let code = Code::Op { op, operands: [a, b], own, thrower };
            let mut next = syntax.binder(code, &[k], &[a, b, own, thrower]);
            for (hole, expr) in [a, b].into_iter().zip(&**exprs).rev() {
                let frame = syntax.binder(Code::Frame { hole, next }, &[hole], &[next]);
                let first = label(expr, scope, syntax);
                next = syntax.code(Code::Push { first, frame }, &[first, frame]);
            }
            next
        }
    }
}

impl Language for Probe<'_> {
    type Val = Values;

    fn trace(&self, values: &Values, tracer: &mut Tracer) {
        for value in values {
            match *value {
                ProbeValue::Constant(_) => {}
                ProbeValue::Closure(closure) => tracer.closures.push(closure),
                ProbeValue::Box(addr) => tracer.addrs.push(addr),
            }
        }
    }
}

impl<M: Effects<Values>> Semantics<M> for Probe<'_> {
    fn step(&mut self, m: &mut M, at: Label) {
        let lookup = |m: &mut M, x| m.lookup(x).cloned().unwrap_or_default();
        let value = match self.0[at] {
            Code::Constant(n) => [ProbeValue::Constant(n)].into(),
            Code::Var(x) => lookup(m, x),
            Code::Lambda { .. } => [ProbeValue::Closure(m.close(at))].into(),
            Code::Push { first, frame } => {
                m.push(frame);
                return m.goto(first);
            }
            Code::Op { op, operands, own, thrower } => {
                let [a, b] = operands.map(|x| lookup(m, x));
                return m.msum(a, |m, a| self.op(m, at, op, a, &b, [own, thrower]));
            }
            Code::Frame { .. } | Code::Thrower(_) => unreachable!("no step goes to this code"),
        };
        self.ret(m, &value);
    }

    fn deliver(&mut self, m: &mut M) -> bool {
        m.deliver(|m, frame, value| self.resume(m, frame, value));
        true
    }
}

impl Probe<'_> {
    fn op(
        &mut self,
        m: &mut impl Effects<Values>,
        at: Label,
        op: Op,
        a: ProbeValue,
        b: &Values,
        [own, thrower]: [Label; 2],
    ) {
        let value = match (op, a) {
            (Op::Apply, ProbeValue::Closure(f)) => return self.apply(m, at, f, b),
            (Op::Capture, ProbeValue::Closure(f)) => {
                m.capture(own, None);
                let continuation = [ProbeValue::Closure(m.close(thrower))].into();
                return self.apply(m, at, f, &continuation);
            }
            (Op::Assign, _) => {
                m.assign(own, b);
                [a].into()
            }
            (Op::NewBox, _) => {
                let mut heap = m.heap(at);
                let addr = heap.alloc(0);
                heap.init(addr, b.clone());
                [ProbeValue::Box(addr)].into()
            }
            (Op::OpenBox, ProbeValue::Box(addr)) => {
                m.heap(at).fetch(addr).cloned().unwrap_or_default()
            }
            (Op::SetBox, ProbeValue::Box(addr)) => {
                m.heap(at).update(addr, b.clone());
                [a].into()
            }
            (Op::Choose, ProbeValue::Closure(_) | ProbeValue::Box(_)) => [a].into(),
            _ => b.clone(),
        };
        self.ret(m, &value);
    }

    fn apply(&mut self, m: &mut impl Effects<Values>, site: Label, f: Closure, operand: &Values) {
        m.enter(site, f);
        match self.0[f.label] {
            Code::Lambda { param, body } => {
                m.bind(param, operand);
                m.goto(body);
            }
            Code::Thrower(k) => m.reinstate(k, |m| self.ret(m, operand)),
            _ => unreachable!("only procedures are closed"),
        }
    }

    fn ret(&mut self, m: &mut impl Effects<Values>, value: &Values) {
        m.ret(value, |m, frame, value| self.resume(m, frame, value));
    }

    fn resume(&mut self, m: &mut impl Effects<Values>, frame: Option<Label>, values: &Values) {
        self.1.extend(values.iter().map(|&value| match value {
            ProbeValue::Closure(f) => {
                (frame, ProbeValue::Closure(Closure { label: f.label, ..<_>::default() }))
            }
            ProbeValue::Box(_) => (frame, ProbeValue::Box(Addr::default())),
            constant => (frame, constant),
        }));
        match frame.map(|frame| &self.0[frame]) {
            Some(&Code::Frame { hole, next }) => {
                m.bind(hole, values);
                m.goto(next);
            }
            Some(_) => unreachable!("only frames are pushed"),
            None => m.end(End::Final),
        }
    }
}
