use std::marker::PhantomData;

use aam_analyses::direct::*;
use aam_analyses::domain::*;

use super::syntax::Code;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Lattice, Trace)]
pub struct Value<N> {
    pub number: N,
    pub closures: Closures,
}

/// A program, and the numbers to run it on.
pub struct Lambda<'p, N>(pub &'p Syntax<Code>, pub PhantomData<N>);

impl<N: Numeric> Language for Lambda<'_, N> {
    type Val = Value<N>;

    fn trace(&self, value: &Value<N>, tracer: &mut Tracer) {
        value.trace(tracer);
    }
}

impl<N: Numeric, M: Direct<Value<N>>> Evaluate<M> for Lambda<'_, N> {
    fn eval(&self, m: &mut M, at: Label) -> Eval<Value<N>> {
        let number = |number: N| Value { number, ..Value::default() };
        match self.0[at] {
            Code::Number(n) => Ok(number(N::of(n))),
            Code::Var(x) => m.lookup(x).cloned(),
            Code::Lambda { .. } => Ok(Value { closures: [m.close(at)].into(), ..Value::default() }),
            Code::Add(a, b) => {
                let (a, b) = (self.eval(m, a)?.number, self.eval(m, b)?.number);
                let sum = a.apply(Operation::Add, &b, Overflow::Wrap).value;
                if sum.is_empty() { Err(NoValue) } else { Ok(number(sum)) }
            }
            Code::IfZero(test, yes, no) => {
                let truths = self.eval(m, test)?.number.compare(Comparison::Equal, &N::of(0));
                m.join(truths, |m, is_zero| self.eval(m, if is_zero { yes } else { no }))
            }
            Code::Apply(operator, operand) => {
                let (callees, argument) =
                    (self.eval(m, operator)?.closures, self.eval(m, operand)?);
                m.call_any(at, callees, |m, callee| {
                    let Code::Lambda { param, body } = self.0[callee.label] else { unreachable!() };
                    m.bind(param, &argument);
                    body
                })
            }
        }
    }
}
