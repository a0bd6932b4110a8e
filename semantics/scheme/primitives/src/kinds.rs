//! Sets of kinds of value.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not, Sub};

use crate::RecordId;

/// A set of kinds of value. Every value has exactly one kind.
///
/// Each of the first record types of a program is a kind of its own; the others share one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kinds(u64);

const FIRST_RECORD: u32 = 14;
const SHARED_RECORD: u32 = 63;

impl Kinds {
    /// No value.
    pub const NONE: Kinds = Kinds(0);
    /// Every value.
    pub const ANY: Kinds = Kinds(u64::MAX);
    /// `#f`.
    pub const FALSE: Kinds = Kinds(1);
    /// `#t`.
    pub const TRUE: Kinds = Kinds(1 << 1);
    /// `#t` and `#f`.
    pub const BOOLEAN: Kinds = Kinds::FALSE.or(Kinds::TRUE);
    /// Numbers.
    pub const NUMBER: Kinds = Kinds(1 << 2);
    /// Characters.
    pub const CHAR: Kinds = Kinds(1 << 3);
    /// Strings.
    pub const STRING: Kinds = Kinds(1 << 4);
    /// Symbols.
    pub const SYMBOL: Kinds = Kinds(1 << 5);
    /// The empty list.
    pub const NULL: Kinds = Kinds(1 << 6);
    /// Pairs.
    pub const PAIR: Kinds = Kinds(1 << 7);
    /// What a list can start with: a pair, or the empty list.
    pub const LIST: Kinds = Kinds::NULL.or(Kinds::PAIR);
    /// Vectors.
    pub const VECTOR: Kinds = Kinds(1 << 8);
    /// Bytevectors.
    pub const BYTEVECTOR: Kinds = Kinds(1 << 9);
    /// Closures and primitives.
    pub const PROCEDURE: Kinds = Kinds(1 << 10);
    /// Ports.
    pub const PORT: Kinds = Kinds(1 << 11);
    /// The end-of-file object.
    pub const EOF: Kinds = Kinds(1 << 12);
    /// The value of a form that has none to give.
    pub const UNSPECIFIED: Kinds = Kinds(1 << 13);
    /// Records of every type.
    pub const RECORD: Kinds = Kinds(u64::MAX << FIRST_RECORD);

    /// The number of the first kind in the set.
    pub fn ordinal(self) -> u32 {
        self.0.trailing_zeros()
    }

    /// The kind of the records of one type.
    pub fn record(id: RecordId) -> Kinds {
        Kinds(1 << id.0.saturating_add(FIRST_RECORD).min(SHARED_RECORD))
    }

    /// Whether no other type has the kind of this one, so that a failed test rules the kind out.
    pub fn tells_apart(id: RecordId) -> bool {
        id.0 < SHARED_RECORD - FIRST_RECORD
    }

    /// The union, where `|` is not allowed.
    pub const fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    /// Whether there is no kind in the set.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether the two sets share a kind.
    #[inline]
    pub fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether every kind of this set is in the other.
    #[inline]
    pub fn within(self, other: Kinds) -> bool {
        self.0 & !other.0 == 0
    }

    /// Each kind, as a set of one.
    pub fn iter(self) -> impl Iterator<Item = Kinds> {
        (0..64).map(|bit| Kinds(1 << bit)).filter(move |kind| kind.meets(self))
    }

    /// The word for a single kind, as in `pair` or `record`.
    pub fn word(self) -> &'static str {
        const WORDS: [&str; FIRST_RECORD as usize] = [
            "boolean",
            "boolean",
            "number",
            "char",
            "string",
            "symbol",
            "null",
            "pair",
            "vector",
            "bytevector",
            "procedure",
            "port",
            "eof",
            "unspecified",
        ];
        WORDS.get(self.0.trailing_zeros() as usize).unwrap_or(&"record")
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    #[inline]
    fn bitor(self, other: Kinds) -> Kinds {
        self.or(other)
    }
}

impl BitOrAssign for Kinds {
    #[inline]
    fn bitor_assign(&mut self, other: Kinds) {
        self.0 |= other.0;
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;

    #[inline]
    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl Sub for Kinds {
    type Output = Kinds;

    #[inline]
    fn sub(self, other: Kinds) -> Kinds {
        self & !other
    }
}

impl Not for Kinds {
    type Output = Kinds;

    #[inline]
    fn not(self) -> Kinds {
        Kinds(!self.0)
    }
}
