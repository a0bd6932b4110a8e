//! Making the nodes and variables of the tree.

use aam_datum::{Span, Symbol};
use aam_primitives::Literal;

use super::Expander;
use crate::tree::{Author, Clause, Expr, ExprId, Node, VarId, Variable};

impl Expander<'_> {
    /// A node for what the user wrote.
    pub(super) fn node(&mut self, expr: Expr, span: Span) -> ExprId {
        self.tree.nodes.push(Node { expr, span, author: Author::User });
        ExprId(self.tree.nodes.len() as u32 - 1)
    }

    /// A node that a derived form needs.
    pub(super) fn derived(&mut self, expr: Expr, span: Span) -> ExprId {
        let node = self.node(expr, span);
        self.node_mut(node).author = Author::Form;
        node
    }

    pub(super) fn node_mut(&mut self, node: ExprId) -> &mut Node {
        &mut self.tree.nodes[node.0 as usize]
    }

    pub(super) fn variable_mut(&mut self, variable: VarId) -> &mut Variable {
        &mut self.tree.variables[variable.0 as usize]
    }

    /// A variable with no binding occurrence in the source.
    pub(super) fn temporary(&mut self, name: impl Into<Symbol>) -> VarId {
        let variable = Variable { name: name.into(), spans: vec![], global: false, builtin: None };
        self.tree.variables.push(variable);
        VarId(self.tree.variables.len() as u32 - 1)
    }

    /// A variable for a definition here to bind, which at the top level is global.
    pub(super) fn definable(&mut self, name: impl Into<Symbol>) -> VarId {
        let variable = self.temporary(name);
        self.variable_mut(variable).global = self.scopes.at_top_level();
        variable
    }

    pub(super) fn literal(&mut self, literal: Literal, span: Span) -> ExprId {
        self.derived(Expr::Literal(literal), span)
    }

    pub(super) fn fetch(&mut self, variable: VarId, span: Span) -> ExprId {
        self.derived(Expr::Ref(variable), span)
    }

    pub(super) fn seq(&mut self, expressions: Vec<ExprId>, span: Span) -> ExprId {
        match expressions[..] {
            [] => self.literal(Literal::Unspecified, span),
            [only] => only,
            _ => self.derived(Expr::Seq(expressions), span),
        }
    }

    /// A procedure that a derived form needs.
    pub(super) fn helper(&mut self, params: Vec<VarId>, body: ExprId, span: Span) -> ExprId {
        self.derived(Expr::Lambda(None, vec![Clause { params, rest: None, body }]), span)
    }

    /// A derived form's call of a built-in, whatever the program has done to its name.
    pub(super) fn call_builtin(&mut self, name: &str, operands: Vec<ExprId>, span: Span) -> ExprId {
        let operator = self.fixed_reference(name.into(), span);
        self.derived(Expr::Call(operator, operands), span)
    }

    /// Names a procedure after the variable that it is bound to.
    pub(super) fn named(&mut self, variable: VarId, value: ExprId) -> (VarId, ExprId) {
        let name = self.variable_mut(variable).name;
        if let Expr::Lambda(slot @ None, _) = &mut self.node_mut(value).expr {
            *slot = Some(name);
        }
        (variable, value)
    }
}
