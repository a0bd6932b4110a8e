use super::machine::Term;

pub fn var(name: char) -> Term {
    Term::Var(name)
}

pub fn lambda(name: char, body: Term) -> Term {
    Term::Lambda(name, body.into())
}

pub fn apply(operator: Term, operand: Term) -> Term {
    Term::Apply(operator.into(), operand.into())
}

/// `let i = λx.x in (λu. i (λb.b)) (i (λa.a))`: the identity is called twice.
pub fn twice() -> Term {
    let call = |name| apply(var('i'), lambda(name, var(name)));
    apply(lambda('i', apply(lambda('u', call('b')), call('a'))), lambda('x', var('x')))
}
