//! All that the library needs to know of a program's syntax: which code mentions which variables.

use std::convert::Infallible;
use std::sync::OnceLock;

use aam_monads::{Label, Limit, Named, budget};
use rustc_hash::{FxHashMap, FxHashSet};
use symbol_table::GlobalSymbol;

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
/// Closures capture, and garbage collection keeps, just the variables that are free in the code. So
/// code must mention each variable that it uses, and all code that it goes to, pushes or closes. A run
/// that depends on something that is not mentioned stops with a [`Mistake`](aam_monads::Mistake).
///
/// ```
/// # use aam_machine::{Binding, Scopes};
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
    names: FxHashMap<Label, GlobalSymbol>,
    trusted: bool,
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
    ///
    /// Code may mention itself, or labels that are defined later. That is how to say a loop, a jump
    /// forwards, or mutual recursion.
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

    pub(crate) fn mark_assigned(&mut self, variable: Label) {
        if self.binding(variable) == Some(Binding::Local) {
            self.bindings[variable.index()] = Some(Binding::Assigned);
        }
    }

    /// The variables and the code that some code itself mentions.
    pub fn mentions(&self, code: Label) -> &[Label] {
        self.edges(code).0
    }

    /// The variables that some code itself binds, in order.
    pub fn binds(&self, code: Label) -> &[Label] {
        self.edges(code).1
    }

    /// Gives a label a name, which messages use.
    pub fn name(&mut self, label: Label, name: &str) {
        self.names.insert(label, name.into());
    }

    /// The label, with its name if it has one.
    pub fn named(&self, label: Label) -> Named {
        Named { label, name: self.names.get(&label).map(GlobalSymbol::as_str) }
    }

    /// Promises that all code mentions all that it uses, so that the machine need not check each use.
    /// It is for a front end that derives the mentions from the code, and it makes a concrete run,
    /// m-CFA and garbage collection quicker.
    pub fn trust(&mut self) {
        self.trusted = true;
    }

    pub(crate) fn is_trusted(&self) -> bool {
        self.trusted
    }

    /// How many labels there are.
    pub fn labels(&self) -> usize {
        self.bindings.len()
    }

    /// How the variable is bound; `None` for any other label.
    #[inline]
    pub fn binding(&self, label: Label) -> Option<Binding> {
        *self.bindings.get(label.index())?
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

    pub(crate) fn all_globals(&self) -> impl Iterator<Item = Label> {
        let labels = (0..self.labels() as u32).map(Label);
        labels.filter(|&label| self.binding(label) == Some(Binding::Global))
    }

    /// Labels that were not made here share one more entry, in which nothing is free.
    #[inline]
    fn sets(&self, label: Label) -> &Sets {
        let sets = self.sets.get_or_init(|| vec![Sets::default(); self.labels() + 1].into());
        &sets[label.index().min(self.labels())]
    }

    /// What the code itself mentions, and the variables that it binds, in order.
    pub(crate) fn edges(&self, code: Label) -> (&[Label], &[Label]) {
        let range = self.ranges.get(code.index()).copied().unwrap_or_default();
        let [start, middle, end] = range.map(|at| at as usize);
        (&self.edges[start..middle], &self.edges[middle..end])
    }

    #[cold]
    fn find_free(&self, code: Label) -> &[Label] {
        let Ok(()) = self.solve_free(code, |_| Ok::<_, Infallible>(()));
        self.free(code)
    }

    /// Works out the free variables of some code and of all its parts, within the run's budget. That can
    /// take quadratic time and memory, and [`free`](Scopes::free) itself has no way to stop.
    pub(crate) fn prepare_free(&self, code: Label) -> Result<(), Limit> {
        self.solve_free(code, budget::reserve)
    }

    /// Where code mentions itself, its free variables are the least solution of their equations.
    /// `reserve` is asked for the bytes of each set.
    fn solve_free<E>(&self, code: Label, reserve: fn(usize) -> Result<(), E>) -> Result<(), E> {
        let (order, has_cycle) = self.unsolved_parts(code);
        let mut found = FxHashMap::<Label, Box<[Label]>>::default();
        let mut again = true;
        while again {
            again = false;
            for &label in &order {
                let so_far = |part: Label| self.sets(part).free.get().or_else(|| found.get(&part));
                let (mentions, binds) = self.edges(label);
                let mut free: Vec<Label> =
                    mentions.iter().filter_map(|&part| so_far(part)).flatten().copied().collect();
                if matches!(self.binding(label), Some(Binding::Local | Binding::Assigned)) {
                    free.push(label);
                }
                reserve(size_of_val(&free[..]))?;
                free.sort();
                free.dedup();
                free.retain(|variable| binds.binary_search(variable).is_err());
                again |= has_cycle && free.len() > so_far(label).map_or(0, |known| known.len());
                found.insert(label, free.into());
            }
        }
        for (label, free) in found {
            self.sets(label).free.get_or_init(|| free);
        }
        Ok(())
    }

    /// The labels within the code whose free variables are not yet known, each after its parts as far
    /// as that is possible; and whether one of them contains itself.
    fn unsolved_parts(&self, code: Label) -> (Vec<Label>, bool) {
        let (mut order, mut has_cycle) = (Vec::new(), false);
        let (mut is_done, mut pending) = (FxHashMap::default(), vec![(code, false)]);
        while let Some((label, parts_done)) = pending.pop() {
            if parts_done {
                is_done.insert(label, true);
                order.push(label);
            } else if let Some(&done) = is_done.get(&label) {
                has_cycle |= !done;
            } else if self.sets(label).free.get().is_none() {
                is_done.insert(label, false);
                pending.push((label, true));
                pending.extend(self.edges(label).0.iter().map(|&part| (part, false)));
            }
        }
        (order, has_cycle)
    }
}
