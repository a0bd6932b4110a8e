//! The built-in functions, and their sorts.

use aam_domains::{Comparison, Operation};

use super::Checker;
use super::template::{Typed, check_arity};
use crate::error::{Result, Span};
use crate::grammar::{Part, SortId};
use crate::rule::{Builtin, Expr};
use crate::sexp::Sexp;
use crate::term::{Head, Place, Term, Terms};

const ARITHMETIC: [(&str, Operation); 8] = [
    ("+", Operation::Add),
    ("-", Operation::Subtract),
    ("*", Operation::Multiply),
    ("quotient", Operation::Quotient),
    ("remainder", Operation::Remainder),
    ("modulo", Operation::Modulo),
    ("min", Operation::Min),
    ("max", Operation::Max),
];

const COMPARISONS: [(&str, Comparison); 4] = [
    ("<", Comparison::Less),
    ("<=", Comparison::LessOrEqual),
    (">", Comparison::Greater),
    (">=", Comparison::GreaterOrEqual),
];

/// The other built-in functions, each with its number of arguments, if that is fixed.
const OTHERS: [(&str, Option<usize>); 22] = [
    ("=", Some(2)),
    ("!=", Some(2)),
    ("not", Some(1)),
    ("and", Some(2)),
    ("or", Some(2)),
    ("if", Some(3)),
    ("length", Some(1)),
    ("reverse", Some(1)),
    ("new", Some(1)),
    ("lookup", Some(1)),
    ("weaken", Some(1)),
    ("refers?", Some(2)),
    ("map-of", Some(0)),
    ("get", Some(2)),
    ("has?", Some(2)),
    ("put", Some(3)),
    ("remove", Some(2)),
    ("set-of", None),
    ("union", Some(2)),
    ("member?", Some(2)),
    ("empty?", Some(1)),
    ("union-map", None),
];

fn arities<'a>() -> impl Iterator<Item = (&'a str, Option<usize>)> {
    let binary = ARITHMETIC.map(|it| it.0).into_iter().chain(COMPARISONS.map(|it| it.0));
    binary.map(|name| (name, Some(2))).chain(OTHERS)
}

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    arities().map(|it| it.0)
}

fn branch(test: Expr, yes: Expr, no: Expr) -> Expr {
    Expr::If(Box::new([test, yes, no]))
}

fn truth(truth: bool) -> Expr {
    Expr::Literal(Term::boolean(truth))
}

impl Checker {
    fn apply(&mut self, builtin: Builtin, args: impl Into<Box<[Expr]>>, span: Span) -> Expr {
        Expr::Builtin(builtin, self.sites(1), args.into(), span)
    }

    /// A call whose first item is a word.
    pub(super) fn builtin(&mut self, call: &Sexp, hint: Option<SortId>) -> Result<Typed> {
        let usage = || call.span.error("expected a call of a built-in");
        let (span, (name, args)) = (call.span, call.form().ok_or_else(usage)?);
        let Some((_, arity)) = arities().find(|it| it.0 == name) else {
            let head = call.list().map_or(span, |items| items[0].span);
            return Err(self.unknown(head, "constructor or metafunction", name));
        };
        check_arity(span, name, arity.unwrap_or(args.len()), args.len())?;
        let arithmetic = ARITHMETIC.iter().find(|it| it.0 == name);
        let arithmetic = arithmetic.map(|it| (Builtin::Arithmetic(it.1), SortId::INTEGER));
        let comparison = COMPARISONS.iter().find(|it| it.0 == name);
        let comparison = comparison.map(|it| (Builtin::Comparison(it.1), SortId::BOOLEAN));
        if let Some((builtin, sort)) = arithmetic.or(comparison) {
            let args = args.iter().map(|arg| self.template_of(arg, SortId::INTEGER));
            let args = args.collect::<Result<Vec<_>>>()?;
            return Ok((self.apply(builtin, args, span), sort));
        }
        match name {
            "=" | "!=" | "not" | "and" | "or" => {
                Ok((self.test(name, args, span)?, SortId::BOOLEAN))
            }
            "if" => {
                let test = self.template_of(&args[0], SortId::BOOLEAN)?;
                let (yes, no) = (self.template(&args[1], hint)?, self.template(&args[2], hint)?);
                Ok((branch(test, yes.0, no.0), self.grammar.union(yes.1, no.1, span)?))
            }
            "length" | "reverse" => {
                let (list, element) = self.container(&args[0], Part::Element)?;
                Ok(match name {
                    "length" => (self.length(list, span), SortId::INTEGER),
                    _ => (
                        self.reverse(list, span),
                        self.grammar.container(Part::Element, element, span),
                    ),
                })
            }
            "new" | "lookup" | "weaken" | "refers?" => self.on_addresses(name, args, span, hint),
            "map-of" | "get" | "has?" | "put" | "remove" => self.on_maps(name, args, span, hint),
            _ => self.on_sets(name, args, span, hint),
        }
    }

