//! Expressions, each converted for what becomes of its value.

use aam_cps::{Atom, Block, Call, Kont, Op, Origin, Stmt};
use aam_machine::Binding;
use aam_monads::Label;
use aam_primitives::Literal;

use super::emit::Emitter;
use super::{deeper, expr};
use crate::tree::{Author, Expr, ExprId};

/// A way out of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// Passes the value on.
    Pass(Kont),
    /// Drops the value, and goes to a block.
    Jump(Label),
}

/// Where an expression goes if its value is true, and where if it is `#f`.
#[derive(Clone, Copy)]
pub(super) struct Target {
    yes: Exit,
    no: Exit,
}

impl Target {
    pub fn pass(kont: Kont) -> Target {
        Target { yes: Exit::Pass(kont), no: Exit::Pass(kont) }
    }

    fn test(yes: Label, no: Label) -> Target {
        Target { yes: Exit::Jump(yes), no: Exit::Jump(no) }
    }

    /// The continuation, if the value makes no difference to where it goes.
    fn kont(self) -> Option<Kont> {
        (self.yes == self.no).then_some(match self.yes {
            Exit::Pass(kont) => kont,
            Exit::Jump(block) => Kont::Block(block),
        })
    }

    fn exit_for(self, literal: &Literal) -> Exit {
        if *literal == Literal::Bool(false) { self.no } else { self.yes }
    }
}

