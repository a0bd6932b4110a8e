//! Who calls whom.

use std::collections::BTreeSet;

use aam_analyses::Label;
use aam_cps::{Call, Origin};
use aam_datum::Symbol;

use crate::domain::Object;
use crate::{Numbers, ProcedureRow, Report};

/// The calls between the user's procedures.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallGraph {
    /// The nodes, as [`Report::procedures`] lists them.
    pub procedures: Vec<ProcedureRow>,
    /// The edges, in order and without repeats.
    pub edges: Vec<CallEdge>,
}

/// One procedure can call another. Each is an index into [`CallGraph::procedures`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct CallEdge {
    /// The procedure in which the call is written, or `None` for the top level.
    pub caller: Option<usize>,
    /// The procedure that it calls.
    pub callee: usize,
    /// The library procedure, such as `map`, that makes the call on the caller's behalf.
    pub through: Option<&'static str>,
}

impl<D: Numbers> Report<'_, D> {
    /// Which of the user's procedures can call which.
    pub fn call_graph(&self) -> CallGraph {
        let (program, procedures) = (self.program(), self.procedures());
        let text = |name: Option<Symbol>| name.map(|name| name.as_str());
        let node = |label: Label| {
            let lambda = program.lambda(label);
            let key = (lambda.span?, text(lambda.name));
            procedures.binary_search_by_key(&key, |row| (row.span, text(row.name))).ok()
        };
        let mut edges = BTreeSet::new();
        for (block, owner) in self.reached_blocks() {
            let Call::App { site, .. } = block.call else { continue };
            let caller = owner.written.and_then(node);
            let through = match program.site(site).origin {
                Origin::Library { name, .. } => Some(name.as_str()),
                _ => None,
            };
            let callees = self.domain.objects(self.value(site)).filter_map(|object| match object {
                Object::Closure(closure) => node(closure.label),
                _ => None,
            });
            edges.extend(callees.map(|callee| CallEdge { caller, callee, through }));
        }
        CallGraph { procedures, edges: edges.into_iter().collect() }
    }
}
