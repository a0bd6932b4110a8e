//! Filling in the references to built-in names.

use std::mem::take;

use aam_datum::{Span, Symbol};
use aam_primitives::Literal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::Definition;
use super::index::is_in_library;
use crate::error::Result;
use crate::expand::Expander;
use crate::expand::forms::Checked;
use crate::expand::limits::check_linked_size;
use crate::expand::scope::ModuleId;
use crate::tree::{Author, Expr, ExprId, VarId};

/// The prelude's procedure that turns a failure into an exception.
const ON_FAILURE: &str = "%on-failure";

/// The built-ins by which a program can tell one copy of a procedure from another. Many of a
/// library's procedures can too, so they all count.
const COMPARISONS: [&str; 9] =
    ["eq?", "eqv?", "equal?", "memq", "memv", "member", "assq", "assv", "assoc"];

#[derive(Default)]
pub struct Linker {
    pub(super) definitions: FxHashMap<Symbol, Definition>,
    /// The references that are still open, in the order of their nodes.
    pub(super) open: Vec<Reference>,
    /// The globals that stand for built-ins which the program assigns without defining them.
    assigned: FxHashMap<Symbol, VarId>,
    /// The globals that start out as a built-in.
    redefined: Vec<VarId>,
    /// The prelude's definitions that the program refers to, through its copies too.
    used: FxHashSet<Symbol>,
    /// The first operands of direct calls of `apply`.
    applied: FxHashSet<ExprId>,
    pub(super) shared: FxHashMap<Symbol, VarId>,
    /// The globals that hold the one copy of a procedure which the program may compare.
    pub(super) comparable: FxHashMap<Symbol, VarId>,
    /// The shared globals whose definitions have been begun.
    pub(super) started: FxHashSet<VarId>,
    /// The definitions of the shared globals, each after those that it needs.
    pub(super) prologue: Vec<ExprId>,
    /// The accessors and modifiers of the record types that procedures define.
    pub checked: FxHashMap<VarId, Checked>,
}

#[derive(Clone, Copy)]
pub struct Reference {
    pub node: ExprId,
    pub name: Symbol,
    pub usage: Usage,
    /// The user's call, if it is the operator of one.
    call: Option<ExprId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// The name in the code, which the program may assign.
    Named,
    /// The built-in itself, whatever its name holds.
    Fixed,
    /// The prelude's `set!` of one of its globals to this value.
    Assigned(ExprId),
}

impl Linker {
    pub fn note_call(&mut self, operator: ExprId, call: ExprId) {
        if let Ok(index) = self.open.binary_search_by_key(&operator.0, |it| it.node.0) {
            self.open[index].call = Some(call);
        }
    }

    /// Whether the program does anything with the built-in but call it on the spot.
    fn is_value(&self, reference: &Reference) -> bool {
        reference.usage == Usage::Named
            && reference.call.is_none()
            && !self.applied.contains(&reference.node)
    }
}

