//! The built-in functions on lists. Each use becomes a metafunction of its own, so it has its own
//! addresses, and an analysis takes it round a cyclic list as it does any other.

use aam_domains::Operation;

use super::Checker;
use super::clause::PathKey;
use crate::error::Span;
use crate::rule::{Body, Builtin, Call, Clause, Expr, Function, Pattern, Shape};
use crate::term::{Head, MAX_LENGTH, Term};

const FIRST: Expr = Expr::Slot(0);
const REST: Expr = Expr::Slot(1);
const OTHER: Expr = Expr::Slot(2);

impl Checker {
    pub(super) fn cons(&mut self, first: Expr, rest: Expr) -> Expr {
        Expr::Build(Head::CONS, self.sites(2 * (usize::from(MAX_LENGTH) + 1)), [first, rest].into())
    }

    pub(super) fn append(&mut self, front: Expr, back: Expr, span: Span) -> Expr {
        self.fold("append", [front, back], span, |this, recur| this.cons(FIRST, recur(OTHER)))
    }

    pub(super) fn reverse(&mut self, list: Expr, span: Span) -> Expr {
        let args = [list, Expr::Literal(Term::NIL)];
        self.fold("reverse", args, span, |this, recur| recur(this.cons(FIRST, OTHER)))
    }

    pub(super) fn length(&mut self, list: Expr, span: Span) -> Expr {
        let [zero, one] = [0, 1].map(|n| Expr::Literal(Term::Integer(n)));
        self.fold("length", [list, zero], span, |this, recur| {
            let add = Builtin::Arithmetic(Operation::Add);
            recur(Expr::Builtin(add, this.sites(1), [OTHER, one].into(), span))
        })
    }

    /// A call of `f`, where `(f () other)` is `other`, and `(f (first rest ...) other)` is what `step`
    /// gives. Its `recur` calls `f` on the rest.
    fn fold(
        &mut self,
        name: &str,
        args: [Expr; 2],
        span: Span,
        step: impl FnOnce(&mut Self, &dyn Fn(Expr) -> Expr) -> Expr,
    ) -> Expr {
        let function = self.functions.len() as u32;
        let call = |args: [Expr; 2]| Expr::Call(Call { function, args: args.into(), span });
        let result = step(self, &|other| call([REST, other]));
        let [list, other] = [0, 1].map(|index| self.path(PathKey::Argument(index)));
        let fields = [0, 1].map(|index| self.path(PathKey::Field(list, Head::CONS, index)));
        let pattern = |shape, path| Pattern { shape, path, span };
        let clause = |shape, result| Clause {
            patterns: [pattern(shape, list), pattern(Shape::Bind, other)].into(),
            conditions: [].into(),
            result,
        };
        let cons = Shape::Node(Head::CONS, fields.map(|path| pattern(Shape::Bind, path)).into());
        let clauses = vec![clause(Shape::Literal(Term::NIL), Expr::Slot(0)), clause(cons, result)];
        let body = Body::Clauses(clauses);
        self.functions.push(Function { name: name.to_owned(), body, is_recursive: true });
        call(args)
    }
}
