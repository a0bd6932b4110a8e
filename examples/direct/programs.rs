use std::error::Error;
use std::marker::PhantomData;

use aam_analyses::direct::*;
use aam_analyses::domain::Numeric;

use super::eval::Lambda;
use super::syntax::Term::{self, *};
use super::syntax::{Code, label};

/// A labelled term.
pub struct Program(pub Syntax<Code>, pub Label);

impl Program {
    pub fn new(term: &Term) -> Result<Program, Box<dyn Error>> {
        let mut resolver = Resolver::default();
        let start = label(term, &mut resolver)?;
        Ok(Program(resolver.finish(), start))
    }

    /// The numbers that the program can give, in the domain `N`, on any runner.
    pub fn run<'p, N: Numeric, I>(
        &'p self,
        runner: impl for<'l> Solves<BigStep<'l, Lambda<'p, N>>, I>,
    ) -> Outcome<N> {
        let Program(syntax, start) = self;
        let language = Lambda(syntax, PhantomData::<N>);
        let outcome = runner.fixpoint(BigStep::new(&language, syntax.scopes(), *start));
        Stopped::map(outcome, |fixpoint| fixpoint.value().cloned().unwrap_or_default().number)
    }
}

pub fn lambda(name: char, body: Term) -> Term {
    Term::Lambda(name, body.into())
}

pub fn apply(operator: Term, operand: Term) -> Term {
    Apply([operator, operand].into())
}

/// `let k = λx. λy. x in let u = k 1 in k 2 0`
pub fn twice() -> Term {
    let k = |n| apply(Var('k'), Number(n));
    let body = apply(lambda('u', apply(k(2), Number(0))), k(1));
    apply(lambda('k', body), lambda('x', lambda('y', Var('x'))))
}

/// `let f = λf. λn. if0 n then 0 else 2 + f f (n + -1) in f f n`
pub fn double(n: i64) -> Term {
    let again = |n| apply(apply(Var('f'), Var('f')), n);
    let rest = Add([Number(2), again(Add([Var('n'), Number(-1)].into()))].into());
    let f = lambda('f', lambda('n', IfZero([Var('n'), Number(0), rest].into())));
    apply(lambda('f', again(Number(n))), f)
}