impl Expander<'_> {
    /// A use of a built-in name.
    pub(in crate::expand) fn builtin_reference(&mut self, name: Symbol, span: Span) -> ExprId {
        self.open_reference(name, Usage::Named, span)
    }

    /// The built-in itself, even if the program assigns its name.
    pub(in crate::expand) fn fixed_reference(&mut self, name: Symbol, span: Span) -> ExprId {
        let node = self.open_reference(name, Usage::Fixed, span);
        self.node_mut(node).author = Author::Form;
        node
    }

    /// The prelude's `set!` of one of its globals.
    pub(in crate::expand) fn shared_assignment(
        &mut self,
        name: Symbol,
        value: ExprId,
        span: Span,
    ) -> ExprId {
        self.open_reference(name, Usage::Assigned(value), span)
    }

    fn open_reference(&mut self, name: Symbol, usage: Usage, span: Span) -> ExprId {
        let node = self.node(Expr::Unbound(name), span);
        self.linker.open.push(Reference { node, name, usage, call: None });
        node
    }

    pub(in crate::expand) fn start_as_builtin(&mut self, global: VarId, name: Symbol, span: Span) {
        self.variable_mut(global).builtin = Some(self.fixed_reference(name, span));
        self.linker.redefined.push(global);
    }

    /// The global that a `set!` of a built-in name assigns.
    pub(in crate::expand) fn assigned_builtin(&mut self, name: Symbol, span: Span) -> VarId {
        if let Some(&global) = self.linker.assigned.get(&name) {
            return global;
        }
        let global = self.temporary(name);
        self.variable_mut(global).global = true;
        self.start_as_builtin(global, name, span);
        self.linker.assigned.insert(name, global);
        global
    }

    pub(in crate::expand) fn link(&mut self) -> Result<()> {
        self.quota.lift();
        self.scopes.switch(ModuleId::PRELUDE);
        self.inline_checked_accessors();
        self.share_labelled_data();
        let mut references = take(&mut self.linker.open);
        references.retain(|reference| !self.link_without_prelude(reference));
        self.find_uses(&references)?;
        if self.handles_exceptions()
            && let Some(first) = references.first()
        {
            let span = self.node_mut(first.node).span;
            let name = Symbol::from(ON_FAILURE);
            let (handler, value) = (self.definable(name), self.derived(Expr::Unbound(name), span));
            self.link_reference(value, name, None, span)?;
            self.define_first(handler, value);
            self.tree.handler = Some(handler);
        }
        let compares = |it: &Reference| {
            COMPARISONS.contains(&it.name.as_str())
                || it.usage == Usage::Named && is_in_library(it.name)
        };
        if references.iter().any(compares) {
            let values: Vec<_> = references.extract_if(.., |it| self.linker.is_value(it)).collect();
            values.iter().try_for_each(|value| self.link_comparable(value.node, value.name))?;
        }
        self.link_all(&references)?;
        // A shared global has no value until the prologue has run.
        for global in take(&mut self.linker.redefined) {
            if let Some(start) = self.variable_mut(global).builtin
                && let Expr::Ref(_) = self.node_mut(start).expr
            {
                self.variable_mut(global).builtin = None;
                self.define_first(global, start);
            }
        }
        self.tree.forms.splice(..0, take(&mut self.linker.prologue));
        Ok(())
    }

    /// How many operands the call has whose operator the reference is.
    pub(super) fn arity_of(&self, reference: &Reference) -> Option<usize> {
        match &self.tree.nodes[reference.call?.0 as usize].expr {
            Expr::Call(_, operands) => Some(operands.len()),
            _ => None,
        }
    }

    fn link_all(&mut self, references: &[Reference]) -> Result<()> {
        let mut counts = FxHashMap::<_, usize>::default();
        for reference in references {
            *counts.entry((reference.name, self.arity_of(reference))).or_default() += 1;
        }
        let mut size = self.tree.nodes.len();
        for reference in references {
            let (name, arity) = (reference.name, self.arity_of(reference));
            let span = self.node_mut(reference.call.unwrap_or(reference.node)).span;
            let before = self.tree.nodes.len();
            self.link_reference(reference.node, name, arity, span)?;
            // The first copy of a kind tells the size of all, so a refusal comes before the work.
            size += (self.tree.nodes.len() - before) * counts.remove(&(name, arity)).unwrap_or(0);
            check_linked_size(size, span)?;
        }
        Ok(())
    }

    /// Links an assigned name or a direct call of `apply`, and says whether it did.
    fn link_without_prelude(&mut self, reference: &Reference) -> bool {
        if reference.usage == Usage::Named
            && let Some(&global) = self.linker.assigned.get(&reference.name)
        {
            self.node_mut(reference.node).expr = Expr::Ref(global);
            return true;
        }
        let Some(call) = reference.call.filter(|_| reference.name.as_str() == "apply") else {
            return false;
        };
        let call = self.node_mut(call);
        let Expr::Call(_, operands) = &mut call.expr else { return false };
        if operands.len() < 2 {
            return false;
        }
        let operator = operands.remove(0);
        call.expr = Expr::Apply(operator, take(operands));
        call.author = Author::Form;
        self.linker.applied.insert(operator);
        self.node_mut(reference.node).expr = Expr::Literal(Literal::Unspecified);
        true
    }

    pub(super) fn is_used(&mut self, name: Symbol) -> Result<bool> {
        Ok(match self.builtin_definition(name)? {
            Definition::Procedure(it) | Definition::Shared(it) => {
                self.linker.used.contains(&it.name)
            }
            _ => false,
        })
    }

    fn handles_exceptions(&self) -> bool {
        self.linker.used.contains(&Symbol::from("with-exception-handler"))
    }

    /// The least fixed point of `used`. What a definition refers to depends on it through
    /// `%if-uses`, so each round expands all that are used, and throws the nodes away.
    fn find_uses(&mut self, references: &[Reference]) -> Result<()> {
        let mut names: Vec<_> = references.iter().map(|reference| reference.name).collect();
        let mut found = Vec::new();
        loop {
            let known = found.len();
            names.extend(self.handles_exceptions().then(|| Symbol::from(ON_FAILURE)));
            for name in names {
                if let Definition::Procedure(defined) | Definition::Shared(defined) =
                    self.builtin_definition(name)?
                    && self.linker.used.insert(defined.name)
                {
                    found.push(defined);
                }
            }
            if found.len() == known {
                return Ok(());
            }
            let (nodes, variables) = (self.tree.nodes.len(), self.tree.variables.len());
            for &defined in &found {
                self.expand_defined(defined)?;
            }
            self.tree.nodes.truncate(nodes);
            self.tree.variables.truncate(variables);
            names = self.linker.open.drain(..).map(|reference| reference.name).collect();
        }
    }
}
