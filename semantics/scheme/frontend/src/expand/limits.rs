//! Limits on expansion, which need not end, and may grow exponentially when it does.

use aam_datum::Span;
use aam_monads::budget;

use super::Expander;
use crate::error::{Error, Result};

/// How deep code may nest once its macros are expanded.
const MAX_NESTING: u32 = 100_000;
/// How often one form may expand to another macro use.
pub const MAX_REWRITES: u32 = 100_000;
/// How many nodes any program may expand to.
const BASE_SIZE: usize = 8_000_000;
/// How many more each byte of source allows, so that only a macro can get past the limit.
const SIZE_PER_BYTE: usize = 8;
/// How many steps that keep nothing count as one node.
const STEPS_PER_NODE: usize = 8;
/// How many nodes a program may have with its copies of library procedures.
const MAX_LINKED_SIZE: usize = 24_000_000;

/// More stack than the expander uses between two calls of [`Expander::nested`].
const RED_ZONE: usize = 128 * 1024;
const STACK_SEGMENT: usize = 1024 * 1024;

/// The size that the expansion may reach, and the work that counts towards it.
pub struct Quota {
    nesting: u32,
    steps: usize,
    /// The work that the budget has been told of.
    charged: usize,
    allowed: usize,
}

impl Default for Quota {
    fn default() -> Self {
        Quota { nesting: 0, steps: 0, charged: 0, allowed: BASE_SIZE }
    }
}

impl Quota {
    pub fn allow_source(&mut self, bytes: usize) {
        self.allowed = self.allowed.saturating_add(bytes.saturating_mul(SIZE_PER_BYTE));
    }

    /// Counts nodes that are kept neither as syntax nor in the tree.
    pub fn keep(&mut self, nodes: usize) {
        self.steps += nodes * STEPS_PER_NODE;
    }

    /// Counts a copy of a string. Eight bytes cost about as much as one step.
    pub fn keep_bytes(&mut self, bytes: usize) {
        self.steps += bytes / 8;
    }

    /// Removes the limit on size. It is for the prelude, whose expansion is known to end.
    pub fn lift(&mut self) {
        self.allowed = usize::MAX;
    }
}

/// Runs a recursive step on a stack that has room for it.
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, STACK_SEGMENT, step)
}

impl Expander<'_> {
    /// Goes one level down. Every recursion of the expander passes through here.
    pub(super) fn nested<T>(
        &mut self,
        span: Span,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.step(span)?;
        if self.quota.nesting == MAX_NESTING {
            let message = format!("expanded code nests deeper than the limit of {MAX_NESTING}");
            return Err(Error::limit(span, message).with_help("a macro here may never end"));
        }
        self.quota.nesting += 1;
        let result = with_stack(|| step(self));
        self.quota.nesting -= 1;
        result
    }

    /// Counts a step, and checks all the work so far.
    pub(super) fn step(&mut self, span: Span) -> Result<()> {
        self.quota.steps += 1;
        let steps = self.quota.steps + self.syntax.steps() + self.scopes.steps();
        let nodes = self.syntax.size() + self.tree.nodes.len() + self.tree.variables.len();
        let work = nodes + steps;
        let new_work = work.saturating_sub(std::mem::replace(&mut self.quota.charged, work));
        budget::charge(new_work as u64).map_err(|limit| Error::limit(span, limit.to_string()))?;
        if nodes + steps / STEPS_PER_NODE <= self.quota.allowed {
            return Ok(());
        }
        let message = format!(
            "macro expansion is past its size limit of {BASE_SIZE} nodes, \
             and {SIZE_PER_BYTE} for each byte of source"
        );
        Err(Error::limit(span, message).with_help("a macro here may grow without end"))
    }
}

pub fn check_linked_size(nodes: usize, span: Span) -> Result<()> {
    if nodes <= MAX_LINKED_SIZE {
        return Ok(());
    }
    let message = format!(
        "with its library procedures, the program is past the size limit of {MAX_LINKED_SIZE} nodes"
    );
    Err(Error::limit(span, message))
}
