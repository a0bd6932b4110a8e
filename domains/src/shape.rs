//! Which fields an object has, and where they are.

use std::hash::Hash;
use std::rc::Rc;

use aam_monads::{Addr, IdSet, Lattice, Tracer};

use crate::Trace;
use crate::tree::Tree;

/// What the store holds at the address of an object: the addresses of its fields.
///
/// A language with [`Objects`](crate::Objects) gives its value a field of this type, and implements
/// [`HoldsShape`]. No value of a program has one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape<K: Ord>(pub(crate) Option<Rc<Layout<K>>>);

/// A value that the store can keep a [`Shape`] in.
pub trait HoldsShape: Lattice {
    /// The key of a field. A key that holds an address keeps it alive.
    type Key: Clone + Ord + Hash;

    /// The bound on keys that are computed, without which a loop could add keys for ever.
    ///
    /// An abstract object takes its first `KEY_LIMIT` keys from anywhere. After those, each site that
    /// writes to it may add one key in each context, which is all that a literal key needs.
    /// Sites that come again may add `KEY_LIMIT` more between them. Later keys count as not known.
    const KEY_LIMIT: usize = 256;

    /// The shape in the value.
    fn shape(&self) -> &Shape<Self::Key>;

    /// A value with this shape and nothing else.
    fn of_shape(shape: Shape<Self::Key>) -> Self;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layout<K: Ord> {
    pub known: Tree<K, Slot>,
    /// Where the values are that were written under keys that are not known.
    pub summary: IdSet,
    /// The sites that have added keys past the first [`HoldsShape::KEY_LIMIT`].
    pub sites: IdSet,
    /// How many keys those sites have added when they came again.
    pub computed: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    /// There is one, unless a transformer has chosen others.
    pub addrs: IdSet,
    pub may_be_absent: bool,
}

impl<K: Ord> Default for Layout<K> {
    fn default() -> Self {
        Layout {
            known: Tree::default(),
            summary: IdSet::default(),
            sites: IdSet::default(),
            computed: 0,
        }
    }
}

impl<K: Ord> Default for Shape<K> {
    fn default() -> Self {
        Shape(None)
    }
}

impl<K: Clone + Ord> Layout<K> {
    fn leq(&self, other: &Self) -> bool {
        let mut slots = self.known.differences(&other.known);
        self.summary.leq(&other.summary)
            && self.sites.leq(&other.sites)
            && self.computed <= other.computed
            && slots.all(|(_, ours, theirs)| Some(&Slot::joined(ours, theirs)) == theirs)
    }

    /// It is made by changing `other`, which is as a rule the newer version.
    fn joined(&self, other: &Self) -> Self {
        let mut all = other.clone();
        all.summary.join(&self.summary);
        all.sites.join(&self.sites);
        all.computed = all.computed.max(self.computed);
        for (key, ours, theirs) in self.known.differences(&other.known) {
            let slot = Slot::joined(ours, theirs);
            if Some(&slot) != theirs {
                all.known.insert(key.clone(), slot);
            }
        }
        all
    }
}

impl Slot {
    /// A key that just one side has may be absent from the join.
    fn joined(ours: Option<&Slot>, theirs: Option<&Slot>) -> Slot {
        let mut all = Slot { addrs: IdSet::default(), may_be_absent: false };
        for slot in [ours, theirs] {
            all.may_be_absent |= slot.is_none_or(|slot| slot.may_be_absent);
            if let Some(slot) = slot {
                all.addrs.join(&slot.addrs);
            }
        }
        all
    }
}

impl<K: Clone + Ord> Lattice for Shape<K> {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        if other.leq(self) {
            return false;
        }
        self.0 = match (&self.0, &other.0) {
            (Some(ours), Some(theirs)) if !ours.leq(theirs) => Some(Rc::new(ours.joined(theirs))),
            _ => other.0.clone(),
        };
        true
    }

    #[inline]
    fn leq(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else { return self.0.is_none() };
        Rc::ptr_eq(ours, theirs) || ours.leq(theirs)
    }
}

impl<K: Ord + Trace> Trace for Shape<K> {
    fn trace(&self, tracer: &mut Tracer) {
        let Some(layout) = &self.0 else { return };
        tracer.addrs.extend(layout.summary.iter().map(Addr));
        tracer.bytes += layout.known.len() * (size_of::<(K, Slot)>() + 64);
        for (key, slot) in layout.known.iter() {
            key.trace(tracer);
            tracer.addrs.extend(slot.addrs.iter().map(Addr));
        }
    }
}
