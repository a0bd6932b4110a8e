//! What a run has found, for any language.

mod calls;
mod flows;
mod moves;
mod operands;
mod record;
mod tracker;

use std::collections::{BTreeMap, BTreeSet};

use aam_machine::Context;
use aam_monads::{Label, Lattice, Marks, Sparse};
pub use calls::Calls;
use flows::Flows;
pub use flows::Link;
pub use record::Observer;
use tracker::Tracker;

/// What a run has found: a [`Transformer`](crate::Transformer) that watches the machine, and answers
/// questions afterwards. `V` is the language's value.
///
/// Lend it to a run with `runner.with(&mut solution)`. A run that has none pays nothing for it. It
/// also asks for narrowing, so on a store for each program point its values are those after that.
/// To leave the run as it is, lend its [`observer`](Solution::observer) instead.
/// If the run was stopped, they are just the ones that had been found by then.
///
/// To watch every read and write takes time. A language that needs only reachability and values may
/// keep a solution itself, and tell it those: see [`reach`](Solution::reach).
///
/// ```
/// # use std::collections::BTreeSet;
/// # use aam_analyses::machine::*;
/// /// Binds its variable to 1 or to 2.
/// struct Bind(Label);
///
/// impl Language for Bind {
///     type Val = BTreeSet<u8>;
///
///     fn trace(&self, _: &BTreeSet<u8>, _: &mut Tracer) {}
/// }
///
/// impl<M: Effects<BTreeSet<u8>>> Semantics<M> for Bind {
///     fn step(&mut self, m: &mut M, _: Label) {
///         m.msum([1, 2], |m, n| {
///             m.bind(self.0, &[n].into());
///             m.end(End::Final);
///         });
///     }
/// }
///
/// let mut syntax = Syntax::default();
/// let x = syntax.variable(Binding::Local);
/// let (start, unused) = (syntax.binder((), &[x], &[]), syntax.code((), &[]));
/// let mut solution = Solution::default();
/// let problem = SmallStep::new(Bind(x), syntax.scopes(), start);
/// <Runner>::new().with(&mut solution).fixpoint(problem).unwrap();
/// assert_eq!(*solution.value(x), [1, 2].into());
/// assert!(solution.is_reachable(start) && !solution.is_reachable(unused));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solution<V> {
    reached: Marks,
    stuck: BTreeSet<Label>,
    /// By variable, or by the site of a write to the heap.
    values: Sparse<V>,
    bottom: V,
    by_context: BTreeMap<(Label, Context), V>,
    /// By code and variable.
    at_code: BTreeMap<(Label, Label), V>,
    /// Each call's site and its callee, with the code in whose environment the call was made.
    calls: BTreeSet<(Label, Label, Label)>,
    entries: BTreeMap<Context, (Label, Context)>,
    /// How values move in a machine, and in a recursive evaluator.
    flows: Flows<V>,
    tracker: Tracker<V>,
}

impl<V: Lattice> Solution<V> {
    /// An empty solution, with room for the values of so many labels.
    pub fn with_capacity(labels: usize) -> Self {
        let mut solution = Solution::default();
        solution.values.reserve(labels);
        solution
    }

    /// Notes that a run can come to this code.
    #[inline]
    pub fn reach(&mut self, code: Label) {
        self.reached.insert(code.0);
    }

    /// Notes that a variable, or any other label, can be given this value.
    #[inline]
    pub fn give(&mut self, variable: Label, value: &V) {
        self.values.entry(variable.0).join(value);
    }

    /// What has been [reached](Solution::reach) and [given](Solution::give), in another domain.
    pub fn map<W: Lattice>(self, f: impl FnMut(V) -> W) -> Solution<W> {
        Solution { reached: self.reached, values: self.values.map(f), ..Solution::default() }
    }

    /// Whether a run can come to this code.
    pub fn is_reachable(&self, code: Label) -> bool {
        self.reached.contains(code.0)
    }

    /// The code, or the frames, at which a run can [end](aam_monads::Monad::end) stuck.
    pub fn stuck(&self) -> impl Iterator<Item = Label> {
        self.stuck.iter().copied()
    }

    /// All that a variable is ever given, in any context; or all that a site writes to the heap.
    pub fn value(&self, variable: Label) -> &V {
        self.values.get(variable.0)
    }

    /// The same, for each context that is part of the variable's address.
    pub fn by_context(&self, variable: Label) -> impl Iterator<Item = (Context, &V)> {
        let from = self.by_context.range((variable, Context::default())..);
        from.map_while(move |(&(label, context), value)| {
            (label == variable).then_some((context, value))
        })
    }

    /// The site of the first call that entered a context, and the context that it was made in. The
    /// context at the start has none.
    pub fn entry(&self, context: Context) -> Option<(Label, Context)> {
        self.entries.get(&context).copied()
    }

    /// What a variable can hold when some code starts. It is bottom unless the variable is live there:
    /// the code, or code that it goes on to, must mention it.
    pub fn value_at(&self, code: Label, variable: Label) -> &V {
        self.at_code.get(&(code, variable)).unwrap_or(&self.bottom)
    }

    /// The procedures that a call can enter, in order.
    pub fn callees(&self, site: Label) -> Vec<Label> {
        let from = self.calls.range((site, Label(0), Label(0))..);
        let mut callees: Vec<Label> =
            from.map_while(|&(call, callee, _)| (call == site).then_some(callee)).collect();
        callees.dedup();
        callees
    }
}