impl Emitter<'_> {
    /// Evaluates an expression to an atom.
    pub(super) fn value(&mut self, id: ExprId) -> Atom {
        match self.operation(id, |this| Some(this.temporary(Binding::Local))) {
            Op::Atom(atom) => atom,
            op => self.named(op),
        }
    }

    /// Evaluates an expression for its effects.
    pub(super) fn effect(&mut self, id: ExprId) {
        match self.operation(id, |_| None) {
            Op::Atom(_) => {}
            op => self.push(Stmt::Let(None, op)),
        }
    }

    /// Evaluates an expression, and binds a local variable to its value.
    pub(super) fn bind(&mut self, variable: Label, id: ExprId) {
        match self.operation(id, |_| Some(variable)) {
            Op::Atom(Atom::Var(bound, _)) if bound == variable => {}
            op => self.push(Stmt::Let(Some(variable), op)),
        }
    }

    /// Emits all of an expression but a last operation, which gives its value. If the expression
    /// ends its block, the next block gets the value in the variable that `param` chooses.
    pub(super) fn operation(
        &mut self,
        id: ExprId,
        param: impl FnOnce(&mut Self) -> Option<Label>,
    ) -> Op {
        deeper(|| {
            let id = self.prefix(id);
            if !self.ends_block(id) {
                return self.straight(id);
            }
            let (next, param) = (self.builder.reserve(), param(self));
            match param {
                Some(_) => self.flow(id, Target::pass(Kont::Block(next))),
                None => self.flow(id, Target::test(next, next)),
            }
            self.open(next, param);
            Op::Atom(param.map_or(self.nothing, Atom::from))
        })
    }

    /// Emits the bindings and effects at the front of an expression, and returns the rest.
    fn prefix(&mut self, mut id: ExprId) -> ExprId {
        loop {
            id = match expr(self.tree, id) {
                Expr::Seq(parts) => {
                    let (last, before) = parts.split_last().expect("a sequence is not empty");
                    before.iter().for_each(|&part| self.effect(part));
                    *last
                }
                Expr::Let(bindings, body) => {
                    for &(variable, value) in bindings {
                        let variable = self.variable(variable);
                        self.bind(variable, value);
                    }
                    *body
                }
                Expr::Letrec(entries, body) => {
                    self.letrec(id, entries);
                    *body
                }
                _ => return id,
            }
        }
    }

    fn ends_block(&self, id: ExprId) -> bool {
        match *expr(self.tree, id) {
            Expr::Call(operator, _) => self.survey.primitive(self.tree, operator).is_none(),
            Expr::If(..) | Expr::Or(_) | Expr::Apply(..) => true,
            Expr::Capture(..) | Expr::Throw(..) | Expr::Unbound(_) => true,
            _ => false,
        }
    }

    /// Converts an expression that has no prefix and does not end its block.
    fn straight(&mut self, id: ExprId) -> Op {
        Op::Atom(match *expr(self.tree, id) {
            Expr::Literal(ref literal) => self.literal(literal.clone(), id),
            Expr::Quote(_) => self.quotes[&id].into(),
            Expr::Ref(variable) => self.defined(id, variable).into(),
            Expr::Set(variable, value) | Expr::Define(variable, value) => {
                let value = self.value(value);
                let variable = self.defined(id, variable);
                self.push(Stmt::Set(variable, value));
                self.literal(Literal::Unspecified, id)
            }
            Expr::Lambda(..) => Atom::Lam(self.lambda(id)),
            Expr::Library(name, copy) => self.library_copy(name, copy, true),
            Expr::Call(operator, ref operands) => {
                return self.primitive_call(id, operator, operands);
            }
            _ => unreachable!("the expression has a prefix, or ends its block"),
        })
    }

    /// Evaluates an expression and goes where the target says, which closes the open block.
    pub(super) fn flow(&mut self, id: ExprId, target: Target) {
        deeper(|| {
            let id = self.prefix(id);
            match (expr(self.tree, id), target.kont()) {
                (&Expr::If(test, yes, no), _) => self.conditional(id, test, [yes, no], target),
                (Expr::Or(operands), _) => self.alternatives(id, operands, target),
                (&Expr::Unbound(name), _) => {
                    let site = self.site(id, Origin::Form);
                    self.close(Call::Unbound(site, name));
                }
                (&Expr::Throw(kont, value), _) => {
                    let (value, kont) = (self.value(value), self.variable(kont));
                    self.progress.at_start = false;
                    self.close(Call::Throw(kont, value));
                }
                (&Expr::Capture(variable, body), Some(kont)) => {
                    let variable = self.variable_bound(variable, Binding::Assigned);
                    self.push(Stmt::Capture(variable, kont));
                    self.flow(body, target);
                }
                (_, Some(kont)) if self.ends_block(id) => self.application(id, kont),
                _ => self.leaf(id, target),
            }
        })
    }

    fn conditional(&mut self, id: ExprId, test: ExprId, arms: [ExprId; 2], target: Target) {
        // An arm that is a constant needs no block if its value is dropped.
        let shortcuts = arms.map(|arm| match expr(self.tree, arm) {
            Expr::Literal(literal) => match target.exit_for(literal) {
                Exit::Jump(block) => Some(block),
                Exit::Pass(_) => None,
            },
            _ => None,
        });
        let blocks = shortcuts.map(|shortcut| shortcut.unwrap_or_else(|| self.builder.reserve()));
        self.note_fork(id, blocks);
        self.flow(test, Target::test(blocks[0], blocks[1]));
        for side in (0..2).filter(|&side| shortcuts[side].is_none()) {
            self.open(blocks[side], None);
            self.progress.branches += 1;
            self.flow(arms[side], target);
            self.progress.branches -= 1;
        }
    }

    fn alternatives(&mut self, id: ExprId, operands: &[ExprId], target: Target) {
        let (last, before) = operands.split_last().expect("an `or` is not empty");
        let branches = self.progress.branches;
        for &operand in before {
            let next = self.builder.reserve();
            self.note_fork(id, [next; 2]);
            self.flow(operand, Target { no: Exit::Jump(next), ..target });
            self.open(next, None);
            self.progress.branches = branches + 1;
        }
        self.flow(*last, target);
        self.progress.branches = branches;
    }

    fn note_fork(&mut self, id: ExprId, blocks: [Label; 2]) {
        let node = &self.tree.nodes[id.0 as usize];
        if matches!(node.author, Author::User | Author::Form) {
            self.builder.fork(node.span, blocks);
        }
    }

    /// Leaves by the target, after an expression that does not choose its own way out.
    fn leaf(&mut self, id: ExprId, target: Target) {
        if let (Exit::Jump(yes), Exit::Jump(no)) = (target.yes, target.no) {
            if yes == no {
                self.effect(id);
                return self.jump(yes);
            }
            if let Some(operand) = self.negated(id) {
                return self.flow(operand, Target::test(no, yes));
            }
        }
        let value = self.value(id);
        let exit = match value {
            Atom::Lit(literal) => {
                target.exit_for(&self.builder.program().literals()[literal.0 as usize])
            }
            Atom::Var(..) if target.yes != target.no => {
                let [yes, no] = [target.yes, target.no].map(|exit| self.exit_block(exit, value));
                return self.close(Call::If(value, yes, no));
            }
            Atom::Var(..) | Atom::Lam(_) => target.yes,
        };
        match exit {
            Exit::Pass(kont) => self.close(Call::Ret(kont, value)),
            Exit::Jump(block) => self.jump(block),
        }
    }

    fn exit_block(&mut self, exit: Exit, value: Atom) -> Label {
        match exit {
            Exit::Jump(block) => block,
            Exit::Pass(kont) => {
                let (label, call) = (self.builder.reserve(), Call::Ret(kont, value));
                self.builder.define_block(label, Block { param: None, stmts: Vec::new(), call });
                label
            }
        }
    }
}
