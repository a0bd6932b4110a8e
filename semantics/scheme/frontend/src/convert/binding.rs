//! Definitions: the top level, and `letrec*`.

use aam_cps::{Atom, Call, Op, Origin, Stmt};
use aam_machine::Binding;
use aam_monads::Label;
use aam_primitives::Literal;

use super::emit::Emitter;
use super::expr;
use super::narrow::{Field, Outline, assigned_field};
use super::schedule::Step;
use crate::tree::{Author, Expr, ExprId, VarId};

/// The most statements of earlier forms that share a block with a form that does work. Those are
/// repeated whenever something that the form reads has grown.
const MOST_SHARED_STMTS: usize = 4;

impl Emitter<'_> {
    /// Emits the whole program.
    pub(super) fn program(&mut self) -> Outline {
        let (tree, survey) = (self.tree, self.survey);
        let entry = self.builder.reserve();
        self.open(entry, None);
        let mut quotes = survey.quotes.iter().peekable();
        let mut bound = vec![false; tree.variables.len()];
        let mut procedures = Vec::new();
        let mut result = None;
        for (index, &form) in tree.forms.iter().enumerate() {
            while let Some(&(_, quote)) = quotes.next_if(|&&(of, _)| of == index) {
                self.quote(quote);
            }
            if index == 0 {
                self.builtins(&mut bound);
            }
            let (variable, value) = match *expr(tree, form) {
                Expr::Define(variable, value) => (Some(variable), value),
                _ => (None, form),
            };
            if survey.is_loud(value) && self.block.stmts.len() > MOST_SHARED_STMTS {
                self.cut();
            }
            match variable {
                Some(id) if std::mem::replace(&mut bound[id.0 as usize], true) => {
                    self.assign(id, value);
                }
                Some(id) => procedures.extend(self.define(id, value)),
                None if index + 1 == tree.forms.len() => result = Some(self.value(value)),
                None => self.effect(value),
            }
            if tree.has_milestones {
                self.milestone(form, value);
            }
        }
        self.close(Call::Halt(result.unwrap_or(self.nothing)));
        if let Some(handler) = tree.handler {
            let handler = self.variable(handler);
            self.builder.handler(handler);
        }
        let mutable = tree.nodes.iter().filter_map(|node| match node.expr {
            Expr::Literal(Literal::Prim(prim)) => assigned_field(prim),
            _ => None,
        });
        let changing = std::mem::take(&mut self.changing);
        let by_unseen_code = [Field::Car, Field::Cdr].into_iter().filter(|_| tree.has_unseen_code);
        Outline { entry, procedures, changing, mutable: mutable.chain(by_unseen_code).collect() }
    }

    /// Notes the block that starts when a form of the user's has returned, if it may not.
    fn milestone(&mut self, form: ExprId, value: ExprId) {
        let node = &self.tree.nodes[form.0 as usize];
        let is_plain = matches!(
            expr(self.tree, value),
            Expr::Lambda(..) | Expr::Literal(_) | Expr::Quote(_) | Expr::Library(..)
        );
        if !is_plain && matches!(node.author, Author::User | Author::Form) {
            if !self.block.stmts.is_empty() {
                self.cut();
            }
            self.builder.milestone(node.span, self.block.label);
        }
    }

    fn quote(&mut self, id: ExprId) {
        if let Expr::Quote(datum) = *expr(self.tree, id) {
            let (global, site) = (self.temporary(Binding::Global), self.site(id, Origin::Form));
            self.push(Stmt::Let(Some(global), Op::Quote(site, datum)));
            self.quotes.insert(id, global);
        }
    }

    /// Binds the globals that may be used as built-ins before the program defines them.
    fn builtins(&mut self, bound: &mut [bool]) {
        for (id, variable) in (0..).map(VarId).zip(&self.tree.variables) {
            if let Some(builtin) = variable.builtin
                && self.survey.usage(id).starts_as_builtin
            {
                self.define(id, builtin);
                bound[id.0 as usize] = true;
            }
        }
    }

    /// Gives a global its first value. Returns the global and the value if that is a `lambda`.
    fn define(&mut self, id: VarId, value: ExprId) -> Option<(Label, Label)> {
        let global = self.variable(id);
        let op = self.operation(value, |this| Some(this.temporary(Binding::Local)));
        let procedure = match (&op, expr(self.tree, value)) {
            (&Op::Atom(Atom::Lam(lambda)), Expr::Lambda(..)) => Some((global, lambda)),
            _ => None,
        };
        self.push(Stmt::Let(Some(global), op));
        procedure
    }

    fn assign(&mut self, id: VarId, value: ExprId) {
        let (value, variable) = (self.value(value), self.variable(id));
        self.push(Stmt::Set(variable, value));
    }

    /// The variable that a `Ref` or a `Set` mentions, once it is known to hold something.
    pub(super) fn defined(&mut self, mention: ExprId, id: VarId) -> Label {
        let (variable, node) = (self.variable(id), &self.tree.nodes[mention.0 as usize]);
        if node.author == Author::User {
            self.builder.reference(variable, node.span);
        }
        if self.survey.is_premature(mention) {
            let site = self.site(mention, Origin::Form);
            self.push(Stmt::Defined(site, variable));
        }
        variable
    }

    /// Binds the variables of a `Letrec`.
    pub(super) fn letrec(&mut self, id: ExprId, entries: &[(Option<VarId>, ExprId)]) {
        let label = |this: &mut Self, at: usize| {
            this.variable(entries[at].0.expect("only a definition is declared or fixed"))
        };
        for step in &self.survey.plans[&id] {
            match *step {
                Step::Declare(at) => {
                    let variable = label(self, at);
                    self.push(Stmt::Declare(variable));
                }
                Step::Fix(ref group) => {
                    let bind = |&at: &usize| (label(self, at), self.lambda(entries[at].1));
                    let procedures = group.iter().map(bind).collect();
                    self.push(Stmt::Fix(procedures));
                }
                Step::Evaluate(at) => match entries[at] {
                    (None, value) => self.effect(value),
                    (Some(id), value) if self.survey.usage(id).declared => self.assign(id, value),
                    (Some(_), value) => {
                        let variable = label(self, at);
                        self.bind(variable, value);
                    }
                },
            }
        }
    }
}
