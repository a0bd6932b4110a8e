//! Sorts and constructors.
//!
//! A constructor has one signature, and the checker lets a rule build only what the grammar allows.
//! So the head of a term is enough to tell whether it is of a sort.

mod read;
mod recursion;
mod sorts;

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result, Span, counted};
use crate::external::{Descriptor, External};
use crate::sexp::Sexp;
use crate::term::Head;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SortId(u32);

impl SortId {
    pub const INTEGER: SortId = SortId(0);
    pub const BOOLEAN: SortId = SortId(1);
    pub const SYMBOL: SortId = SortId(2);
    pub const WEAK: SortId = SortId(3);
}

/// A parameter of a built-in sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Element,
    Key,
    Value,
    Member,
    Content,
}

impl Part {
    const ALL: [Part; 5] = [Part::Element, Part::Key, Part::Value, Part::Member, Part::Content];

    pub fn head(self) -> Head {
        [Head::CONS, Head::MAP, Head::MAP, Head::SET, Head::ADDRESS][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sort {
    pub name: String,
    pub span: Span,
    pub heads: BTreeSet<Head>,
    /// By `Part`. An empty map or set has none.
    parts: [Option<SortId>; 5],
}

impl Sort {
    pub fn has(&self, head: Head) -> bool {
        self.heads.contains(&head)
    }

    pub fn part(&self, part: Part) -> Option<SortId> {
        self.parts[part as usize]
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Form {
    Builtin,
    Keyword,
    Named,
    /// A production such as `(e e ...)`, which starts with a field.
    Headless,
    Domain(Descriptor),
}

pub(crate) struct Constructor {
    pub name: String,
    /// The production as it is written.
    pub text: String,
    pub span: Span,
    pub form: Form,
    pub fields: Vec<SortId>,
    /// Whether the last field is a list whose items are written in line, as in `(app e e ...)`.
    pub is_spliced: bool,
    /// For each field, whether it can hold this constructor again, and so is kept in the store.
    pub stored: Vec<bool>,
    pub is_inline: bool,
    /// Whether its terms remember where they were built.
    pub has_origin: bool,
}

impl Constructor {
    /// The fields that are written one item each.
    pub fn fixed(&self) -> &[SortId] {
        &self.fields[..self.fields.len() - usize::from(self.is_spliced)]
    }

    pub fn takes(&self, items: usize) -> bool {
        items == self.fixed().len() || (self.is_spliced && items > self.fixed().len())
    }

    pub fn wrong_arity(&self, span: Span, items: usize) -> Error {
        let least = if self.is_spliced { "at least " } else { "" };
        let fields = counted(self.fixed().len(), "field");
        span.error(format!("`{}` has {least}{fields}, but here it has {items}", self.text))
    }
}

/// How a list in a text is to be read.
pub(crate) enum Reading<'s> {
    Constructor(Head, &'s [Sexp]),
    List(Option<SortId>),
}

#[derive(Default)]
pub(crate) struct Grammar {
    sorts: Vec<Sort>,
    pub constructors: Vec<Constructor>,
    pub names: IndexMap<String, SortId>,
    pub keywords: FxHashMap<String, Head>,
    pub named: FxHashMap<String, Head>,
    /// The first position that no finite store can bound.
    pub unbounded: Option<Error>,
}

impl std::ops::Index<SortId> for Grammar {
    type Output = Sort;

    fn index(&self, sort: SortId) -> &Sort {
        &self.sorts[sort.0 as usize]
    }
}

impl std::ops::Index<Head> for Grammar {
    type Output = Constructor;

    #[inline]
    fn index(&self, head: Head) -> &Constructor {
        &self.constructors[head.index()]
    }
}

impl Grammar {
    fn add(&mut self, sort: Sort) -> SortId {
        self.sorts.push(sort);
        SortId(self.sorts.len() as u32 - 1)
    }

    pub fn simple(&mut self, name: impl Into<String>, span: Span, heads: &[Head]) -> SortId {
        let heads = heads.iter().copied().collect();
        self.add(Sort { name: name.into(), span, heads, parts: [None; 5] })
    }

    /// The sort of the lists, the sets or the addresses of something.
    pub fn container(&mut self, part: Part, of: SortId, span: Span) -> SortId {
        // A name is cut short, because sorts that are made of sorts could double it each time.
        let inner: String = self[of].name.chars().take(60).collect();
        let sort = match part {
            Part::Element => self.simple(format!("({inner} ...)"), span, &[Head::NIL, Head::CONS]),
            Part::Member => self.simple(format!("(set-of {inner})"), span, &[Head::SET]),
            _ => self.simple(format!("(address-of {inner})"), span, &[Head::ADDRESS]),
        };
        self.sorts[sort.0 as usize].parts[part as usize] = Some(of);
        sort
    }

    pub fn map(&mut self, key: SortId, value: SortId, span: Span) -> SortId {
        let name = format!("(map-of {:.60} {:.60})", self[key].name, self[value].name);
        let sort = self.simple(name, span, &[Head::MAP]);
        let parts = &mut self.sorts[sort.0 as usize].parts;
        (parts[Part::Key as usize], parts[Part::Value as usize]) = (Some(key), Some(value));
        sort
    }

    /// Whether each term of the first sort is one of the second.
    pub fn is_within(&self, small: SortId, large: SortId) -> bool {
        let (mut left, mut seen) = (vec![(small, large)], FxHashSet::default());
        while let Some((small, large)) = left.pop() {
            if small == large || !seen.insert((small, large)) {
                continue;
            }
            let (small, large) = (&self[small], &self[large]);
            if !small.heads.is_subset(&large.heads) {
                return false;
            }
            for part in Part::ALL {
                match (small.part(part), large.part(part)) {
                    (None, _) => {}
                    (Some(_), None) => return false,
                    // An address is written as well as read, so the sort of its contents is
                    // invariant.
                    (Some(a), Some(b)) if part == Part::Content => left.extend([(a, b), (b, a)]),
                    (Some(a), Some(b)) => left.push((a, b)),
                }
            }
        }
        true
    }

    /// Whether a sort has only what a function in Rust can be given.
    pub fn is_atomic(&self, sort: SortId) -> bool {
        self[sort]
            .heads
            .iter()
            .all(|&it| it <= Head::TRUE || matches!(self[it].form, Form::Domain(_)))
    }

    pub fn overlap(&self, a: SortId, b: SortId) -> bool {
        !self[a].heads.is_disjoint(&self[b].heads)
    }

    /// The terms of one sort that have a head of another.
    pub fn narrowed(&mut self, sort: SortId, to: SortId) -> SortId {
        let heads = &self[sort].heads & &self[to].heads;
        let parts = Part::ALL.map(|it| self[sort].part(it).filter(|_| heads.contains(&it.head())));
        self.add(Sort { heads, parts, ..self[to].clone() })
    }

    pub fn union(&mut self, a: SortId, b: SortId, span: Span) -> Result<SortId> {
        if self.is_within(a, b) || self.is_within(b, a) {
            return Ok(if self.is_within(a, b) { b } else { a });
        }
        let name = format!("{:.60} or {:.60}", self[a].name, self[b].name);
        let mut parts = self[a].parts;
        for (ours, theirs) in parts.iter_mut().zip(self[b].parts) {
            *ours = ours.or(theirs);
        }
        let union = self.add(Sort { name, span, heads: &self[a].heads | &self[b].heads, parts });
        if !self.is_within(b, union) {
            return Err(span.error(format!("no one sort holds {}", self[union].name)));
        }
        Ok(union)
    }

    /// The value of a literal of one of the domains among some heads.
    pub fn literal(&self, word: &str, sort: Option<SortId>) -> Option<(Head, External)> {
        let read = |head: Head| match self[head].form {
            Form::Domain(domain) => Some((head, (domain.read)(word)?)),
            _ => None,
        };
        match sort {
            Some(sort) => self[sort].heads.iter().copied().find_map(read),
            None => (0..self.constructors.len() as u64).map(Head).find_map(read),
        }
    }

    /// How to read the items of a list as a term of a sort, if the sort has such a term.
    pub fn reading<'s>(&self, sort: SortId, items: &'s [Sexp]) -> Option<Reading<'s>> {
        let sort = &self[sort];
        let named = items.first().and_then(|first| self.named.get(first.word()?));
        if let Some(&head) = named.filter(|&&head| sort.has(head)) {
            return Some(Reading::Constructor(head, &items[1..]));
        }
        let is_list = sort.has(Head::CONS) || (sort.has(Head::NIL) && items.is_empty());
        let headless = sort.heads.iter().filter(|&&it| matches!(self[it].form, Form::Headless));
        let fitting = headless.clone().find(|&&head| self[head].takes(items.len()));
        match fitting.or(headless.clone().next()) {
            _ if is_list => Some(Reading::List(sort.part(Part::Element))),
            head => Some(Reading::Constructor(*head?, items)),
        }
    }

    /// A sort and its alternatives, for a message.
    pub fn describe(&self, sort: SortId) -> String {
        let sort = &self[sort];
        let mut texts: Vec<&str> = sort.heads.iter().map(|&head| &*self[head].text).collect();
        texts.dedup();
        let more = if texts.len() > 12 { ", …" } else { "" };
        texts.truncate(12);
        format!("`{}` is one of: {}{more}", sort.name, texts.join(", "))
    }
}
