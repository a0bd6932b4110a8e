//! The examples of a file, and the terms that they share.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::check::{expected, forms};
use crate::ending::EndingKind;
use crate::error::{Result, Span, counted, deeper};
use crate::sexp::{Kind, MAX_NESTING, Sexp};

/// The most atoms and lists in all examples together, once their defined terms are written out.
const MAX_ITEMS: usize = 1_000_000;

pub(crate) struct Example {
    pub name: String,
    pub span: Span,
    pub program: Sexp,
    pub expectations: Vec<(Span, Expectation)>,
}

pub(crate) enum Expectation {
    /// The run ends in this way, with this value.
    Ends(EndingKind, Option<Sexp>),
    Diverges,
    Steps(u64),
    Events(Vec<Sexp>),
    /// The analysis finds no error and no stuck state.
    Verified,
}

/// The `define-term`s.
#[derive(Default)]
struct Terms<'s> {
    /// Each one's number, its parameters if it has a list of them, and its body.
    all: FxHashMap<&'s str, (usize, Option<&'s [Sexp]>, &'s Sexp)>,
    items: usize,
}

/// Where a term is written out.
#[derive(Clone, Copy)]
struct Context<'c> {
    /// A definition can use those before it alone.
    known: usize,
    arguments: &'c [(&'c Sexp, &'c Sexp)],
    caller: Option<&'c Context<'c>>,
}

impl<'s> Terms<'s> {
    fn define(&mut self, span: Span, items: &'s [Sexp]) -> Result<()> {
        let usage = || {
            expected(span, "(define-term NAME TERM)` or `(define-term (NAME PARAMETER ...) TERM)")
        };
        let [header, body] = items else { return Err(usage()) };
        let (name, parameters) = match (header.word(), header.form()) {
            (Some(name), _) => (name, None),
            (_, Some((name, all))) if all.iter().all(|it| it.word().is_some()) => (name, Some(all)),
            _ => return Err(usage()),
        };
        match self.all.insert(name, (self.all.len(), parameters, body)) {
            Some(_) => Err(header.span.error(format!("the term `{name}` is already defined"))),
            None => Ok(()),
        }
    }

    fn expand(&mut self, sexp: &Sexp, context: &Context, depth: usize) -> Result<Sexp> {
        self.items += 1;
        if self.items > MAX_ITEMS || depth > MAX_NESTING {
            let message = format!(
                "the examples pass the limits of {MAX_ITEMS} items and {MAX_NESTING} levels"
            );
            return Err(sexp.span.error(message).at_limit());
        }
        deeper(|| self.expand_once(sexp, context, depth))
    }

    fn expand_once(&mut self, sexp: &Sexp, context: &Context, depth: usize) -> Result<Sexp> {
        let argument = context.arguments.iter().find(|it| it.0.word() == sexp.word());
        if let Some((argument, caller)) = argument.zip(context.caller) {
            return self.expand(argument.1, caller, depth);
        }
        let (name, args) = sexp.form().map_or((sexp.word(), None), |it| (Some(it.0), Some(it.1)));
        let term = name.and_then(|name| self.all.get(name).copied());
        let term = term.filter(|it| it.0 < context.known && it.1.is_some() == args.is_some());
        match (term, sexp.list()) {
            (Some((known, parameters, body)), _) => {
                let (parameters, args) = (parameters.unwrap_or_default(), args.unwrap_or_default());
                if parameters.len() != args.len() {
                    let takes = counted(parameters.len(), "argument");
                    return Err(sexp.span.error(format!(
                        "this term takes {takes}, but here it has {}",
                        args.len()
                    )));
                }
                let arguments = &Vec::from_iter(parameters.iter().zip(args));
                self.items += arguments.len();
                self.expand(body, &Context { known, arguments, caller: Some(context) }, depth + 1)
            }
            (None, Some(items)) => {
                let items = items.iter().map(|item| self.expand(item, context, depth + 1));
                Ok(Sexp { span: sexp.span, kind: Kind::List(items.collect::<Result<Rc<_>>>()?) })
            }
            (None, None) => Ok(sexp.clone()),
        }
    }

    fn term(&mut self, sexp: &Sexp) -> Result<Sexp> {
        self.expand(sexp, &Context { known: usize::MAX, arguments: &[], caller: None }, 0)
    }

    fn expectation(&mut self, sexp: &Sexp) -> Result<Expectation> {
        Ok(match (sexp.word(), sexp.form()) {
            (Some("stuck"), _) => Expectation::Ends(EndingKind::Stuck, None),
            (Some("diverges"), _) => Expectation::Diverges,
            (Some("verified"), _) => Expectation::Verified,
            (_, Some(("result", [value]))) => {
                Expectation::Ends(EndingKind::Result, Some(self.term(value)?))
            }
            (_, Some(("error", [value]))) => {
                Expectation::Ends(EndingKind::Error, Some(self.term(value)?))
            }
            (_, Some(("steps", &[Sexp { kind: Kind::Integer(steps @ 0..), .. }]))) => {
                Expectation::Steps(steps as u64)
            }
            (_, Some(("events", events))) => Expectation::Events(events.to_vec()),
            _ => {
                let help = "write `(result TERM)`, `(error TERM)`, `stuck`, `diverges`, `(steps N)`, \
                            `(events TERM ...)` or `verified`";
                return Err(sexp
                    .span
                    .error(format!("{} is not an expectation", sexp.excerpt()))
                    .with_help(help));
            }
        })
    }
}

pub(crate) fn read(file: &[Sexp]) -> Result<Vec<Example>> {
    let (mut terms, mut examples) = (Terms::default(), Vec::new());
    forms(file, "define-term").try_for_each(|(span, items)| terms.define(span, items))?;
    let mut names = rustc_hash::FxHashSet::default();
    for (span, items) in forms(file, "example") {
        let usage = || expected(span, "(example NAME PROGRAM EXPECTATION ...)");
        let [name, program, expectations @ ..] = items else { return Err(usage()) };
        let (span, name) = (name.span, name.word().ok_or_else(usage)?.trim_matches('"'));
        if !names.insert(name) {
            return Err(span.error(format!("another example is named `{name}`")));
        }
        let program = terms.term(program)?;
        let expectations = expectations.iter().map(|it| Ok((it.span, terms.expectation(it)?)));
        examples.push(Example {
            name: name.to_owned(),
            span,
            program,
            expectations: expectations.collect::<Result<_>>()?,
        });
    }
    Ok(examples)
}
