//! The terms that rules rewrite.

use std::rc::Rc;

use aam_analyses::{Addr, Tracer};
use smallvec::SmallVec;

use crate::error::Span;
use crate::external::External;
use crate::integers::{Integers, Number};
use crate::packed::{Packed, half};

type Symbol = symbol_table::GlobalSymbol;

/// The outermost form of a term: a built-in one, a keyword, a constructor or a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Head(pub u64);

impl Head {
    pub const INTEGER: Head = Head(0);
    pub const SYMBOL: Head = Head(1);
    pub const FALSE: Head = Head(2);
    pub const TRUE: Head = Head(3);
    pub const NIL: Head = Head(4);
    pub const CONS: Head = Head(5);
    pub const MAP: Head = Head(6);
    pub const SET: Head = Head(7);
    pub const ADDRESS: Head = Head(8);
    pub const WEAK: Head = Head(9);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node of the program, or an occurrence of a symbol in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place(pub u32);

impl Place {
    pub const NONE: Place = Place(0);

    /// This bit is set in the place of a term that was built at a node. Its addresses then differ
    /// from those of the node itself, which is usually evaluated later.
    const BUILT: u32 = 1 << 31;

    #[inline]
    pub fn as_origin(self) -> Place {
        if self == Place::NONE { self } else { Place(self.0 | Place::BUILT) }
    }

    #[inline]
    pub fn or(self, other: Place) -> Place {
        if self == Place::NONE { other } else { self }
    }
}

half!(Head, |head| head.0 as u32, |bits| Head(bits.into()));
half!(Place, |place| place.0, Place);

/// The derived equality and order are those of the representation. What the rules call equal is
/// decided in `eval::equality`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Term {
    Integer(i64),
    /// An integer that an analysis does not know exactly.
    Integers(Integers),
    /// A keyword, a boolean or the empty list.
    Word(Head),
    Symbol(Packed<Symbol, Place>),
    /// A node of the program. There are finitely many, so it is never put in the store.
    Code(Packed<Head, Place>),
    Node(Rc<Node>),
    /// An explicit address, which the rules read and update.
    Address(Packed<Addr, ()>),
    /// A reference that keeps nothing alive. It has `false` once its target is collected.
    Weak(Packed<Addr, bool>),
    /// An implicit address, which stands for the term that it holds. Its cell is never updated, so
    /// it is sound to put off reading it until a pattern looks inside. It has that term's `length`.
    Stored(Packed<Addr, u8>),
    External(Rc<(Head, External)>),
}

/// Each position of a list has its own addresses, up to so far from the end. That keeps the operands of
/// a call apart.
pub(crate) const MAX_LENGTH: u8 = 7;

pub(crate) type Terms = SmallVec<[Term; 3]>;

/// A term that a rule has built. A map's fields are its keys, in order, each followed by its value.
/// A set's are its members, in order.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node {
    pub head: Head,
    /// How many nodes it has outside the store.
    pub size: u16,
    /// Where in the program it was built, if addresses may be named after that.
    pub origin: Place,
    pub fields: Terms,
}

impl Node {
    /// The memory that it takes, with its two reference counts.
    #[inline]
    fn bytes(&self) -> usize {
        let spilled = if self.fields.spilled() { size_of_val(&self.fields[..]) } else { 0 };
        size_of::<([usize; 2], Node)>() + spilled
    }
}

impl Term {
    pub const NIL: Term = Term::Word(Head::NIL);

    #[inline]
    pub fn boolean(truth: bool) -> Term {
        Term::Word(if truth { Head::TRUE } else { Head::FALSE })
    }

    #[inline(always)]
    pub fn node(head: Head, origin: Place, fields: Terms) -> Term {
        let size = fields.iter().fold(1, |size: u16, field| size.saturating_add(field.size()));
        Term::Node(Rc::new(Node { head, size, origin, fields }))
    }

    pub fn symbol(name: &str, place: Place) -> Term {
        Term::Symbol(Packed::new(Symbol::new(name), place))
    }

    pub fn code(head: Head, place: Place) -> Term {
        Term::Code(Packed::new(head, place))
    }

    pub fn external(value: (Head, External)) -> Term {
        Term::External(Rc::new(value))
    }

    pub fn set(mut members: Terms) -> Term {
        members.sort();
        members.dedup();
        Term::node(Head::SET, Place::NONE, members)
    }

