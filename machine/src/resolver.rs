//! Labelling a syntax tree: names are resolved, and what each node mentions is noted on the way.

use std::fmt::{self, Display};

use aam_monads::Label;
use rustc_hash::FxHashMap;

use crate::{Binding, Syntax};

/// Builds a [`Syntax`] from a tree, in one recursive pass.
///
/// Each [`node`](Resolver::node) is a scope. It mentions the nodes that are made inside it and the
/// names that it resolves, and a name that it binds is in scope until it ends. So there are no lists
/// of free variables to write.
///
/// ```
/// # use aam_monads::Label;
/// # use aam_machine::{Resolver, Unbound};
/// enum Term { Var(&'static str), Lambda(&'static str, Box<Term>) }
/// enum Code { Var(Label), Lambda { param: Label, body: Label } }
///
/// fn label(term: &Term, r: &mut Resolver<Code>) -> Result<Label, Unbound> {
///     r.node(|r| Ok(match term {
///         Term::Var(name) => Code::Var(r.resolve(name)?),
///         Term::Lambda(name, body) => Code::Lambda { param: r.bind(name), body: label(body, r)? },
///     }))
/// }
///
/// let mut resolver = Resolver::default();
/// let identity = label(&Term::Lambda("x", Term::Var("x").into()), &mut resolver)?;
/// assert_eq!(label(&Term::Var("x"), &mut resolver).unwrap_err().to_string(), "x is not bound");
/// assert_eq!(resolver.finish().scopes().free(identity), []);
/// # Ok::<(), Unbound>(())
/// ```
#[derive(Debug)]
pub struct Resolver<N> {
    syntax: Syntax<N>,
    /// For each name, the variables in scope that have it, with the innermost last.
    variables: FxHashMap<String, Vec<Label>>,
    open: Open,
}

/// The node that is being made.
#[derive(Debug, Default)]
struct Open {
    label: Label,
    mentions: Vec<Label>,
    binds: Vec<Label>,
    names: Vec<String>,
}

/// A name that no variable in scope has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unbound {
    /// The name.
    pub name: String,
}

impl Display for Unbound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is not bound", self.name)
    }
}

impl std::error::Error for Unbound {}

impl<N> Default for Resolver<N> {
    fn default() -> Self {
        Resolver { syntax: Syntax::default(), variables: <_>::default(), open: Open::default() }
    }
}

impl<N> Resolver<N> {
    /// Labels the node that `make` gives. However deep nodes nest, Rust's stack does not overflow.
    pub fn node<E>(&mut self, make: impl FnOnce(&mut Self) -> Result<N, E>) -> Result<Label, E> {
        let label = self.syntax.label();
        let outer = std::mem::replace(&mut self.open, Open { label, ..Open::default() });
        let node = stacker::maybe_grow(64 << 10, 1 << 20, || make(self));
        let Open { mentions, binds, names, .. } = std::mem::replace(&mut self.open, outer);
        for name in &names {
            if let Some(shadowed) = self.variables.get_mut(name) {
                shadowed.pop();
            }
        }
        self.syntax.define(label, node?, &binds, &mentions);
        Ok(self.mention(label))
    }

    /// The label of the node that is being made, for the body of a loop to go back to.
    pub fn here(&self) -> Label {
        self.open.label
    }

    /// A new variable, in scope for the rest of this node. It is [`Binding::Local`], unless some code
    /// [assigns](Resolver::assign) to it.
    pub fn bind(&mut self, name: impl Display) -> Label {
        self.bind_as(name, Binding::Local)
    }

    /// As [`bind`](Resolver::bind), for a global variable, or for one that is declared before it has
    /// its value. Outside any node, the name stays in scope for good.
    pub fn bind_as(&mut self, name: impl Display, binding: Binding) -> Label {
        let (name, variable) = (name.to_string(), self.syntax.variable(binding));
        self.syntax.name(variable, &name);
        self.variables.entry(name.clone()).or_default().push(variable);
        self.open.names.push(name);
        self.open.binds.push(variable);
        variable
    }

    /// A new variable with no name, which this node binds. A node that uses it must
    /// [`mention`](Resolver::mention) it.
    pub fn temporary(&mut self) -> Label {
        let variable = self.syntax.variable(Binding::Local);
        self.open.binds.push(variable);
        variable
    }

    /// The variable that a name stands for here.
    pub fn resolve(&mut self, name: impl Display) -> Result<Label, Unbound> {
        let name = name.to_string();
        match self.variables.get(&name).and_then(|all| all.last()) {
            Some(&variable) => Ok(self.mention(variable)),
            None => Err(Unbound { name }),
        }
    }

    /// As [`resolve`](Resolver::resolve), for the target of an assignment.
    pub fn assign(&mut self, name: impl Display) -> Result<Label, Unbound> {
        self.resolve(name).inspect(|&variable| self.syntax.scopes.mark_assigned(variable))
    }

    /// Says that this node uses a temporary, or goes to code that was made outside it. Gives the label.
    pub fn mention(&mut self, label: Label) -> Label {
        self.open.mentions.push(label);
        label
    }

    /// Gives the node that is being made a name, for messages and call graphs.
    pub fn name(&mut self, name: impl Display) {
        self.syntax.name(self.open.label, &name.to_string());
    }

    /// The labelled program.
    pub fn finish(self) -> Syntax<N> {
        self.syntax
    }
}
