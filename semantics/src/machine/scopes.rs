//! All that the library needs to know of a program's syntax: which code mentions which variables.

use std::sync::OnceLock;

use aam_monads::Label;
use rustc_hash::FxHashSet;

/// How a variable is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Binding {
    /// Bound with its value, and never assigned: a policy may copy it.
    Local,
    /// Assigned, or given its value after closures have captured it.
    Assigned,
    /// Has one location for the whole run, and so no entry in any environment.
    Global,
}

/// The labels of a program, and its binding structure.
///
/// Closures capture, and garbage collection keeps, just the variables that are free in the code.
///
/// ```
/// # use aam_semantics::{Binding, Scopes};
/// let mut scopes = Scopes::default();
/// let (x, y) = (scopes.variable(Binding::Local), scopes.variable(Binding::Local));
/// let body = scopes.binder(&[], &[x, y]);
/// let lambda = scopes.binder(&[x], &[body]);
/// assert_eq!(scopes.free(lambda), [y]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scopes {
    bindings: Vec<Option<Binding>>,
    /// For each label, where its mentions, its binders and their end are in `edges`.
    ranges: Vec<[u32; 3]>,
    edges: Vec<Label>,
    /// Worked out on demand: these sets can be quadratic in the program, and 0CFA needs none.
    sets: OnceLock<Box<[Sets]>>,
}

#[derive(Clone, Debug, Default)]
struct Sets {
    free: OnceLock<Box<[Label]>>,
    globals: OnceLock<Box<[Label]>>,
}

impl Scopes {
    /// A new variable.
    pub fn variable(&mut self, binding: Binding) -> Label {
        let label = self.label();
        self.bindings[label.index()] = Some(binding);
        label
    }

    /// New code that binds `variables` in the code `parts`.
    pub fn binder(&mut self, variables: &[Label], parts: &[Label]) -> Label {
        let label = self.label();
        self.define(label, parts.iter().copied(), variables.iter().copied());
        label
    }

    /// A new label that mentions nothing, until it is [defined](Scopes::define).
    pub fn label(&mut self) -> Label {
        self.sets.take();
        self.bindings.push(None);
        self.ranges.push([0; 3]);
        Label(self.bindings.len() as u32 - 1)
    }

    /// Says which variables and code a label mentions, and which variables it binds in them.
    /// Code must not contain itself.
    pub fn define(
        &mut self,
        code: Label,
        mentions: impl IntoIterator<Item = Label>,
        binds: impl IntoIterator<Item = Label>,
    ) {
        self.sets.take();
        let start = self.edges.len();
        self.edges.extend(mentions);
        let middle = self.edges.len();
        self.edges.extend(binds);
        self.edges[middle..].sort_unstable();
        self.ranges[code.index()] = [start, middle, self.edges.len()].map(|at| at as u32);
    }

    /// How many labels there are.
    pub fn labels(&self) -> usize {
        self.bindings.len()
    }

    /// How the variable is bound; `None` for any other label.
    #[inline]
    pub fn binding(&self, label: Label) -> Option<Binding> {
        self.bindings[label.index()]
    }

    /// The variables that are free in the code and not global, in order.
    #[inline]
    pub fn free(&self, code: Label) -> &[Label] {
        match self.sets(code).free.get() {
            Some(free) => free,
            None => self.find_free(code),
        }
    }

    /// The global variables that the code mentions.
    pub fn globals(&self, code: Label) -> &[Label] {
        self.sets(code).globals.get_or_init(|| {
            let (mut seen, mut pending, mut found) = (FxHashSet::default(), vec![code], vec![]);
            while let Some(label) = pending.pop() {
                if self.binding(label) == Some(Binding::Global) {
                    found.push(label);
                }
                let mentions = match self.sets(label).globals.get() {
                    Some(known) => known,
                    None => self.edges(label).0,
                };
                pending.extend(mentions.iter().filter(|&&next| seen.insert(next)));
            }
            found.into()
        })
    }

    #[inline]
    fn sets(&self, label: Label) -> &Sets {
        &self.sets.get_or_init(|| vec![Sets::default(); self.labels()].into())[label.index()]
    }

    fn edges(&self, code: Label) -> (&[Label], &[Label]) {
        let [start, middle, end] = self.ranges[code.index()].map(|at| at as usize);
        (&self.edges[start..middle], &self.edges[middle..end])
    }

    #[cold]
    fn find_free(&self, code: Label) -> &[Label] {
        let mut pending = vec![(code, false)];
        while let Some((label, parts_done)) = pending.pop() {
            let (mentions, binds) = self.edges(label);
            if parts_done {
                let mut free: Vec<Label> =
                    mentions.iter().flat_map(|&part| self.free(part)).copied().collect();
                if matches!(self.binding(label), Some(Binding::Local | Binding::Assigned)) {
                    free.push(label);
                }
                free.sort();
                free.dedup();
                free.retain(|variable| binds.binary_search(variable).is_err());
                self.sets(label).free.get_or_init(|| free.into());
            } else if self.sets(label).free.get().is_none() {
                pending.push((label, true));
                pending.extend(mentions.iter().map(|&part| (part, false)));
            }
        }
        self.free(code)
    }
}
