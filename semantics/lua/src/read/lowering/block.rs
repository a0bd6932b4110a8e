//! Lowering blocks. A label or a `<close>` variable gives a block an inner structure.

use std::mem::replace;

use aam_analyses::Label;

use super::Lowering;
use crate::read::tree::{Statement, StatementKind};
use crate::syntax::Node;

fn label_number(statement: &Statement) -> Option<u32> {
    match statement.kind {
        StatementKind::Label(number) => Some(number),
        _ => None,
    }
}

fn binds(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Local { .. } | StatementKind::RecursiveFunction(..))
}

/// The position and the number of the first label, unless a variable is bound before it.
fn next_label(statements: &[Statement]) -> Option<(usize, u32)> {
    let mut before_binding =
        statements.iter().take_while(|statement| !binds(statement)).enumerate();
    before_binding.find_map(|(position, statement)| Some((position, label_number(statement)?)))
}

impl Lowering<'_> {
    /// `line` is that of the statement which the block belongs to.
    pub(super) fn block(&mut self, line: usize, block: &[Statement]) -> Label {
        self.scope(line, |this| this.block_node(block))
    }

    /// Labels at the very end of a block are outside the scope of its variables.
    pub(super) fn block_node(&mut self, block: &[Statement]) -> Node {
        let targets = Vec::from_iter(block.iter().rev().map_while(label_number));
        let (statements, labels) = block.split_at(block.len() - targets.len());
        if labels.is_empty() {
            return self.sequence(statements);
        }
        let mut segments = vec![self.scope(block[0].line, |this| this.sequence(statements))];
        for label in labels {
            segments.push(self.block(label.line, &[]));
        }
        Node::Labelled { targets, segments }
    }

    /// The statements' variables stay in scope until the current node ends.
    ///
    /// No jump enters the scope of a variable. So all jumps to a label come after the last variable
    /// that is bound before it, and a `Labelled` can start there.
    fn sequence(&mut self, statements: &[Statement]) -> Node {
        let mut lowered = Vec::new();
        for (position, statement) in statements.iter().enumerate() {
            let rest = &statements[position..];
            let may_start_labelled = position == 0 || binds(&statements[position - 1]);
            if may_start_labelled && next_label(rest).is_some() {
                lowered
                    .push(self.scope(statement.line, |this| this.labelled(statement.line, rest)));
                break;
            }
            let StatementKind::Local { names, closed, values } = &statement.kind else {
                lowered.push(self.statement(statement));
                continue;
            };
            // The values come first, because they cannot see the new variables.
            let values = self.expressions(values);
            let variables = self.bind_all(names);
            let closed = closed.map(|position| variables[position]);
            lowered.push(self.add(statement.line, Node::Local { variables, values }));
            if let Some(variable) = closed {
                lowered.push(self.close(statement.line, variable, &rest[1..]));
                break;
            }
        }
        Node::Block(lowered)
    }

    /// The first segment that binds a variable is the last, and any later labels are nested in it.
    fn labelled(&mut self, line: usize, mut rest: &[Statement]) -> Node {
        let (mut targets, mut segments) = (Vec::new(), Vec::new());
        while let Some((position, number)) = next_label(rest) {
            segments.push(self.block(line, &rest[..position]));
            targets.push(number);
            rest = &rest[position + 1..];
        }
        segments.push(self.block(line, rest));
        Node::Labelled { targets, segments }
    }

    /// Lowers a block in which a `return` has something to close, and so makes no tail call.
    pub(super) fn closing_block(&mut self, line: usize, block: &[Statement]) -> Label {
        let outer = replace(&mut self.state.function.must_close, true);
        let label = self.block(line, block);
        self.state.function.must_close = outer;
        label
    }

    fn close(&mut self, line: usize, variable: Label, rest: &[Statement]) -> Label {
        self.scope(line, |this| Node::Close {
            variable: this.names.mention(variable),
            body: this.closing_block(line, rest),
        })
    }
}
