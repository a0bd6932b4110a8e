//! Copying the prelude's procedures for a reference, and defining the globals that copies share.

use std::iter::successors;
use std::mem::take;

use aam_datum::{Span, Symbol};
use aam_primitives::{Literal, Prim};

use super::definition::{Defined, Definition};
use super::index::{is_in_library, unqualified};
use super::link::{Reference, Usage};
use crate::error::Result;
use crate::expand::Expander;
use crate::tree::{Author, Expr, ExprId, Node, VarId};

/// The prelude code that one reference brings in.
struct Instance {
    name: Symbol,
    span: Span,
    first_node: usize,
    first_variable: usize,
    procedures: Vec<Procedure>,
    shared: Vec<(Defined, VarId)>,
}

/// One of the procedures of an instance.
#[derive(Clone, Copy)]
struct Procedure {
    defined: Defined,
    /// The number of arguments, if the copy keeps only the clause for that number.
    arity: Option<usize>,
    variable: VarId,
    /// The index of the procedure whose reference brought it in.
    parent: Option<usize>,
}

/// Where a reference stands in an instance.
#[derive(Clone, Copy)]
struct Referrer {
    /// The index of the procedure that it is in.
    procedure: Option<usize>,
    /// Whether this reference gets its own copy of the procedure, unless it is recursive. A
    /// library's procedure is built from others, such as `fold`, and an analysis would mix up two
    /// uses of one copy.
    apart: bool,
}

impl Instance {
    fn at(expander: &Expander<'_>, name: Symbol, span: Span) -> Instance {
        let (first_node, first_variable) =
            (expander.tree.nodes.len(), expander.tree.variables.len());
        Instance { name, span, first_node, first_variable, procedures: vec![], shared: vec![] }
    }
}

