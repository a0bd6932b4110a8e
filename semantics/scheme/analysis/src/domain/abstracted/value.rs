//! Abstract values.

use aam_analyses::{IdSet, Lattice};
use aam_primitives::Kinds;

/// A set of concrete values, whose numbers are `N`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Val<N> {
    /// Every kind that is present, those of `objects` and `number` too.
    pub(crate) kinds: Kinds,
    /// Those that the program itself has made. The others are present only as an unknown value.
    pub(crate) own: Kinds,
    pub(crate) objects: IdSet,
    pub(crate) number: N,
}

impl<N> Val<N> {
    /// The kinds that the value can have.
    #[inline]
    pub fn kinds(&self) -> Kinds {
        self.kinds
    }

    /// Whether unseen code supplies all of it.
    pub(crate) fn is_foreign(&self) -> bool {
        self.own.is_empty()
    }

    /// The numbers that it can be, if any.
    pub fn number(&self) -> Option<&N> {
        self.has_number().then_some(&self.number)
    }

    /// If it has none, its `number` is bottom.
    #[inline(always)]
    fn has_number(&self) -> bool {
        self.kinds.meets(Kinds::NUMBER)
    }

    /// `None` for bottom.
    #[inline]
    pub(crate) fn some(self) -> Option<Self> {
        (!self.kinds.is_empty()).then_some(self)
    }
}

impl<N: Default> Val<N> {
    /// For kinds of which a value holds nothing but the kind.
    #[inline]
    pub(crate) fn bare(kinds: Kinds) -> Self {
        Val { kinds, own: kinds, objects: IdSet::default(), number: N::default() }
    }

    /// A value of a kind that is here because `cause` can have the kinds `because`. It is the
    /// program's own only as far as that part of the cause is.
    #[inline]
    pub(crate) fn due_to(kind: Kinds, cause: &Self, because: Kinds) -> Self {
        let kind_if = |of: Kinds| if of.meets(because) { kind } else { Kinds::NONE };
        Val { own: kind_if(cause.own), ..Val::bare(kind_if(cause.kinds)) }
    }

    #[inline]
    pub(crate) fn numeric(number: N) -> Self {
        Val { number, ..Val::bare(Kinds::NUMBER) }
    }

    #[inline]
    pub(crate) fn truth([can_hold, can_fail]: [bool; 2]) -> Self {
        let kind = |possible, kind| if possible { kind } else { Kinds::NONE };
        Val::bare(kind(can_hold, Kinds::TRUE) | kind(can_fail, Kinds::FALSE))
    }
}

impl<N: Lattice> Val<N> {
    #[inline(always)]
    fn join_but_number(&mut self, other: &Self) -> bool {
        self.join_kinds(other) | self.objects.join(&other.objects)
    }

    #[inline(always)]
    fn join_kinds(&mut self, other: &Self) -> bool {
        let gained = (other.kinds - self.kinds) | (other.own - self.own);
        (self.kinds, self.own) = (self.kinds | other.kinds, self.own | other.own);
        !gained.is_empty()
    }

    pub(crate) fn or(mut self, other: &Self) -> Self {
        self.join(other);
        self
    }
}

impl<N: Lattice> Lattice for Val<N> {
    const FINITE_HEIGHT: bool = N::FINITE_HEIGHT;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        self.join_but_number(other) | (other.has_number() && self.number.join(&other.number))
    }

    #[inline(always)]
    fn widen(&mut self, other: &Self) -> bool {
        self.join_but_number(other) | (other.has_number() && self.number.widen(&other.number))
    }

    #[inline]
    fn needs_widening(&self) -> bool {
        self.number.needs_widening()
    }

    #[inline]
    fn leq(&self, other: &Self) -> bool {
        self.kinds.within(other.kinds)
            && self.own.within(other.own)
            && self.objects.leq(&other.objects)
            && (!self.has_number() || self.number.leq(&other.number))
    }

    #[inline]
    fn coarsened(&self) -> Option<Self> {
        let number = self.number.coarsened()?;
        Some(Val { kinds: self.kinds, own: self.own, objects: self.objects.clone(), number })
    }

    /// It has all the kinds and numbers, but only the new objects.
    #[inline(always)]
    fn gain(&mut self, other: &Self) -> Option<Self> {
        let grew = self.join_kinds(other) | self.number.widen(&other.number);
        let objects = self.objects.gain(&other.objects).or_else(|| grew.then(IdSet::default))?;
        Some(Val { kinds: self.kinds, own: self.own, objects, number: self.number.clone() })
    }
}
