use std::collections::BTreeSet;

use aam_analyses::machine::*;

/// A term of the lambda calculus. Results name a lambda by its parameter.
#[derive(Clone, Debug)]
pub enum Term {
    Var(char),
    Lambda(char, Box<Term>),
    Apply(Box<Term>, Box<Term>),
}

/// What a label stands for: a term, or a frame that waits for a value.
pub enum Code {
    Var(Label),
    Lambda { name: char, param: Label, body: Label },
    Apply { operator: Label, frame: Label },
    Operand { f: Label, operand: Label, frame: Label },
    Call { f: Label },
}

/// Labels a term. Each node is a scope, and mentions what is made or resolved inside it.
fn label(term: &Term, r: &mut Resolver<Code>) -> Result<Label, Unbound> {
    r.node(|r| match *term {
        Term::Var(name) => r.resolve(name).map(Code::Var),
        Term::Lambda(name, ref body) => {
            Ok(Code::Lambda { name, param: r.bind(name), body: label(body, r)? })
        }
        Term::Apply(ref operator, ref operand) => {
            let frame = r.node(|r| {
                let f = r.temporary();
                let frame = r.node(|r| Ok(Code::Call { f: r.mention(f) }))?;
                Ok(Code::Operand { f, operand: label(operand, r)?, frame })
            })?;
            Ok(Code::Apply { operator: label(operator, r)?, frame })
        }
    })
}

/// A value is a set of closures. In a concrete run it has one.
type Value = BTreeSet<Closure>;

/// The machine.
pub struct Cesk<'p> {
    syntax: &'p Syntax<Code>,
    /// The lambdas that it has ended with.
    pub results: BTreeSet<char>,
}

impl Language for Cesk<'_> {
    type Val = Value;

    fn trace(&self, value: &Value, tracer: &mut Tracer) {
        tracer.closures.extend(value);
    }
}

impl<M: Effects<Value>> Semantics<M> for Cesk<'_> {
    fn step(&mut self, m: &mut M, at: Label) {
        let Cesk { syntax, results } = self;
        let value = match syntax[at] {
            Code::Var(x) => m.lookup(x).cloned().unwrap_or_default(),
            Code::Lambda { .. } => Value::from([m.close(at)]),
            Code::Apply { operator, frame } => {
                m.push(frame);
                return m.goto(operator);
            }
            _ => unreachable!("no step goes to a frame"),
        };
        let lambda = |closure: &Closure| match syntax[closure.label] {
            Code::Lambda { name, param, body } => (name, param, body),
            _ => unreachable!("only lambdas are closed"),
        };
        m.pop(|m, frame| match frame.map(|frame| (frame, &syntax[frame])) {
            Some((_, &Code::Operand { f, operand, frame })) => {
                m.bind(f, &value);
                m.push(frame);
                m.goto(operand);
            }
            Some((site, &Code::Call { f })) => {
                let callees = m.lookup(f).cloned().unwrap_or_default();
                m.msum(callees, |m, callee| {
                    let (_, param, body) = lambda(&callee);
                    m.enter(site, callee);
                    m.bind(param, &value);
                    m.goto(body);
                });
            }
            Some(_) => unreachable!("only frames are pushed"),
            None => {
                results.extend(value.iter().map(|closure| lambda(closure).0));
                m.end(End::Final);
            }
        });
    }
}

/// A labelled term.
pub struct Labelled(pub Syntax<Code>, pub Label);

impl Labelled {
    /// `None` if the term has a free variable.
    pub fn new(term: &Term) -> Option<Self> {
        let mut resolver = Resolver::default();
        label(term, &mut resolver).ok().map(|entry| Labelled(resolver.finish(), entry))
    }

    /// The machine at the start of the term, for a runner to solve.
    pub fn problem(&self) -> SmallStep<'_, Cesk<'_>> {
        let Labelled(syntax, entry) = self;
        SmallStep::new(Cesk { syntax, results: BTreeSet::new() }, syntax.scopes(), *entry)
    }

    /// The lambdas that the term can evaluate to, on any stack.
    pub fn run<'p, I>(
        &'p self,
        runner: impl Solves<SmallStep<'p, Cesk<'p>>, I>,
    ) -> Outcome<BTreeSet<char>> {
        Stopped::map(runner.fixpoint(self.problem()), |fixpoint| fixpoint.into_language().results)
    }
}