impl Expander<'_> {
    /// Links a reference from outside the prelude. What it needs stands at `span`. If it is the
    /// operator of a call, `arity` counts the operands, and clauses that cannot run are left out.
    pub(super) fn link_reference(
        &mut self,
        node: ExprId,
        name: Symbol,
        arity: Option<usize>,
        span: Span,
    ) -> Result<()> {
        // The procedure behind a derived form goes by the form's name.
        let shown = unqualified(name.as_str()).trim_start_matches('%').into();
        let mut copy = Instance::at(self, shown, span);
        let root = Referrer { procedure: None, apart: true };
        let value = self.link_within(&mut copy, root, name, arity)?;
        if copy.procedures.is_empty() {
            self.node_mut(node).expr = value;
        } else {
            let value = self.node(value, span);
            let copies = self.complete(&mut copy, value, true)?;
            let (expr, author) = (Expr::Library(shown, copies), Author::Library(shown));
            *self.node_mut(node) = Node { expr, span, author };
        }
        self.define_shared(copy)
    }

    /// Links a reference whose value may be compared. All such references to a procedure share one
    /// copy, so that `(eq? map map)` holds.
    pub(super) fn link_comparable(&mut self, node: ExprId, name: Symbol) -> Result<()> {
        let span = self.node_mut(node).span;
        let Definition::Procedure(defined) = self.builtin_definition(name)? else {
            return self.link_reference(node, name, None, span);
        };
        if !self.linker.comparable.contains_key(&defined.name) {
            let (global, copy) = (self.definable(name), self.derived(Expr::Unbound(name), span));
            self.link_reference(copy, name, None, span)?;
            self.define_first(global, copy);
            self.linker.comparable.insert(defined.name, global);
        }
        self.node_mut(node).expr = Expr::Ref(self.linker.comparable[&defined.name]);
        Ok(())
    }

    /// What a name becomes inside a copy.
    fn link_within(
        &mut self,
        copy: &mut Instance,
        from: Referrer,
        name: Symbol,
        arity: Option<usize>,
    ) -> Result<Expr> {
        Ok(match self.builtin_definition(name)? {
            Definition::Missing => Expr::Unbound(name),
            Definition::Primitive(builtin) => Expr::Literal(Literal::Prim(Prim::Builtin(builtin))),
            Definition::Record(record, index) => {
                // The procedure's own node is the last made, and the reference takes its place.
                self.record_procedure(&record, &record.procedures[index].1, copy.span);
                self.tree.nodes.pop().map_or(Expr::Unbound(name), |node| node.expr)
            }
            Definition::Constant(defined) => {
                self.expand_defined(defined)?;
                self.tree.nodes.pop().map_or(Expr::Unbound(name), |node| node.expr)
            }
            Definition::Procedure(defined) => {
                let narrowed =
                    arity.filter(|_| from.apart).and_then(|it| self.narrowed(defined, it));
                let (defined, arity) = narrowed.map_or((defined, None), |clause| (clause, arity));
                let all = &copy.procedures;
                let is_it =
                    |&at: &usize| all[at].defined.name == defined.name && all[at].arity == arity;
                let known = match from.apart {
                    true => successors(from.procedure, |&at| all[at].parent).find(is_it),
                    false => (0..all.len()).find(is_it),
                };
                Expr::Ref(known.map(|at| all[at].variable).unwrap_or_else(|| {
                    let variable = self.temporary(unqualified(defined.name.as_str()));
                    copy.procedures.push(Procedure {
                        defined,
                        arity,
                        variable,
                        parent: from.procedure,
                    });
                    variable
                }))
            }
            Definition::Shared(defined) => {
                let known = self.linker.shared.get(&defined.name).copied();
                let global = known.unwrap_or_else(|| self.definable(defined.name));
                self.linker.shared.insert(defined.name, global);
                copy.shared.push((defined, global));
                Expr::Ref(global)
            }
        })
    }

    /// Links prelude code that has just been expanded, and binds around it all that it needs.
    fn complete(&mut self, copy: &mut Instance, mut value: ExprId, apart: bool) -> Result<ExprId> {
        let (mut entries, mut from) = (Vec::new(), Referrer { procedure: None, apart });
        loop {
            for reference @ Reference { node, name, usage, .. } in take(&mut self.linker.open) {
                let arity = self.arity_of(&reference);
                self.node_mut(node).expr = match (usage, self.link_within(copy, from, name, arity)?)
                {
                    (Usage::Assigned(value), Expr::Ref(global)) => Expr::Set(global, value),
                    (Usage::Assigned(_), _) => Expr::Unbound(name),
                    (_, linked) => linked,
                };
            }
            let Some(&Procedure { defined, variable, .. }) = copy.procedures.get(entries.len())
            else {
                break;
            };
            from = Referrer { procedure: Some(entries.len()), apart: is_in_library(defined.name) };
            let procedure = self.expand_defined(defined)?;
            entries.push((Some(variable), self.named(variable, procedure).1));
        }
        if !entries.is_empty() {
            value = self.node(Expr::Letrec(entries, value), copy.span);
        }
        for node in &mut self.tree.nodes[copy.first_node..] {
            node.span = copy.span;
            node.author = Author::Library(copy.name);
        }
        for variable in &mut self.tree.variables[copy.first_variable..] {
            variable.spans = Vec::new();
        }
        Ok(value)
    }

    /// Defines the shared globals that a copy is the first to need.
    fn define_shared(&mut self, user: Instance) -> Result<()> {
        for (defined, global) in user.shared {
            if self.linker.started.insert(global) {
                let mut copy = Instance::at(self, user.name, user.span);
                let value = self.expand_defined(defined)?;
                let value = self.complete(&mut copy, value, is_in_library(defined.name))?;
                self.define_shared(copy)?;
                self.define_first(global, value);
            }
        }
        Ok(())
    }

    pub(in crate::expand) fn define_first(&mut self, global: VarId, value: ExprId) {
        let Node { span, author, .. } = *self.node_mut(value);
        let definition = self.node(Expr::Define(global, value), span);
        self.node_mut(definition).author = author;
        self.linker.prologue.push(definition);
    }
}
