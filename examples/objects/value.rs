//! Values, for the interpreter and for every analysis.

use std::fmt::{self, Display};
use std::rc::Rc;

use aam_analyses::domain::{
    Closures, Comparison, Numeric, Objects, Shape, Strings, Taint, Trace, Truths,
};
use aam_analyses::{Closure, Heap, Lattice, Split};

/// A set of values, with a field for each kind. In a concrete run it has just one member.
///
/// `N` is the domain of numbers: exact ones for a run, and intervals, say, for an analysis.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Lattice, Trace)]
#[lattice(union)]
pub struct Value<N> {
    pub number: N,
    pub text: Text,
    pub closures: Closures,
    pub objects: Objects,
    pub truth: Truths,
    pub nil: bool,
    /// No program sees this. `Objects` keeps the keys of an object here, at the object's address.
    #[lattice(shape)]
    pub shape: Shape<Rc<str>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Lattice, Trace)]
pub struct Text {
    /// Up to eight known strings, or any string.
    pub strings: Strings<8>,
    /// The calls of `input()` that have had a part in it.
    pub taint: Taint,
}

// `Split::kinds` has a bit for each field of a value that is not empty, in the order of the fields.
pub const NUMBER: u64 = 1 << 0;
pub const TEXT: u64 = 1 << 1;
pub const CLOSURE: u64 = 1 << 2;
pub const OBJECT: u64 = 1 << 3;

impl<N: Numeric> Value<N> {
    pub fn nil() -> Self {
        Value { nil: true, ..Value::default() }
    }

    pub fn number(number: N) -> Self {
        Value { number, ..Value::default() }
    }

    pub fn text(strings: Strings<8>, taint: Taint) -> Self {
        Value { text: Text { strings, taint }, ..Value::default() }
    }

    pub fn closure(closure: Closure) -> Self {
        Value { closures: [closure].into(), ..Value::default() }
    }

    pub fn objects(objects: Objects) -> Self {
        Value { objects, ..Value::default() }
    }

    pub fn truth(truth: Truths) -> Self {
        Value { truth, ..Value::default() }
    }

    /// Whether it has no member at all.
    pub fn is_empty(&self) -> bool {
        self.kinds() == 0
    }

    /// Whether it has a member of one of these kinds.
    pub fn may_be(&self, kinds: u64) -> bool {
        self.kinds() & kinds != 0
    }

    /// Whether it has no member of another kind.
    pub fn must_be(&self, kind: u64) -> bool {
        !self.may_be(!kind)
    }

    /// The ways in which a test of it can go. False, nil and zero count as false.
    pub fn truths(&self) -> Truths {
        let of_numbers = self.number.compare(Comparison::NotEqual, &N::of(0));
        let of_others = Truths::new(self.may_be(TEXT | CLOSURE | OBJECT), self.nil);
        self.truth | of_numbers | of_others
    }

    /// Compares two numbers, or two strings.
    pub fn compare(&self, comparison: Comparison, other: &Self) -> Truths {
        self.number.compare(comparison, &other.number)
            | self.text.strings.compare(comparison, &other.text.strings)
    }

    /// Values of two kinds are not equal, and nor is a function equal to anything.
    pub fn equals(&self, other: &Self, heap: &mut dyn Heap<Self>) -> Truths {
        let kinds = self.kinds() | other.kinds();
        let may_both_be_nil = self.nil && other.nil;
        let may_be_incomparable = kinds.count_ones() > 1 || kinds == CLOSURE;
        Truths::new(may_both_be_nil, may_be_incomparable)
            | self.truth.apply(other.truth, |left, right| left == right)
            | self.objects.same(heap, &other.objects)
            | self.compare(Comparison::Equal, other)
    }
}

impl<N: Numeric> Display for Value<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if self.may_be(NUMBER) {
            parts.push(self.number.to_string());
        }
        if !self.text.strings.is_empty() {
            parts.push(self.text.strings.to_string());
        }
        if !self.truth.is_empty() {
            parts.push(self.truth.to_string());
        }
        if self.nil {
            parts.push("nil".to_owned());
        }
        if self.may_be(CLOSURE) {
            parts.push("a function".to_owned());
        }
        if self.may_be(OBJECT) {
            parts.push("an object".to_owned());
        }
        if parts.is_empty() { f.write_str("nothing") } else { f.write_str(&parts.join(" or ")) }
    }
}
