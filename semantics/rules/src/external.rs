//! Domains and metafunctions that are written in Rust.

use std::any::{Any, TypeId};
use std::cmp::Ordering;
use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A sort of atoms that a Rust program adds to the rules. One type serves the interpreter and the
/// analyses: some of its values are exact, and others each stand for many exact ones.
pub trait Domain: Ord + Hash + Display + Sized + 'static {
    /// Whether [`approximate`](Domain::approximate) has finitely many results. Rules that use a
    /// domain of which that is not so can be run, and cannot be analysed.
    const IS_FINITE: bool = false;

    /// Some literals, for generated programs.
    const SAMPLES: &'static [&'static str] = &[];

    /// The value of a literal. A string comes with its quotes.
    fn read(word: &str) -> Option<Self>;

    /// What an analysis keeps in place of this result of a metafunction, if not the value itself.
    /// It must [cover](Domain::covers) the value.
    fn approximate(&self) -> Option<Self> {
        None
    }

    /// Whether this stands for one value.
    fn is_exact(&self) -> bool {
        true
    }

    /// Whether this stands for an exact value.
    fn covers(&self, exact: &Self) -> bool {
        self == exact
    }
}

/// An argument or a result of a metafunction that is written in Rust.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Atom {
    /// An integer.
    Integer(i64),
    /// An integer that the analysis does not know.
    AnyInteger,
    /// `#t` or `#f`.
    Boolean(bool),
    /// A symbol.
    Symbol(&'static str),
    /// A value of a [`Domain`].
    External(External),
}

impl Atom {
    /// A value of a domain.
    pub fn of<D: Domain>(value: D) -> Self {
        Atom::External(External::new(value))
    }

    /// The value, if it is of the domain `D`.
    pub fn get<D: Domain>(&self) -> Option<&D> {
        if let Atom::External(external) = self { external.get() } else { None }
    }
}

/// A value of some [`Domain`]. [`Atom::of`] makes one, and [`Atom::get`] opens it.
#[derive(Clone)]
pub struct External(Rc<dyn Erased>);

trait Erased: Any + Display {
    fn order(&self, other: &External) -> Ordering;
    fn feed(&self, hasher: &mut dyn Hasher);
    fn approximation(&self) -> Option<External>;
    fn stands_for_one(&self) -> bool;
    fn stands_for(&self, exact: &External) -> bool;
}

impl<D: Domain> Erased for D {
    fn order(&self, other: &External) -> Ordering {
        other.get().map_or_else(|| TypeId::of::<D>().cmp(&other.domain()), |it| self.cmp(it))
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }

    fn approximation(&self) -> Option<External> {
        self.approximate().map(External::new)
    }

    fn stands_for_one(&self) -> bool {
        self.is_exact()
    }

    fn stands_for(&self, exact: &External) -> bool {
        exact.get().is_some_and(|exact| self.covers(exact))
    }
}

impl External {
    fn new<D: Domain>(value: D) -> Self {
        External(Rc::new(value))
    }

    fn get<D: Domain>(&self) -> Option<&D> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    pub(crate) fn domain(&self) -> TypeId {
        (&*self.0 as &dyn Any).type_id()
    }

    pub(crate) fn approximated(self) -> Self {
        self.0.approximation().unwrap_or(self)
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.0.stands_for_one()
    }

    pub(crate) fn covers(&self, exact: &External) -> bool {
        self.0.stands_for(exact)
    }
}

impl Ord for External {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.order(other)
    }
}

impl PartialOrd for External {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for External {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for External {}

impl Hash for External {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.feed(hasher);
    }
}

impl Display for External {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for External {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What the grammar knows of a [`Domain`].
#[derive(Clone, Copy)]
pub(crate) struct Descriptor {
    pub id: TypeId,
    pub is_finite: bool,
    pub samples: &'static [&'static str],
    pub read: fn(&str) -> Option<External>,
}

pub(crate) type HostFunction = Rc<dyn Fn(&[Atom]) -> Vec<Option<Atom>>>;

/// Domains and metafunctions for [`Rules::load_with`](crate::Rules::load_with).
///
/// ```
/// use aam_rules::{Atom, Externals, Rules};
///
/// let externals = Externals::new().function("gcd", |args| match *args {
///     [Atom::Integer(mut a), Atom::Integer(mut b)] => {
///         while b != 0 {
///             (a, b) = (b, a.wrapping_rem(b));
///         }
///         vec![Some(Atom::Integer(a))]
///     }
///     _ => vec![Some(Atom::AnyInteger)],
/// });
/// let text = "
///     (define-language (n ::= integer) (e ::= n (reduce n n)))
///     (define-external gcd : n n -> n)
///     (start : e -> e e)
///     (final n n)
///     (--> (reduce n_1 n_2) (gcd n_1 n_2) reduce)";
/// let rules = Rules::load_with(text, &externals)?;
/// let run = rules.program("(reduce 12 18)")?.run(aam_analyses::Interpreter::new())?;
/// assert_eq!(run.ending.unwrap().value.to_string(), "6");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Externals {
    pub(crate) domains: Vec<(String, Descriptor)>,
    pub(crate) functions: Vec<(String, HostFunction)>,
}

impl Externals {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a sort with this name, which a grammar uses as it does `integer`.
    pub fn domain<D: Domain>(mut self, name: &str) -> Self {
        let read = |word: &str| D::read(word).map(External::new);
        let (id, is_finite, samples) = (TypeId::of::<D>(), D::IS_FINITE, D::SAMPLES);
        self.domains.push((name.to_owned(), Descriptor { id, is_finite, samples, read }));
        self
    }

    /// Adds a metafunction on atoms, which a file declares with `define-external`.
    ///
    /// It gives every result that it can have on the arguments, with `None` if it can be undefined
    /// there. For exact arguments that is usually one. If it can take long, it should charge the
    /// [budget](aam_analyses::budget), and may return anything once it is refused.
    pub fn function(
        mut self,
        name: &str,
        function: impl Fn(&[Atom]) -> Vec<Option<Atom>> + 'static,
    ) -> Self {
        self.functions.push((name.to_owned(), Rc::new(function)));
        self
    }
}
