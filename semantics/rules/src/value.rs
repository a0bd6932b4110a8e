//! Terms as a user sees them, with no store.

use std::fmt;

use crate::error::deeper;
use crate::external::External;
use crate::integers::Integers;
use crate::sexp::{Kind, Sexp};

/// A term, with what the store holds written in.
///
/// It is shown as an S-expression. `{a | b}` is either of two terms, `#<integer>` and `#<positive>`
/// are integers that are not known exactly, `@3` is an explicit address, and `…` is a part that is
/// left out, because it is too large or leads back to itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub(crate) Tree);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tree {
    Word(String),
    Integer(i64),
    Integers(Integers),
    External(External),
    Address(u32),
    /// Items, and perhaps a tree for the items after them.
    List(Vec<Tree>, Option<Box<Tree>>),
    Set(Vec<Tree>),
    OneOf(Vec<Tree>),
    Elided,
}

impl Value {
    /// Whether this value of an analysis stands for a value of a run, as far as both are written out.
    pub fn covers(&self, concrete: &Value) -> bool {
        self.0.covers(&concrete.0)
    }

    /// Whether a value of a run is the one that an example expects. There `_` is any term.
    pub(crate) fn is(&self, expected: &Sexp) -> bool {
        self.0.is(expected)
    }
}

impl Tree {
    /// A key that sorts integers by their size, and other trees by their text.
    pub fn order(&self) -> (Option<i64>, String) {
        if let Tree::Integer(n) = self {
            (Some(*n), String::new())
        } else {
            (None, self.to_string())
        }
    }

    fn covers(&self, concrete: &Tree) -> bool {
        deeper(|| match (self, concrete) {
            (Tree::Elided, _) | (_, Tree::Elided) | (Tree::Address(_), Tree::Address(_)) => true,
            (_, Tree::List(items, rest)) => self.covers_items(items, rest.is_some()),
            (Tree::OneOf(trees), _) => trees.iter().any(|tree| tree.covers(concrete)),
            (Tree::Integers(some), Tree::Integer(n)) => some.contains(*n),
            (Tree::External(some), Tree::External(exact)) => some.covers(exact),
            (Tree::Set(ours), Tree::Set(theirs)) => {
                theirs.iter().all(|member| ours.iter().any(|tree| tree.covers(member)))
            }
            _ => self == concrete,
        })
    }

    /// With `is_cut`, more items may follow.
    fn covers_items(&self, items: &[Tree], is_cut: bool) -> bool {
        match self {
            Tree::Elided => true,
            Tree::OneOf(trees) => trees.iter().any(|tree| tree.covers_items(items, is_cut)),
            Tree::List(ours, rest) => {
                ours.iter().zip(items).all(|(ours, item)| ours.covers(item))
                    && match (items.get(ours.len()..), rest) {
                        (None, _) => is_cut,
                        (Some(left), None) => left.is_empty(),
                        (Some(left), Some(rest)) => rest.covers_items(left, is_cut),
                    }
            }
            _ => false,
        }
    }

    fn is(&self, expected: &Sexp) -> bool {
        deeper(|| match (self, &expected.kind) {
            _ if expected.is("_") => true,
            (Tree::List(items, None), Kind::List(wanted)) => {
                items.len() == wanted.len() && items.iter().zip(&**wanted).all(|(a, b)| a.is(b))
            }
            (Tree::Set(members), _) => matches!(expected.form(), Some(("set-of", wanted))
                if members.iter().all(|member| wanted.iter().any(|it| member.is(it)))
                    && wanted.iter().all(|it| members.iter().any(|member| member.is(it)))),
            (Tree::List(..) | Tree::Elided, _) | (_, Kind::List(_)) => false,
            _ => self.to_string() == expected.to_string(),
        })
    }
}

fn separated(f: &mut fmt::Formatter, trees: &[Tree], separator: &str) -> fmt::Result {
    let write = |(index, tree)| write!(f, "{}{tree}", if index == 0 { "" } else { separator });
    deeper(|| trees.iter().enumerate().try_for_each(write))
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tree::Word(word) => f.write_str(word),
            Tree::Integer(n) => write!(f, "{n}"),
            Tree::Integers(some) => some.fmt(f),
            Tree::External(value) => value.fmt(f),
            Tree::Address(number) => write!(f, "@{number}"),
            Tree::Elided => f.write_str("…"),
            Tree::List(items, rest) => {
                f.write_str("(")?;
                separated(f, items, " ")?;
                rest.iter().try_for_each(|rest| write!(f, " . {rest}"))?;
                f.write_str(")")
            }
            Tree::Set(members) => {
                f.write_str(if members.is_empty() { "(set-of" } else { "(set-of " })?;
                separated(f, members, " ")?;
                f.write_str(")")
            }
            Tree::OneOf(trees) => {
                f.write_str("{")?;
                separated(f, trees, " | ")?;
                f.write_str("}")
            }
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
