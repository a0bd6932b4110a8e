use aam_analyses::direct::*;

/// The lambda calculus with numbers.
#[derive(Clone, Debug)]
pub enum Term {
    Number(i64),
    Var(char),
    Lambda(char, Box<Term>),
    Apply(Box<[Term; 2]>),
    Add(Box<[Term; 2]>),
    IfZero(Box<[Term; 3]>),
}

/// The same, with a label for each variable and each part.
pub enum Code {
    Number(i64),
    Var(Label),
    Lambda { param: Label, body: Label },
    Apply(Label, Label),
    Add(Label, Label),
    IfZero(Label, Label, Label),
}

pub fn label(term: &Term, r: &mut Resolver<Code>) -> Result<Label, Unbound> {
    r.node(|r| {
        Ok(match term {
            Term::Number(n) => Code::Number(*n),
            Term::Var(x) => Code::Var(r.resolve(x)?),
            Term::Lambda(x, body) => Code::Lambda { param: r.bind(x), body: label(body, r)? },
            Term::Apply(it) => Code::Apply(label(&it[0], r)?, label(&it[1], r)?),
            Term::Add(it) => Code::Add(label(&it[0], r)?, label(&it[1], r)?),
            Term::IfZero(it) => {
                Code::IfZero(label(&it[0], r)?, label(&it[1], r)?, label(&it[2], r)?)
            }
        })
    })
}
