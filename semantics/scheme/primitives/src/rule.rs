//! The abstract meaning of a primitive, stated once for every value domain.

use crate::Kinds;

/// What a primitive returns and does to the store, given arguments that fit its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Some value of these kinds, none of which is a pair, vector, record or procedure.
    Returns(Kinds),
    /// Whether the argument has one of these kinds.
    Is(Kinds),
    /// `#f` for an argument outside these kinds, and either answer within them.
    Among(Kinds),
    /// Whether the argument is a proper list.
    IsList,
    /// Whether the two arguments are the same.
    Same(Sameness),
    /// The operation, folded over the arguments from the left. With one argument, `Subtract` and
    /// `Divide` start from their unit; with none, the result is the unit.
    Fold(Arithmetic),
    /// The argument plus this integer.
    Offset(i64),
    /// The absolute value of the argument.
    Abs,
    /// Whether each argument stands in the relation to the next.
    Compare(Relation),
    /// Whether the argument stands in the relation to zero.
    CompareZero(Relation),
    /// An exact integer that is not negative.
    Count,
    /// The length of the vector.
    VectorLength,
    /// A new pair of the two arguments.
    Cons,
    /// A new list of the arguments.
    List,
    /// The field at the end of a path such as `ad` for `cadr`, read from the right.
    Path(&'static str),
    /// Assigns the second argument to the first's `car`.
    SetCar,
    /// Assigns the second argument to the first's `cdr`.
    SetCdr,
    /// Copies of all the arguments but the last, which is shared.
    Append,
    /// A new list, empty just when the argument is, with its elements in another order.
    Reverse,
    /// A copy of the argument's pairs along `cdr`, with the same end.
    CopyList,
    /// The first argument, or something reached from it along `cdr`.
    Tail,
    /// A pair reached from the second argument along `cdr`, or `#f`.
    Member,
    /// An element of the second argument, or `#f`.
    Assoc,
    /// An element of the first argument, a list or a vector, at the index that is the second.
    Element,
    /// Assigns to some elements of the first argument, a list or a vector.
    Fill(Contents),
    /// A new list of any length.
    NewList(Contents),
    /// A new vector of any length.
    NewVector(Contents),
    /// A new vector whose length is the first argument, filled with the second if there is one.
    MakeVector,
    /// A new vector of the arguments.
    Vector,
    /// A new string of some elements of the first argument, a vector, which must be characters.
    StringOfVector,
    /// Always fails, with an argument that is out of range.
    Refuses,
    /// Any datum, or the end-of-file object.
    Read,
    /// Ends the program, and so never returns.
    Ends,
    /// Has no sound meaning: a run or an analysis stops here.
    Unsupported,
    /// A call of code that an analysis cannot see: the arguments escape, and the result is unknown.
    Unknown,
    /// Hands the arguments to code that an analysis cannot see.
    Escape,
    /// Any procedure that unseen code can have come by, or `#f`. That code also assigns to every
    /// field that it can reach.
    Escaped,
}

/// What goes into a list or a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    /// Values of these kinds, none of which is a pair, vector, record or procedure.
    Flat(Kinds),
    /// This argument, from 0, or the unspecified value if it is left out.
    Argument(usize),
    /// Elements of this argument, a list or a vector.
    ElementsOf(usize),
    /// Elements of any argument.
    ElementsOfAll,
}

/// The equivalences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sameness {
    /// `eq?` and `eqv?`, which are one.
    Eqv,
    /// `equal?`.
    Equal,
}

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// `+`.
    Add,
    /// `-`.
    Subtract,
    /// `*`.
    Multiply,
    /// `/`.
    Divide,
    /// `min`.
    Min,
    /// `max`.
    Max,
    /// `quotient`.
    Quotient,
    /// `remainder`.
    Remainder,
    /// `modulo`.
    Modulo,
}

/// A relation between two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `<`.
    Less,
    /// `<=`.
    LessOrEqual,
    /// `=`.
    Equal,
    /// `>=`.
    GreaterOrEqual,
    /// `>`.
    Greater,
}

impl Relation {
    /// Whether the relation holds of two numbers that are ordered so.
    #[inline]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Relation::Less => order.is_lt(),
            Relation::LessOrEqual => order.is_le(),
            Relation::Equal => order.is_eq(),
            Relation::GreaterOrEqual => order.is_ge(),
            Relation::Greater => order.is_gt(),
        }
    }
}
