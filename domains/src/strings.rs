//! Sets of strings.

use std::fmt;
use std::rc::Rc;

use aam_monads::Lattice;

use crate::{Comparison, Interval, Numeric, Set, Trace, Truths};

/// A set of at most `N` known strings, or else all those that start with a known prefix.
///
/// Of a [concatenation](Strings::concat) that is longer than `BYTES`, it keeps just that prefix. The
/// default is 1 MiB. An interpreter whose strings can be longer takes `Strings<N, { usize::MAX }>`.
///
/// ```
/// # use aam_domains::Strings;
/// let names: Strings<2> = ["get_x", "get_y", "get_size"].into_iter().collect();
/// assert_eq!(names, Strings::starting_with("get_"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Strings<const N: usize, const BYTES: usize = { 1 << 20 }> {
    known: Set<Rc<str>, N>,
    /// It is there just when the strings are not known.
    prefix: Option<Rc<str>>,
}

fn common_prefix<'a>(a: &'a str, b: &str) -> &'a str {
    let same = a.chars().zip(b.chars()).take_while(|(x, y)| x == y);
    &a[..same.map(|(x, _)| x.len_utf8()).sum()]
}

impl<const N: usize, const BYTES: usize> Strings<N, BYTES> {
    /// Any string.
    pub fn any() -> Self {
        Strings::starting_with("")
    }

    /// Just this one.
    pub fn of(text: impl Into<Rc<str>>) -> Self {
        match N {
            0 => Strings::starting_with(text),
            _ => Strings { known: Set::of(text.into()), prefix: None },
        }
    }

    /// All that start with the prefix.
    pub fn starting_with(prefix: impl Into<Rc<str>>) -> Self {
        Strings { known: Set::any(), prefix: Some(prefix.into()) }
    }

    /// The strings in order, if they are known.
    #[inline]
    pub fn known(&self) -> Option<&[Rc<str>]> {
        self.known.known()
    }

    /// Whether it has no string.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.known.is_empty()
    }

    /// Whether this may be one of the strings.
    pub fn contains(&self, text: &str) -> bool {
        self.stems().iter().any(|stem| match self.prefix {
            Some(_) => text.starts_with(&**stem),
            None => text == &**stem,
        })
    }

    /// A string of this set, followed by one of the other.
    pub fn concat(&self, other: &Self) -> Self {
        if self.prefix.is_some() && !other.is_empty() {
            return self.clone();
        }
        let mut all = Self::default();
        for front in self.stems() {
            for back in other.stems() {
                let is_whole = other.prefix.is_none() && front.len() + back.len() <= BYTES;
                let kept = &front[..front.floor_char_boundary(BYTES)];
                let room = BYTES.saturating_sub(front.len());
                let text = [kept, &back[..back.floor_char_boundary(room)]].concat();
                all.join(&if is_whole { Self::of(text) } else { Self::starting_with(text) });
            }
        }
        all
    }

    /// The lengths, in bytes.
    pub fn length<D: Numeric>(&self) -> D {
        let mut all = D::default();
        for length in self.stems().iter().map(|stem| stem.len() as i64) {
            all.join(&match self.prefix {
                Some(_) => D::within(Interval::from(length..)),
                None => D::of(length),
            });
        }
        all
    }

    /// Whether the comparison can hold of a string of each set, and whether it can fail. Strings are
    /// ordered by their bytes.
    pub fn compare(&self, comparison: Comparison, other: &Self) -> Truths {
        let mut all = Truths::default();
        for (a, b) in self.stems().iter().flat_map(|a| other.stems().iter().map(move |b| (a, b))) {
            let may_grow_into = |set: &Self, short: &str, long: &str| {
                set.prefix.is_some() && long.starts_with(short)
            };
            let is_open = may_grow_into(self, a, b) || may_grow_into(other, b, a);
            all.join(&if is_open { Truths::ANY } else { Truths::of(comparison.holds(a.cmp(b))) });
        }
        all
    }

    /// The known strings, or the prefix.
    fn stems(&self) -> &[Rc<str>] {
        self.known().unwrap_or(self.prefix.as_slice())
    }
}

impl<S: Into<Rc<str>>, const N: usize, const BYTES: usize> FromIterator<S> for Strings<N, BYTES> {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut all = Strings::default();
        for text in texts {
            all.join(&Strings::of(text));
        }
        all
    }
}

impl<const N: usize, const BYTES: usize> Lattice for Strings<N, BYTES> {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        if other.is_empty() {
            return false;
        }
        let mut known = self.known.clone();
        let grew = known.join(&other.known);
        if known.known().is_some() {
            self.known = known;
            return grew;
        }
        let stems = self.stems().iter().chain(other.stems()).map(|stem| &**stem);
        let prefix = stems.reduce(|a, b| common_prefix(a, b)).unwrap_or_default();
        let grew = self.prefix.as_deref() != Some(prefix);
        if grew {
            *self = Strings::starting_with(prefix);
        }
        grew
    }

    fn coarsened(&self) -> Option<Self> {
        (!self.is_empty() && self.prefix.as_deref() != Some("")).then(Strings::any)
    }
}

impl<const N: usize, const BYTES: usize> Trace for Strings<N, BYTES> {}

impl<const N: usize, const BYTES: usize> fmt::Display for Strings<N, BYTES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.prefix {
            Some(prefix) => write!(f, "{prefix:?}…"),
            None => self.known.fmt(f),
        }
    }
}
