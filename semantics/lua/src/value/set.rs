//! Sets of values.

use aam_analyses::domain::{Atoms, Trace, Truths};
use aam_analyses::{Addr, Lattice, Tables, Tracer};

use super::Atom;

/// A set of atoms. An analysis may have hundreds of tables in one, so those are kept apart, as bits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value {
    /// None of these is a table.
    pub atoms: Atoms<Atom>,
    pub tables: Tables,
}

impl Value {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty() && self.tables.is_empty()
    }

    /// Its one atom, unless it has more, or that stands for many values.
    #[inline]
    pub fn known(&self) -> Option<Atom> {
        if self.tables.is_empty() {
            return self.atoms.known().filter(|atom| **atom != Atom::Unknown).cloned();
        }
        self.tables.ids().single().filter(|_| self.atoms.is_empty()).map(|id| Atom::Table(Addr(id)))
    }

    /// Whether it has this one atom, and no other.
    #[inline]
    pub fn is(&self, atom: &Atom) -> bool {
        self.tables.is_empty() && matches!(&*self.atoms, [only] if only == atom)
    }

    /// Whether it lists an atom that is no table.
    #[inline]
    pub fn contains(&self, atom: &Atom) -> bool {
        self.atoms.binary_search(atom).is_ok()
    }

    pub fn may_be_unknown(&self) -> bool {
        self.contains(&Atom::Unknown)
    }

    /// Its atoms, with just one of its tables. They serve any question that tells no tables apart.
    #[inline]
    pub fn samples(&self) -> impl Iterator<Item = Atom> {
        self.atoms.iter().cloned().chain(self.a_table())
    }

    #[inline]
    fn a_table(&self) -> Option<Atom> {
        self.tables.ids().iter().next().map(|id| Atom::Table(Addr(id)))
    }

    /// Whether a test that tells no tables apart can hold of it, and whether it can fail. The unknown
    /// value can do both.
    #[inline]
    pub fn test(&self, test: impl Fn(&Atom) -> bool) -> Truths {
        let mut truths = self.a_table().map(|table| Truths::of(test(&table))).unwrap_or_default();
        for atom in self.atoms.iter() {
            truths =
                truths | if *atom == Atom::Unknown { Truths::ANY } else { Truths::of(test(atom)) };
        }
        truths
    }

    /// The part of it that can pass such a test.
    #[inline]
    pub fn filter(&self, keep: impl Fn(&Atom) -> bool) -> Value {
        let keeps_tables = self.a_table().is_some_and(|table| keep(&table));
        Value {
            atoms: self.atoms.filter(|atom| *atom == Atom::Unknown || keep(atom)),
            tables: if keeps_tables { self.tables.clone() } else { Tables::default() },
        }
    }

    /// The join of the two.
    #[inline]
    pub fn with(mut self, other: &Value) -> Value {
        self.join(other);
        self
    }
}

impl From<Atom> for Value {
    #[inline]
    fn from(atom: Atom) -> Value {
        match atom {
            Atom::Table(table) => Tables::of(table).into(),
            _ => Atoms::from(atom).into(),
        }
    }
}

impl From<Atoms<Atom>> for Value {
    #[inline]
    fn from(atoms: Atoms<Atom>) -> Value {
        Value { atoms, tables: Tables::default() }
    }
}

impl From<Tables> for Value {
    #[inline]
    fn from(tables: Tables) -> Value {
        Value { atoms: Atoms::default(), tables }
    }
}

impl FromIterator<Atom> for Value {
    fn from_iter<I: IntoIterator<Item = Atom>>(all: I) -> Value {
        let mut tables = Tables::default();
        let others = all.into_iter().filter(|atom| {
            let Atom::Table(table) = *atom else { return true };
            tables.join(&Tables::of(table));
            false
        });
        let atoms = others.collect();
        Value { atoms, tables }
    }
}

impl Lattice for Value {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Value) -> bool {
        self.atoms.join(&other.atoms) | self.tables.join(&other.tables)
    }

    #[inline]
    fn leq(&self, other: &Value) -> bool {
        self.atoms.leq(&other.atoms) && self.tables.leq(&other.tables)
    }
}

impl Trace for Value {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.atoms.trace(tracer);
        self.tables.trace(tracer);
    }
}