    fn test(&mut self, name: &str, args: &[Sexp], span: Span) -> Result<Expr> {
        if let "=" | "!=" = name {
            let (left, sort) = self.template(&args[0], None)?;
            let right = self.comparable(&args[1], sort)?;
            let equal = self.apply(Builtin::Equal, [left, right], span);
            return Ok(if name == "=" { equal } else { branch(equal, truth(false), truth(true)) });
        }
        let first = self.template_of(&args[0], SortId::BOOLEAN)?;
        Ok(match name {
            "not" => branch(first, truth(false), truth(true)),
            "and" => branch(first, self.template_of(&args[1], SortId::BOOLEAN)?, truth(false)),
            _ => branch(first, truth(true), self.template_of(&args[1], SortId::BOOLEAN)?),
        })
    }

    /// A template that is to be compared with terms of a sort.
    fn comparable(&mut self, sexp: &Sexp, other: SortId) -> Result<Expr> {
        let (expr, sort) = self.template(sexp, Some(other))?;
        if !self.grammar.overlap(sort, other) {
            return Err(self.ruled_out(sexp, other));
        }
        self.check_comparable(sexp, sort).map(|()| expr)
    }

    /// A template for a part of a new container, whose sort the hint may give.
    fn content(&mut self, sexp: &Sexp, hint: Option<SortId>, part: Part) -> Result<Typed> {
        match hint.and_then(|hint| self.grammar[hint].part(part)) {
            Some(sort) => Ok((self.template_of(sexp, sort)?, sort)),
            None => self.template(sexp, None),
        }
    }

    fn on_addresses(
        &mut self,
        name: &str,
        args: &[Sexp],
        span: Span,
        hint: Option<SortId>,
    ) -> Result<Typed> {
        Ok(match name {
            "new" => {
                let (value, sort) = self.content(&args[0], hint, Part::Content)?;
                self.scope.has_effects = true;
                (
                    self.apply(Builtin::New, [value], span),
                    self.grammar.container(Part::Content, sort, span),
                )
            }
            "refers?" => {
                let weak = self.template_of(&args[0], SortId::WEAK)?;
                let address = self.container(&args[1], Part::Content)?.0;
                (self.apply(Builtin::Refers, [weak, address], span), SortId::BOOLEAN)
            }
            _ => {
                let (address, content) = self.container(&args[0], Part::Content)?;
                let is_lookup = name == "lookup";
                let (builtin, sort) = if is_lookup {
                    (Builtin::Lookup, content)
                } else {
                    (Builtin::Weak, SortId::WEAK)
                };
                (self.apply(builtin, [address], span), sort)
            }
        })
    }

