//! The checks that depend on what is in scope: constants, `goto`, labels and `break`.

use std::collections::HashMap;

use super::Parser;
use crate::read::lexer::Parsed;
use crate::read::tree::{Block, StatementKind};

#[derive(Clone, Copy, PartialEq)]
pub enum Attribute {
    None,
    Const,
    Close,
}

/// The variables in scope, also those of the functions around this one.
#[derive(Default)]
pub struct Locals<'s> {
    /// The innermost is last.
    stack: Vec<Local<'s>>,
    /// For each name, its positions in `stack`.
    positions: HashMap<&'s str, Vec<usize>>,
}

pub struct Local<'s> {
    name: &'s str,
    attribute: Attribute,
    /// How many `goto`s come before it in the chunk.
    earlier_gotos: usize,
    pub is_mentioned: bool,
}

impl<'s> Locals<'s> {
    pub fn find(&mut self, name: &str) -> Option<&mut Local<'s>> {
        let position = *self.positions.get(name)?.last()?;
        Some(&mut self.stack[position])
    }

    /// Notes the use of a name. A global is a use of `_ENV`.
    pub fn mention(&mut self, name: &str) {
        if let Some(local) = self.find(name) {
            local.is_mentioned = true;
        } else if let Some(environment) = self.find("_ENV") {
            environment.is_mentioned = true;
        }
    }

    fn truncate(&mut self, length: usize) {
        for local in self.stack.drain(length..) {
            if let Some(positions) = self.positions.get_mut(local.name) {
                positions.pop();
            }
        }
    }
}

/// The labels and the jumps of one function.
#[derive(Default)]
pub struct Jumps<'s> {
    visible_labels: HashMap<&'s str, Target>,
    /// The names of the visible labels, with the innermost last.
    label_names: Vec<&'s str>,
    label_count: u32,
    /// The `goto`s whose label has not come yet, by its name, in the order of the source.
    pending: HashMap<&'s str, Vec<Jump>>,
    /// How many `goto`s come before the innermost block in the chunk.
    gotos_before_block: usize,
    open_loops: usize,
    /// The first `break` that has no loop. Lua reports it at the end of the function.
    stray_break: Option<Jump>,
}

struct Target {
    number: u32,
    line: usize,
}

#[derive(Clone, Copy)]
struct Jump {
    /// How many `goto`s come before it in the chunk.
    index: usize,
    line: usize,
}

impl<'s> Parser<'s> {
    /// The variables and the labels that `parse` declares end with it.
    pub(super) fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer_locals = self.locals.stack.len();
        let outer_labels = self.jumps.label_names.len();
        let outer_start = self.jumps.gotos_before_block;
        self.jumps.gotos_before_block = self.goto_targets.len();
        let parsed = parse(self)?;
        self.jumps.gotos_before_block = outer_start;
        for name in self.jumps.label_names.drain(outer_labels..) {
            self.jumps.visible_labels.remove(name);
        }
        self.locals.truncate(outer_locals);
        Ok(parsed)
    }

    pub(super) fn in_loop(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Parsed<Block<'s>>,
    ) -> Parsed<Block<'s>> {
        self.jumps.open_loops += 1;
        let body = parse(self)?;
        self.jumps.open_loops -= 1;
        Ok(body)
    }

    pub(super) fn declare(&mut self, name: &'s str, attribute: Attribute) {
        let Locals { stack, positions } = &mut self.locals;
        positions.entry(name).or_default().push(stack.len());
        let earlier_gotos = self.goto_targets.len();
        stack.push(Local { name, attribute, earlier_gotos, is_mentioned: false });
    }

    pub(super) fn check_not_constant(&mut self, name: &str) -> Parsed<()> {
        if self.locals.find(name).is_some_and(|local| local.attribute != Attribute::None) {
            return self.lexer.error(format!("attempt to assign to const variable '{name}'"));
        }
        Ok(())
    }

    pub(super) fn break_statement(&mut self, line: usize) -> StatementKind<'s> {
        if self.jumps.open_loops == 0 {
            self.jumps.stray_break.get_or_insert(Jump { index: self.goto_targets.len(), line });
        }
        StatementKind::Break
    }

    pub(super) fn goto_statement(&mut self) -> Parsed<StatementKind<'s>> {
        let jump = Jump { index: self.goto_targets.len(), line: self.line() };
        let name = self.name()?;
        let target = self.jumps.visible_labels.get(name).map(|label| label.number);
        if target.is_none() {
            self.jumps.pending.entry(name).or_default().push(jump);
        }
        // The label of a forward jump fills in its number.
        self.goto_targets.push(target.unwrap_or_default());
        Ok(StatementKind::Goto { index: jump.index, is_backward: target.is_some() })
    }

    /// Makes a label the target of the block's pending jumps to its name, and gives its number. A
    /// label that `ends_block` is outside the scope of the block's variables.
    pub(super) fn declare_label(
        &mut self,
        name: &'s str,
        line: usize,
        ends_block: bool,
    ) -> Parsed<u32> {
        let number = self.jumps.label_count;
        self.jumps.label_count += 1;
        if let Some(other) = self.jumps.visible_labels.insert(name, Target { number, line }) {
            let line = other.line;
            return self.lexer.error(format!("label '{name}' already defined on line {line}"));
        }
        self.jumps.label_names.push(name);

        let pending = self.jumps.pending.entry(name).or_default();
        let outside = pending.partition_point(|jump| jump.index < self.jumps.gotos_before_block);
        for Jump { index, line } in pending.split_off(outside) {
            let older = self.locals.stack.partition_point(|local| local.earlier_gotos <= index);
            if let Some(Local { name: local, .. }) = self.locals.stack.get(older)
                && !ends_block
            {
                return self.lexer.error(format!(
                    "<goto {name}> at line {line} jumps into the scope of local '{local}'"
                ));
            }
            self.goto_targets[index] = number;
        }
        Ok(number)
    }

    /// At the end of a function, reports its first jump that has nowhere to go.
    pub(super) fn check_jumps_have_targets(&self) -> Parsed<()> {
        let Jumps { pending, stray_break, .. } = &self.jumps;
        let gotos = pending.iter().filter_map(|(name, jumps)| Some((name, jumps.first()?)));
        let first_goto = gotos.min_by_key(|(_, jump)| jump.index);
        if let Some(Jump { index, line }) = *stray_break
            && first_goto.is_none_or(|(_, goto)| index <= goto.index)
        {
            return self.lexer.error(format!("break outside loop at line {line}"));
        }
        match first_goto {
            Some((name, Jump { line, .. })) => {
                self.lexer.error(format!("no visible label '{name}' for <goto> at line {line}"))
            }
            None => Ok(()),
        }
    }
}
