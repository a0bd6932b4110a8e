//! What conversion relies on: no node has two parents, and each variable is used inside its scope.

use rustc_hash::FxHashSet;

use crate::expand::limits::with_stack;
use crate::tree::{Expr, ExprId, Tree, VarId};

struct Walk<'a> {
    tree: &'a Tree,
    visited: FxHashSet<ExprId>,
    in_scope: FxHashSet<VarId>,
}

pub fn assert_well_scoped(tree: &Tree) {
    let mut walk = Walk { tree, visited: FxHashSet::default(), in_scope: FxHashSet::default() };
    let starts = tree.variables.iter().filter_map(|variable| variable.builtin);
    walk.under(&[], starts.chain(tree.forms.iter().copied()));
}

impl Walk<'_> {
    fn under(&mut self, variables: &[VarId], nodes: impl IntoIterator<Item = ExprId>) {
        assert!(variables.iter().all(|&variable| self.in_scope.insert(variable)));
        nodes.into_iter().for_each(|node| with_stack(|| self.node(node)));
        assert!(variables.iter().all(|variable| self.in_scope.remove(variable)));
    }

    fn uses(&mut self, variable: VarId, value: Option<ExprId>) {
        let info = &self.tree.variables[variable.0 as usize];
        assert!(info.global != self.in_scope.contains(&variable), "{} is out of scope", info.name);
        self.under(&[], value);
    }

    fn node(&mut self, id: ExprId) {
        let node = &self.tree.nodes[id.0 as usize];
        assert!(self.visited.insert(id), "{node:?} has two parents");
        assert!((node.span.file.0 as usize) < self.tree.sources.len(), "{node:?} is in no source");
        match &node.expr {
            Expr::Literal(_) | Expr::Quote(_) | Expr::Unbound(_) => {}
            Expr::Ref(variable) => self.uses(*variable, None),
            Expr::Set(name, value) | Expr::Define(name, value) | Expr::Throw(name, value) => {
                self.uses(*name, Some(*value));
            }
            Expr::Capture(variable, body) => self.under(&[*variable], [*body]),
            Expr::Library(_, copy) => self.under(&[], [*copy]),
            Expr::If(test, then, otherwise) => self.under(&[], [*test, *then, *otherwise]),
            Expr::Or(parts) | Expr::Seq(parts) => self.under(&[], parts.iter().copied()),
            Expr::Call(operator, operands) | Expr::Apply(operator, operands) => {
                self.under(&[], operands.iter().chain([operator]).copied());
            }
            Expr::Let(entries, body) => {
                let (variables, values): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
                self.under(&variables, values.into_iter().chain([*body]));
            }
            Expr::Letrec(entries, body) => {
                let variables: Vec<_> = entries.iter().filter_map(|entry| entry.0).collect();
                self.under(&variables, entries.iter().map(|entry| entry.1).chain([*body]));
            }
            Expr::Lambda(_, clauses) => {
                for clause in clauses {
                    self.under(&[&clause.params, clause.rest.as_slice()].concat(), [clause.body]);
                }
            }
        }
    }
}