    #[inline]
    pub fn size(&self) -> u16 {
        if let Term::Node(node) = self { node.size } else { 0 }
    }

    /// The memory that its outermost node takes.
    #[inline]
    pub fn bytes(&self) -> usize {
        if let Term::Node(node) = self { node.bytes() } else { 0 }
    }

    /// For a list, how many items the rules have put on it, up to [`MAX_LENGTH`].
    #[inline]
    pub fn length(&self) -> u8 {
        match self {
            Term::Stored(stored) => stored.second(),
            Term::Node(node) if node.head == Head::CONS => {
                MAX_LENGTH.min(1 + node.fields[1].length())
            }
            _ => 0,
        }
    }

    /// Only a term that is in the store does not show its head.
    #[inline(always)]
    pub fn head(&self) -> Option<Head> {
        Some(match self {
            Term::Integer(_) | Term::Integers(_) => Head::INTEGER,
            Term::Symbol(..) => Head::SYMBOL,
            Term::Word(head) => *head,
            Term::Code(code) => code.first(),
            Term::External(value) => value.0,
            Term::Node(node) => node.head,
            Term::Address(_) => Head::ADDRESS,
            Term::Weak(_) => Head::WEAK,
            Term::Stored(_) => return None,
        })
    }

    #[inline]
    pub fn number(&self) -> Option<Number> {
        match *self {
            Term::Integer(n) => Some(Number::Exact(n)),
            Term::Integers(some) => Some(Number::Among(some)),
            _ => None,
        }
    }

    /// The same term, but that a symbol forgets where it was written. Keys and members are kept so.
    pub fn unplaced(self) -> Term {
        if let Term::Symbol(it) = self {
            Term::Symbol(Packed::new(it.first(), Place::NONE))
        } else {
            self
        }
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        match self {
            Term::Address(it) => tracer.addrs.push(it.first()),
            Term::Stored(it) => tracer.addrs.push(it.first()),
            Term::Weak(it) if it.second() => tracer.weak.push(it.first()),
            Term::Node(node) => {
                tracer.bytes += node.bytes() / Rc::strong_count(node);
                node.fields.iter().for_each(|field| field.trace(tracer));
            }
            _ => {}
        }
    }

    /// The term with its weak references to dead addresses cleared, if it has any.
    pub fn forgetting(&self, is_dead: &dyn Fn(Addr) -> bool) -> Option<Term> {
        let node = match self {
            Term::Weak(it) if it.second() && is_dead(it.first()) => {
                return Some(Term::Weak(Packed::new(Addr::default(), false)));
            }
            Term::Node(node) => node,
            _ => return None,
        };
        let mut changed: Option<Terms> = None;
        for (index, field) in node.fields.iter().enumerate() {
            if let Some(field) = field.forgetting(is_dead) {
                changed.get_or_insert_with(|| node.fields.clone())[index] = field;
            }
        }
        Some(match node.head {
            Head::SET => Term::set(changed?),
            head => Term::node(head, node.origin, changed?),
        })
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Term {
        match number {
            Number::Exact(n) => Term::Integer(n),
            Number::Among(some) => Term::Integers(some),
        }
    }
}

/// The nodes of a program, by place.
#[derive(Debug)]
pub(crate) struct Code {
    /// Each place's text, and where its fields end. They start where those of the place before end.
    places: Vec<(Span, u32)>,
    fields: Vec<Term>,
}

impl Default for Code {
    fn default() -> Self {
        Code { places: vec![(Span::default(), 0)], fields: Vec::new() }
    }
}

impl Code {
    pub fn add(&mut self, span: Span, fields: impl IntoIterator<Item = Term>) -> Place {
        self.fields.extend(fields);
        self.places.push((span, self.fields.len() as u32));
        Place(self.places.len() as u32 - 1)
    }

    pub fn span(&self, place: Place) -> Option<Span> {
        (place != Place::NONE).then(|| self.places[(place.0 & !Place::BUILT) as usize].0)
    }

    /// The fields of any term that is not in the store.
    #[inline(always)]
    pub fn fields<'a>(&'a self, term: &'a Term) -> &'a [Term] {
        match term {
            Term::Node(node) => &node.fields,
            Term::Code(code) => {
                let Place(place) = code.second();
                let [start, end] = [place - 1, place].map(|it| self.places[it as usize].1);
                &self.fields[start as usize..end as usize]
            }
            _ => &[],
        }
    }
}
