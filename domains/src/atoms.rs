//! Sets of a language's own concrete values.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use aam_monads::{Lattice, Tracer};
use smallvec::SmallVec;

use crate::{Trace, Truths};

/// A concrete value that has no parts, or a *wildcard*, which stands for all values of one kind.
pub trait Atom: Clone + Ord {
    /// The wildcard of its kind; a wildcard gives itself. A value needs none if an analysis meets
    /// only finitely many of its kind, as it does of truth values, closures and addresses.
    fn wildcard(&self) -> Option<Self>;

    /// For a wildcard, how many values of its kind a set tells apart.
    fn limit(&self) -> usize {
        1
    }

    /// Whether it is one of finitely many, such as the strings in the program's text. A
    /// [`Dictionary`](crate::Dictionary) keeps all such keys apart. An analysis may not end if this
    /// holds of ever new atoms.
    fn is_literal(&self) -> bool {
        false
    }

    /// For a wildcard, to how many keys of its kind, other than literals, widening lets a
    /// [`Dictionary`](crate::Dictionary) grow. Later ones share the wildcard's entry.
    fn key_limit(&self) -> usize {
        256
    }

    /// Whether it is a wildcard.
    #[inline]
    fn is_wildcard(&self) -> bool {
        self.wildcard().as_ref() == Some(self)
    }
}

/// A set of atoms, in which too many of one kind give way to their wildcard. It derefs to a sorted
/// slice.
///
/// It makes a lattice of the `enum` that an interpreter has already. A set of one atom is as small
/// as the atom and allocates nothing, so it serves a concrete run too. Copies of a larger set share
/// their atoms, and a join allocates only if its result is neither of the two sets.
///
/// ```
/// # use aam_domains::{Atom, Atoms};
/// # use aam_monads::Lattice;
/// #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
/// enum Value { Nil, Int(i64), AnyInt }
///
/// impl Atom for Value {
///     fn wildcard(&self) -> Option<Value> {
///         (*self != Value::Nil).then_some(Value::AnyInt)
///     }
/// }
///
/// let mut values = Atoms::from_iter([Value::Int(1), Value::Nil]);
/// values.join(&Value::Int(2).into());
/// assert_eq!(*values, [Value::Nil, Value::AnyInt]);
/// ```
#[derive(Clone, Debug)]
pub struct Atoms<T>(Members<T>);

/// The atoms are in order, and none stands beside its wildcard.
#[derive(Clone, Debug)]
enum Members<T> {
    None,
    One(T),
    Many(Rc<[T]>),
}

impl<T: PartialEq> PartialEq for Atoms<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Members::None, Members::None) => true,
            (Members::One(ours), Members::One(theirs)) => ours == theirs,
            (Members::Many(ours), Members::Many(theirs)) => {
                Rc::ptr_eq(ours, theirs) || ours == theirs
            }
            _ => false,
        }
    }
}

impl<T: Eq> Eq for Atoms<T> {}

impl<T: Hash> Hash for Atoms<T> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<T> Default for Atoms<T> {
    #[inline]
    fn default() -> Self {
        Atoms(Members::None)
    }
}

impl<T> From<T> for Atoms<T> {
    #[inline]
    fn from(atom: T) -> Self {
        Atoms(Members::One(atom))
    }
}

impl<T> Deref for Atoms<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Members::None => &[],
            Members::One(atom) => std::slice::from_ref(atom),
            Members::Many(atoms) => atoms,
        }
    }
}

impl<T: Atom> Atoms<T> {
    /// The atom, if it has just one and that is no wildcard.
    #[inline]
    pub fn known(&self) -> Option<&T> {
        match &self.0 {
            Members::One(atom) if !atom.is_wildcard() => Some(atom),
            _ => None,
        }
    }

    /// Whether it has the atom, or its wildcard.
    #[inline]
    pub fn covers(&self, atom: &T) -> bool {
        let has = |atom: &T| self.binary_search(atom).is_ok();
        has(atom) || atom.wildcard().is_some_and(|wildcard| has(&wildcard))
    }

    /// Whether a test can hold of its atoms, and whether it can fail.
    #[inline]
    pub fn test(&self, test: impl Fn(&T) -> bool) -> Truths {
        self.iter().map(test).collect()
    }

    /// Those of its atoms that pass a test.
    #[inline]
    pub fn filter(&self, keep: impl Fn(&T) -> bool) -> Self {
        let Some(dropped) = self.iter().position(|atom| !keep(atom)) else { return self.clone() };
        let later = self[dropped + 1..].iter().filter(|atom| keep(atom));
        let kept: SmallVec<[&T; 16]> = self[..dropped].iter().chain(later).collect();
        Atoms::of_sorted(&kept)
    }

    /// The atoms must be in order, and within their limits.
    #[inline]
    fn of_sorted(atoms: &[&T]) -> Self {
        Atoms(match atoms {
            [] => Members::None,
            [atom] => Members::One(T::clone(atom)),
            _ => Members::Many(atoms.iter().copied().cloned().collect()),
        })
    }

