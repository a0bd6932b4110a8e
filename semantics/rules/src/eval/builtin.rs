//! The built-in and the external functions.

use aam_domains::Truths;

use super::{EvalResult, Evaluator, Fail, Frame};
use crate::error::Span;
use crate::external::{Atom, HostFunction};
use crate::grammar::{Form, SortId};
use crate::integers::{Integers, Number, Precision};
use crate::packed::Packed;
use crate::rule::{Builtin, Site};
use crate::term::{Head, Place, Term, Terms};

/// Rules do work for a weak reference until it is cleared, so making one brings the interpreter's next
/// collection nearer, as so many bytes would.
const WEAK_COST: usize = 128 << 10;

impl Evaluator<'_> {
    /// The checker has made sure of the number of the arguments, and of their sorts.
    #[inline(never)]
    pub(super) fn builtin(
        &mut self,
        frame: &Frame,
        builtin: Builtin,
        site: Site,
        args: Terms,
        span: Span,
    ) -> EvalResult<Term> {
        let arg = |index: usize| args[index].clone();
        let truth = match builtin {
            Builtin::Arithmetic(operation) => {
                let (a, b) = (self.number(arg(0))?, self.number(arg(1))?);
                let (result, may_fail) = self.scratch.precision.apply(operation, a, b);
                return match result {
                    Some(result) if !may_fail || self.scratch.oracle.flip()? => Ok(result.into()),
                    _ if may_fail => {
                        Err(self.stuck(span, |it| format!("`{}` divides by zero", it.quote(span))))
                    }
                    _ => Err(self.stop(span, "an integer passes the limit of 64 bits".to_owned())),
                };
            }
            Builtin::Comparison(comparison) => {
                let truths = self.number(arg(0))?.compare(comparison, self.number(arg(1))?);
                self.decide(truths)?
            }
            Builtin::Equal => self.equal(&args[0], &args[1])?,
            Builtin::New => {
                let cell = self.cell_for(arg(0));
                return Ok(Term::Address(Packed::new(self.allocate(frame, site, cell), ())));
            }
            // The cell is read now, since a later update may replace what it holds.
            Builtin::Lookup => return self.address(arg(0)).and_then(|addr| self.read(addr)),
            Builtin::Weak => {
                self.memory.charge(WEAK_COST);
                return Ok(Term::Weak(Packed::new(self.address(arg(0))?, true)));
            }
            Builtin::Refers => {
                let truths = match (self.force(arg(0))?, self.address(arg(1))?) {
                    (Term::Weak(it), addr) if it.second() => self.are_one(it.first(), addr),
                    _ => Truths::of(false),
                };
                self.decide(truths)?
            }
            Builtin::Get | Builtin::Has | Builtin::Put | Builtin::Remove => {
                return self.on_map(frame, builtin, site, args, span);
            }
            Builtin::Set => {
                let mut members = Terms::new();
                for member in args {
                    let member = self.force(member)?.unplaced();
                    members.push(self.position(frame, site, false, member));
                }
                return Ok(Term::set(members));
            }
            Builtin::Union => {
                let mut members = self.members(arg(0))?;
                members.extend(self.members(arg(1))?);
                return Ok(Term::set(members));
            }
            Builtin::Member => {
                let members = self.members(arg(1))?;
                let mut answers = members.iter().map(|member| self.equal(&args[0], member));
                answers.find(|answer| *answer != Ok(false)).unwrap_or(Ok(false))?
            }
            Builtin::IsEmpty => self.members(arg(0))?.is_empty(),
        };
        Ok(Term::boolean(truth))
    }

    fn number(&mut self, term: Term) -> EvalResult<Number> {
        self.force(term)?.number().ok_or(Fail::Impossible)
    }

    pub(super) fn members(&mut self, set: Term) -> EvalResult<Terms> {
        let set = self.force(set)?;
        let members = self.code.fields(&set);
        self.charge(Span::default(), members.len())?;
        Ok(members.iter().cloned().collect())
    }

    fn on_map(
        &mut self,
        frame: &Frame,
        builtin: Builtin,
        site: Site,
        args: Terms,
        span: Span,
    ) -> EvalResult<Term> {
        let (map, key) = (self.force(args[0].clone())?, self.force(args[1].clone())?.unplaced());
        let fields = self.code.fields(&map);
        let found = fields.as_chunks::<2>().0.binary_search_by(|[it, _]| it.cmp(&key));
        let (before, after) = match found {
            Ok(index) => (&fields[..2 * index], &fields[2 * index + 2..]),
            Err(index) => fields.split_at(2 * index),
        };
        let entry = match (builtin, found) {
            (Builtin::Has, _) => return Ok(Term::boolean(found.is_ok())),
            (Builtin::Get, Ok(index)) => return Ok(fields[2 * index + 1].clone()),
            (Builtin::Get, _) => {
                return Err(self.stuck(span, |it| {
                    format!("`{}` finds no key `{}`", it.quote(span), it.brief(&key))
                }));
            }
            (Builtin::Put, _) => {
                let is_stored = !self.is_inline(&args[2]);
                Some([key, self.position(frame, site, is_stored, args[2].clone())])
            }
            _ => None,
        };
        self.charge(span, fields.len())?;
        let mut fields = Terms::with_capacity(before.len() + 2 + after.len());
        fields.extend(
            before.iter().cloned().chain(entry.into_iter().flatten()).chain(after.iter().cloned()),
        );
        self.memory.charge(size_of_val(&fields[..]));
        Ok(Term::node(Head::MAP, Place::NONE, fields))
    }

    #[inline(never)]
    pub(super) fn external(
        &mut self,
        name: &str,
        host: &HostFunction,
        sort: SortId,
        args: Terms,
        span: Span,
    ) -> EvalResult<Term> {
        let mut atoms = Vec::new();
        for arg in &args {
            atoms.push(match self.force(arg.clone())? {
                Term::Integer(n) => Atom::Integer(n),
                Term::Integers(_) => Atom::AnyInteger,
                Term::Symbol(it) => Atom::Symbol(it.first().as_str()),
                Term::External(value) => Atom::External(value.1.clone()),
                other => Atom::Boolean(other == Term::boolean(true)),
            });
        }
        let mut results = host(&atoms);
        // The results mean nothing if the budget has stopped the function.
        self.charge(span, results.len())?;
        if results.is_empty() {
            results.push(None);
        }
        let Some(result) = results.swap_remove(self.scratch.oracle.choose(results.len())?) else {
            return Err(self.stuck(span, |it| {
                format!("`{name}` is undefined on `{}`", it.show_call(name, &args))
            }));
        };
        let grammar = &self.definition.grammar;
        let term = self.term_for(result, sort);
        term.filter(|term| term.head().is_some_and(|head| grammar[sort].has(head))).ok_or_else(
            || {
                self.stop(
                    span,
                    format!("the result of `{name}` is not one term of `{}`", grammar[sort].name),
                )
            },
        )
    }

    /// What is kept of the result of an external function.
    fn term_for(&self, atom: Atom, sort: SortId) -> Option<Term> {
        let (grammar, precision) = (&self.definition.grammar, self.scratch.precision);
        let is_exact = precision == Precision::Exact;
        match atom {
            Atom::Integer(n) => precision.keep(n.into()).map(Term::from),
            Atom::AnyInteger => (!is_exact).then_some(Term::Integers(Integers::any())),
            Atom::Boolean(truth) => Some(Term::boolean(truth)),
            Atom::Symbol(name) => Some(Term::symbol(name, Place::NONE)),
            Atom::External(value) if is_exact && !value.is_exact() => None,
            Atom::External(value) => {
                let is_its = |head: &&Head| matches!(grammar[**head].form, Form::Domain(it) if it.id == value.domain());
                let head = *grammar[sort].heads.iter().find(is_its)?;
                Some(Term::external((head, if is_exact { value } else { value.approximated() })))
            }
        }
    }
}