    fn on_maps(
        &mut self,
        name: &str,
        args: &[Sexp],
        span: Span,
        hint: Option<SortId>,
    ) -> Result<Typed> {
        let hint = hint.filter(|&hint| self.grammar[hint].part(Part::Key).is_some());
        if name == "map-of" {
            let empty = Term::node(Head::MAP, Place::NONE, Terms::new());
            return Ok((Expr::Literal(empty), self.grammar.simple("(map-of)", span, &[Head::MAP])));
        }
        let (map, sort) =
            self.template(&args[0], hint.filter(|_| matches!(name, "put" | "remove")))?;
        if name == "put" {
            let (key, keys) = self.content(&args[1], hint.or(Some(sort)), Part::Key)?;
            let (value, values) = self.content(&args[2], hint.or(Some(sort)), Part::Value)?;
            let result = self.grammar.map(keys, values, span);
            self.grammar.check_keys(result)?;
            if !self.grammar.is_within(sort, result) {
                return Err(self.mismatch(&args[0], sort, result));
            }
            return Ok((self.apply(Builtin::Put, [map, key, value], span), result));
        }
        let key = self.template_of(&args[1], self.part_of(&args[0], sort, Part::Key)?)?;
        let (builtin, result) = match name {
            "get" => (Builtin::Get, self.part_of(&args[0], sort, Part::Value)?),
            "has?" => (Builtin::Has, SortId::BOOLEAN),
            _ => (Builtin::Remove, sort),
        };
        Ok((self.apply(builtin, [map, key], span), result))
    }

    /// A template that gives a set, perhaps the empty one, which has no sort of members.
    fn set(&mut self, sexp: &Sexp, hint: Option<SortId>) -> Result<Typed> {
        let (expr, sort) = self.template(sexp, hint)?;
        if self.grammar[sort].heads.iter().any(|&head| head != Head::SET) {
            self.part_of(sexp, sort, Part::Member)?;
        }
        Ok((expr, sort))
    }

    fn on_sets(
        &mut self,
        name: &str,
        args: &[Sexp],
        span: Span,
        hint: Option<SortId>,
    ) -> Result<Typed> {
        Ok(match name {
            "set-of" => {
                let (mut members, mut all) = (Vec::new(), None);
                for arg in args {
                    let (member, sort) = self.content(arg, hint, Part::Member)?;
                    all = Some(self.grammar.union(all.unwrap_or(sort), sort, span)?);
                    members.push(member);
                }
                let sort = match all {
                    Some(all) => self.grammar.container(Part::Member, all, span),
                    None => self.grammar.simple("(set-of)", span, &[Head::SET]),
                };
                (self.apply(Builtin::Set, members, span), sort)
            }
            "union" => {
                let (a, b) = (self.set(&args[0], hint)?, self.set(&args[1], hint)?);
                (self.apply(Builtin::Union, [a.0, b.0], span), self.grammar.union(a.1, b.1, span)?)
            }
            "member?" => {
                let (set, members) = self.container(&args[1], Part::Member)?;
                let args = [self.comparable(&args[0], members)?, set];
                (self.apply(Builtin::Member, args, span), SortId::BOOLEAN)
            }
            "empty?" => {
                let set = self.set(&args[0], None)?.0;
                (self.apply(Builtin::IsEmpty, [set], span), SortId::BOOLEAN)
            }
            _ => return self.union_map(args, span),
        })
    }

    fn union_map(&mut self, args: &[Sexp], span: Span) -> Result<Typed> {
        let [name, set, ..] = args else {
            return Err(super::expected(span, "(union-map METAFUNCTION SET ARGUMENT ...)"));
        };
        let word = name.to_string();
        let Some((function, _, signature)) = self.signatures.get_full(&word) else {
            return Err(self.unknown(name.span, "metafunction", &word));
        };
        if signature.has_effects {
            let message = format!("`{word}` may make or update an address, and a set has no order");
            return Err(name.span.error(message));
        }
        let (first, result) = (signature.parameters.first().copied(), signature.result);
        check_arity(span, &word, signature.parameters.len(), args.len() - 1)?;
        self.part_of(name, result, Part::Member)?;
        let sets = self.grammar.container(Part::Member, first.expect("it takes the set"), span);
        let set = self.template_of(set, sets)?;
        let (call, sort) = self.call(function, &args[1..], span, Some(set))?;
        Ok((Expr::UnionMap(call), sort))
    }
}