    /// The set of these atoms, which must be in order. Too many of one kind give way to their wildcard.
    fn bounded(atoms: &[&T]) -> Self {
        let wildcards = crowded_kinds(atoms);
        if wildcards.is_empty() {
            return Atoms::of_sorted(atoms);
        }
        let stays = |atom: &&T| atom.wildcard().is_none_or(|kind| !wildcards.contains(&kind));
        let mut kept: SmallVec<[&T; 16]> = atoms.iter().copied().filter(stays).collect();
        for wildcard in &wildcards {
            kept.insert(kept.partition_point(|atom| *atom < wildcard), wildcard);
        }
        Atoms::of_sorted(&kept)
    }

    #[inline(never)]
    fn of_unsorted(mut atoms: Vec<T>) -> Self {
        atoms.sort();
        atoms.dedup();
        Atoms::bounded(&SmallVec::<[&T; 16]>::from_iter(&atoms))
    }

    /// Whether it covers each of these atoms, which must be in order.
    fn covers_all(&self, atoms: &[T]) -> bool {
        // A few atoms are found among many sooner by bisection than by a merge.
        if atoms.len() * 8 <= self.len() {
            return atoms.iter().all(|atom| self.covers(atom));
        }
        let mut rest: &[T] = self;
        // Atoms of one kind are mostly neighbours, so the wildcard that was last found is kept.
        let mut found = None;
        'atoms: for atom in atoms {
            while let Some((first, later)) = rest.split_first() {
                match first.cmp(atom) {
                    Ordering::Less => rest = later,
                    Ordering::Equal => {
                        rest = later;
                        continue 'atoms;
                    }
                    Ordering::Greater => break,
                }
            }
            let Some(wildcard) = atom.wildcard() else { return false };
            if found.as_ref() != Some(&wildcard) && self.binary_search(&wildcard).is_err() {
                return false;
            }
            found = Some(wildcard);
        }
        true
    }

    #[inline(never)]
    fn union(&self, other: &Self) -> Self {
        let (few, mut many): (&[T], &[T]) =
            if self.len() < other.len() { (self, other) } else { (other, self) };
        let bisects = few.len() * 8 <= many.len();
        let mut all = SmallVec::<[&T; 64]>::with_capacity(few.len() + many.len());
        for atom in few {
            let before = if bisects {
                many.partition_point(|known| known < atom)
            } else {
                many.iter().take_while(|known| *known < atom).count()
            };
            all.extend(&many[..before]);
            many = &many[before..];
            if many.first() != Some(atom) {
                all.push(atom);
            }
        }
        all.extend(many);
        Atoms::bounded(&all)
    }
}

/// The wildcards that are among the atoms, and those of the kinds that are past their limits.
fn crowded_kinds<T: Atom>(atoms: &[&T]) -> SmallVec<[T; 4]> {
    let mut counts = SmallVec::<[(T, usize); 4]>::new();
    let mut crowded = SmallVec::new();
    for &atom in atoms {
        let Some(wildcard) = atom.wildcard() else { continue };
        let index = counts.iter().rposition(|(kind, _)| *kind == wildcard).unwrap_or_else(|| {
            counts.push((wildcard, 0));
            counts.len() - 1
        });
        let (kind, count) = &mut counts[index];
        *count += 1;
        if (atom == kind || *count > kind.limit()) && !crowded.contains(kind) {
            crowded.push(kind.clone());
        }
    }
    crowded
}

impl<T: Atom> FromIterator<T> for Atoms<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(atoms: I) -> Self {
        let mut atoms = atoms.into_iter();
        let Some(first) = atoms.next() else { return Atoms::default() };
        match atoms.next() {
            None => first.into(),
            Some(second) => Atoms::of_unsorted([first, second].into_iter().chain(atoms).collect()),
        }
    }
}

impl<T: Atom> Lattice for Atoms<T> {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        if self.is_empty() {
            self.clone_from(other);
            return !other.is_empty();
        }
        if other.leq(self) {
            return false;
        }
        *self = if self.leq(other) { other.clone() } else { self.union(other) };
        true
    }

    #[inline]
    fn leq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Members::None, _) => true,
            (_, Members::None) => false,
            (Members::One(atom), _) => other.covers(atom),
            (Members::Many(ours), Members::Many(theirs)) if Rc::ptr_eq(ours, theirs) => true,
            (Members::Many(ours), _) => other.covers_all(ours),
        }
    }

    fn coarsened(&self) -> Option<Self> {
        let all = self.iter().map(|atom| atom.wildcard().unwrap_or_else(|| atom.clone()));
        Some(Atoms::from_iter(all)).filter(|all| all != self)
    }
}

impl<T: Trace> Trace for Atoms<T> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.iter().for_each(|atom| atom.trace(tracer));
    }
}
