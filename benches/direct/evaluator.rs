//! The tutorial's evaluator without its numbers, so that its values are the machine's.

use std::collections::BTreeSet;

use aam_analyses::prelude::*;
use aam_analyses::{BigStep, Solves, Unbound};
use aam_tutorial::lambda::machine::Term;

use crate::Facts;

enum Code {
    Var(Label),
    Lambda { name: char, param: Label, body: Label },
    Apply(Label, Label),
}

fn label(term: &Term, r: &mut Resolver<Code>) -> Result<Label, Unbound> {
    r.node(|r| {
        Ok(match *term {
            Term::Var(x) => Code::Var(r.resolve(x)?),
            Term::Lambda(name, ref body) => {
                Code::Lambda { name, param: r.bind(name), body: label(body, r)? }
            }
            Term::Apply(ref f, ref x) => Code::Apply(label(f, r)?, label(x, r)?),
        })
    })
}

type Value = BTreeSet<Closure>;

pub struct Labelled(Syntax<Code>, Label);

impl Language for Labelled {
    type Val = Value;

    fn trace(&self, value: &Value, tracer: &mut Tracer) {
        tracer.closures.extend(value);
    }
}

impl<M: Direct<Value>> Evaluate<M> for Labelled {
    fn eval(&self, m: &mut M, at: Label) -> Eval<Value> {
        match self.0[at] {
            Code::Var(x) => m.lookup(x).cloned(),
            Code::Lambda { .. } => Ok([m.close(at)].into()),
            Code::Apply(operator, operand) => {
                let (callees, argument) = (self.eval(m, operator)?, self.eval(m, operand)?);
                m.call_any(at, callees, |m, callee| {
                    let (_, param, body) =
                        self.lambda(callee.label).expect("only lambdas are closed");
                    m.bind(param, &argument);
                    body
                })
            }
        }
    }
}

impl Labelled {
    pub fn new(term: &Term) -> Self {
        let mut resolver = Resolver::default();
        let start = label(term, &mut resolver).expect("the term is closed");
        Labelled(resolver.finish(), start)
    }

    fn lambda(&self, at: Label) -> Option<(char, Label, Label)> {
        let Code::Lambda { name, param, body } = self.0[at] else { return None };
        Some((name, param, body))
    }

    /// The lambdas that the term can evaluate to.
    pub fn run<I>(
        &self,
        runner: impl for<'p> Solves<BigStep<'p, Self>, I>,
    ) -> Outcome<BTreeSet<char>> {
        Stopped::map(runner.fixpoint(BigStep::new(self, self.0.scopes(), self.1)), |fixpoint| {
            let closures = fixpoint.value().into_iter().flatten();
            closures.filter_map(|closure| Some(self.lambda(closure.label)?.0)).collect()
        })
    }

    pub fn facts(&self, solution: &Solution<Value>) -> Facts {
        let named = |(at, _)| self.lambda(at).map(|(name, param, _)| (at, (name, param)));
        crate::facts(self.0.iter().filter_map(named).collect(), solution)
    }
}
