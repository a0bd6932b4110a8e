//! CPS programs written in Rust.

use std::cell::{Cell, RefCell};

use aam_datum::{Data, Source, Span};
use aam_machine::Binding;
use aam_monads::Label;
use aam_primitives::{Builtin, Literal, Prim};

use crate::{
    Atom, Block, Builder, Call, Clause, Kont, Lambda, Op, Origin, Program, Site, Stmt, Variable,
};

/// The forms of a CPS program, for [`Program::build`]. A variable of the program is a variable of
/// a Rust closure; its name is for reports.
///
/// Use an atom only inside the closure that made or received it, and return each [`Call`] from the
/// closure that made it.
#[derive(Debug)]
pub struct Forms {
    builder: RefCell<Builder>,
    /// The statements of the innermost block so far.
    stmts: RefCell<Vec<Stmt>>,
    places: Cell<u32>,
}

impl Program {
    /// The program whose first block is `body`. It has no text: its spans only number its forms.
    ///
    /// ```
    /// # use aam_cps::Program;
    /// let program = Program::build(|b| {
    ///     let next = b.lambda(["n"], |[n]| b.ret(b.prim("+", [n, b.int(1)])));
    ///     b.call(next, [b.int(41)], "answer", |answer| b.halt(answer))
    /// });
    /// assert_eq!(program.lambdas().count(), 1);
    /// ```
    pub fn build(body: impl FnOnce(&Forms) -> Call) -> Program {
        let builder = Builder::new(vec![Source::new("<built>", "")], Data::default(), Vec::new());
        let forms = Forms { builder: builder.into(), stmts: <_>::default(), places: 0.into() };
        let entry = forms.block(None, || body(&forms));
        forms.builder.into_inner().finish(entry)
    }
}

impl Forms {
    /// A constant.
    pub fn literal(&self, literal: Literal) -> Atom {
        self.builder.borrow_mut().literal(literal)
    }

    /// An exact integer.
    pub fn int(&self, value: i64) -> Atom {
        self.literal(Literal::Number(value.into()))
    }

    /// `#t` or `#f`.
    pub fn bool(&self, value: bool) -> Atom {
        self.literal(Literal::Bool(value))
    }

    /// The result of a primitive, by its name in Scheme. Panics if there is no such primitive.
    pub fn prim<const N: usize>(&self, name: &str, args: [Atom; N]) -> Atom {
        let prim = Builtin::named(name).unwrap_or_else(|| panic!("`{name}` is no primitive"));
        let result = Variable { name: "t".into(), spans: Vec::new() };
        let result = self.builder.borrow_mut().variable(result, Binding::Local);
        let op = Op::Prim(self.site(Origin::Form), Prim::Builtin(prim), args.into());
        self.stmts.borrow_mut().push(Stmt::Let(Some(result), op));
        result.into()
    }

    /// A procedure with no name.
    pub fn lambda<const N: usize>(
        &self,
        params: [&str; N],
        body: impl FnOnce([Atom; N]) -> Call,
    ) -> Atom {
        Atom::Lam(self.procedure(None, params, body))
    }

    /// A procedure with a name. Its body gets the procedure itself, and then its parameters.
    pub fn define<const N: usize>(
        &self,
        name: &str,
        params: [&str; N],
        body: impl FnOnce(Atom, [Atom; N]) -> Call,
    ) -> Atom {
        let variable = self.variable(name, Binding::Assigned);
        let lambda = self.procedure(Some(name), params, |params| body(variable.into(), params));
        self.stmts.borrow_mut().push(Stmt::Fix([(variable, lambda)].into()));
        variable.into()
    }

    /// Goes on with `yes` unless the test is `#f`, and otherwise with `no`.
    pub fn branch(
        &self,
        test: Atom,
        yes: impl FnOnce() -> Call,
        no: impl FnOnce() -> Call,
    ) -> Call {
        Call::If(test, self.block(None, yes), self.block(None, no))
    }

    /// Calls a procedure, and goes on with its result in the variable `name`.
    pub fn call<const N: usize>(
        &self,
        f: Atom,
        args: [Atom; N],
        name: &str,
        then: impl FnOnce(Atom) -> Call,
    ) -> Call {
        let (site, result) = (self.site(Origin::Call), self.variable(name, Binding::Local));
        let kont = Kont::Block(self.block(Some(result), || then(result.into())));
        Call::App { site, f, args: args.into(), spread: None, kont }
    }

    /// Calls a procedure, and pushes nothing.
    pub fn tail_call<const N: usize>(&self, f: Atom, args: [Atom; N]) -> Call {
        let site = self.site(Origin::Call);
        Call::App { site, f, args: args.into(), spread: None, kont: Kont::Return }
    }

    /// Returns from the procedure.
    pub fn ret(&self, value: Atom) -> Call {
        Call::Ret(Kont::Return, value)
    }

    /// Ends the program.
    pub fn halt(&self, value: Atom) -> Call {
        Call::Halt(value)
    }

    fn span(&self) -> Span {
        let start = self.places.replace(self.places.get() + 1);
        Span { start, end: start, ..Span::default() }
    }

    fn site(&self, origin: Origin) -> Label {
        self.builder.borrow_mut().site(Site { span: self.span(), origin })
    }

    fn variable(&self, name: &str, binding: Binding) -> Label {
        let variable = Variable { name: name.into(), spans: vec![self.span()] };
        self.builder.borrow_mut().variable(variable, binding)
    }

    fn block(&self, param: Option<Label>, body: impl FnOnce() -> Call) -> Label {
        let label = self.builder.borrow_mut().reserve();
        let outer = self.stmts.take();
        let call = body();
        let block = Block { param, stmts: self.stmts.replace(outer), call };
        self.builder.borrow_mut().define_block(label, block);
        label
    }

    fn procedure<const N: usize>(
        &self,
        name: Option<&str>,
        params: [&str; N],
        body: impl FnOnce([Atom; N]) -> Call,
    ) -> Label {
        let (label, span) = (self.builder.borrow_mut().reserve(), Some(self.span()));
        let params = params.map(|name| self.variable(name, Binding::Local));
        let body = self.block(None, || body(params.map(Atom::from)));
        let clauses = [Clause { params: params.into(), rest: None, body }].into();
        let lambda = Lambda { name: name.map(Into::into), span, clauses };
        self.builder.borrow_mut().define_lambda(label, lambda);
        label
    }
}
