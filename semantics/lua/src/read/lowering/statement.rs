//! Lowering statements.

use aam_analyses::Label;

use super::expression::Use;
use super::{Lowering, PairLoop};
use crate::read::tree::{
    Expression, ExpressionKind, Function, Statement, StatementKind, SuffixKind,
};
use crate::syntax::{GenericFor, Node, NumericFor};

impl Lowering<'_> {
    pub(super) fn statement(&mut self, statement: &Statement) -> Label {
        let line = statement.line;
        match &statement.kind {
            // This binds its variable in the block around it, so it opens no scope.
            StatementKind::RecursiveFunction(name, function) => {
                self.recursive_function(line, name, function)
            }
            StatementKind::Call(call) => self.expression(call),
            kind => self.scope(line, |this| this.statement_node(line, kind)),
        }
    }

    fn statement_node(&mut self, line: usize, kind: &StatementKind) -> Node {
        if is_loop(kind) {
            self.state.pair_loop = None;
        }
        match kind {
            StatementKind::Assign { targets, values } => {
                let targets = targets.iter().map(|target| self.target(target)).collect();
                Node::Assign { targets, values: self.expressions(values) }
            }
            StatementKind::Do(block) => self.block_node(block),
            StatementKind::If { arms, otherwise } => {
                let arms = arms
                    .iter()
                    .map(|(test, then)| (self.expression(test), self.block(test.line, then)))
                    .collect();
                Node::If { arms, otherwise: self.block(line, otherwise) }
            }
            // Each round is `if test then body else break end`.
            StatementKind::While(test, body) => Node::Loop(self.scope(line, |this| {
                let arms = vec![(this.expression(test), this.block(line, body))];
                Node::If { arms, otherwise: this.add(line, Node::Break) }
            })),
            StatementKind::Repeat(body) => Node::Loop(self.block(line, body)),
            StatementKind::Until(test) => {
                let arms = vec![(self.expression(test), self.add(line, Node::Break))];
                Node::If { arms, otherwise: self.block(line, &[]) }
            }
            StatementKind::NumericFor { name, range, body } => {
                let [start, limit, step] = range.each_ref().map(|part| self.expression(part));
                let variable = self.names.bind(name);
                let body = self.block(line, body);
                Node::NumericFor(NumericFor { variable, start, limit, step, body })
            }
            StatementKind::GenericFor { names, iterator, body } => {
                self.generic_for(line, names, iterator, body)
            }
            StatementKind::Return(values) => match values.as_slice() {
                [call] if call.is_call() && !self.state.function.must_close => {
                    Node::TailCall(self.expression(call))
                }
                _ => Node::Return(self.expressions(values)),
            },
            StatementKind::Break => Node::Break,
            StatementKind::Goto { index, .. } => Node::Goto(self.state.goto_targets[*index]),
            StatementKind::Local { .. }
            | StatementKind::RecursiveFunction(..)
            | StatementKind::Call(_)
            | StatementKind::Label(_) => unreachable!("`sequence` and `statement` lower these"),
        }
    }

    /// `local function f` means `local f; f = function`, so that the body can call `f`.
    fn recursive_function(&mut self, line: usize, name: &str, function: &Function) -> Label {
        let variables = vec![self.names.bind(name)];
        let values = vec![self.function(function)];
        let targets = vec![self.name(line, name, Use::Assign)];
        let declare = self.add(line, Node::Local { variables, values: Vec::new() });
        let assign = self.add(line, Node::Assign { targets, values });
        self.add(line, Node::Block(vec![declare, assign]))
    }

    fn target(&mut self, target: &Expression) -> Label {
        if let Some(pair) = self.state.pair_loop {
            if self.is_variable(target, pair.key) || self.is_variable(target, pair.value) {
                self.state.pair_loop = None;
            } else if let Some(SuffixKind::Index(key)) = target.last_suffix()
                && self.is_variable(key, pair.key)
            {
                self.state.pair_loop = Some(PairLoop { copies_fields: true, ..pair });
            }
        }
        match target.kind {
            ExpressionKind::Name(name) => self.name(target.line, name, Use::Assign),
            _ => self.expression(target),
        }
    }

    fn generic_for(
        &mut self,
        line: usize,
        names: &[&str],
        iterator: &[Expression],
        body: &[Statement],
    ) -> Node {
        let iterator = self.expressions(iterator);
        let variables = self.bind_all(names);
        if let [key, value] = variables[..] {
            self.state.pair_loop = Some(PairLoop { key, value, copies_fields: false });
        }
        let body = self.closing_block(line, body);
        let copies_fields = self.state.pair_loop.take().is_some_and(|pair| pair.copies_fields);
        Node::GenericFor(GenericFor { variables, iterator, body, copies_fields })
    }
}

fn is_loop(kind: &StatementKind) -> bool {
    matches!(
        kind,
        StatementKind::While(..)
            | StatementKind::Repeat(_)
            | StatementKind::NumericFor { .. }
            | StatementKind::GenericFor { .. }
            | StatementKind::Goto { is_backward: true, .. }
    )
}
