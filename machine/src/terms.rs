//! Machines whose control is a term of the author's own, and not a label.

use std::hash::Hash;

use aam_monads::{Addr, Heap, Label, MonadPlus, Tracer};

use crate::{Context, Language};

/// The effects of a machine that keeps its own environments and stack, in its term or in the store.
/// It gets the library's store and contexts, and so counting and garbage collection too.
pub trait TermEffects<V>: MonadPlus {
    /// The store, for an operation that allocates at `site`. Any label will do as a site, and an
    /// analysis ends if the machine uses finitely many.
    fn heap(&mut self, site: Label) -> impl Heap<V>;

    /// Lets the time tick for a call of `procedure` from `site`, and gives the time before the call.
    fn tick(&mut self, site: Label, procedure: Label) -> Context;

    /// Sets the time for a return from the call at which [`tick`](TermEffects::tick) gave `at_call`.
    fn resume(&mut self, at_call: Context);
}

/// What a machine must know of a language whose states hold terms.
///
/// ```
/// # use aam_analyses::{CountT, Flat, PerPoint, terms::*};
/// /// Puts 1 in a new box, assigns 2 to it, and notes what it then holds.
/// #[derive(Default)]
/// struct Boxed(Flat<u8>);
///
/// impl Language for Boxed {
///     type Val = Flat<u8>;
///
///     fn trace(&self, _: &Flat<u8>, _: &mut Tracer) {}
/// }
///
/// impl TermLanguage for Boxed {
///     type Term = Option<Addr>;
///
///     fn trace_term(&self, term: &Option<Addr>, tracer: &mut Tracer) {
///         tracer.addrs.extend(term);
///     }
/// }
///
/// impl<M: TermEffects<Flat<u8>, Control = Option<Addr>>> Semantics<M> for Boxed {
///     fn step(&mut self, m: &mut M, term: Option<Addr>) {
///         let mut heap = m.heap(Label(0));
///         if let Some(addr) = term {
///             heap.update(addr, Flat::Exactly(2));
///             self.0.join(heap.fetch(addr).unwrap());
///             return;
///         }
///         let addr = heap.alloc(0);
///         heap.init(addr, Flat::Exactly(1));
///         drop(heap);
///         m.goto(Some(addr));
///     }
/// }
///
/// let problem = || TermMachine::new(Boxed::default(), None);
/// let weak = Runner::<PerPoint>::new().fixpoint(problem()).unwrap().into_language();
/// let strong = Runner::<CountT<PerPoint>>::new().fixpoint(problem()).unwrap().into_language();
/// assert_eq!([weak.0, strong.0], [Flat::Top, Flat::Exactly(2)]);
/// ```
pub trait TermLanguage: Language {
    /// The control of a state.
    type Term: Clone + Eq + Hash;

    /// Lists the addresses in a term. They are the roots of its state.
    fn trace_term(&self, term: &Self::Term, tracer: &mut Tracer);

    /// Drops a term's weak references to dead addresses, as [`Language::forget`] does a value's.
    fn forget_in_term(&mut self, _term: &mut Self::Term, _is_dead: &dyn Fn(Addr) -> bool) {}

    /// The place in the program that transformers are told a term is at.
    fn label(&self, _term: &Self::Term) -> Label {
        Label::default()
    }
}

#[diagnostic::do_not_recommend]
impl<L: TermLanguage> TermLanguage for &mut L {
    type Term = L::Term;

    fn trace_term(&self, term: &L::Term, tracer: &mut Tracer) {
        L::trace_term(self, term, tracer);
    }

    fn forget_in_term(&mut self, term: &mut L::Term, is_dead: &dyn Fn(Addr) -> bool) {
        L::forget_in_term(self, term, is_dead);
    }

    #[inline]
    fn label(&self, term: &L::Term) -> Label {
        L::label(self, term)
    }
}
