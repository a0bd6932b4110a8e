//! Which positions go in the store, and which no store can bound.
//!
//! An analysis ends if it has finitely many terms. The store cuts each cycle of the grammar: at the
//! tails and the elements of lists, at the values of maps, and at each field from which its own
//! constructor can be reached without passing one of those.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Form, Grammar, Part, SortId};
use crate::error::Result;
use crate::term::Head;

impl Grammar {
    /// The heads that a term of a sort can have in it, through fields and through some parts.
    fn reachable(&self, sort: SortId, through: &[Part]) -> BTreeSet<Head> {
        let (mut left, mut seen, mut heads) = (vec![sort], FxHashSet::default(), BTreeSet::new());
        while let Some(sort) = left.pop() {
            if seen.insert(sort) {
                left.extend(through.iter().filter_map(|&part| self[sort].part(part)));
                for &head in self[sort].heads.iter().filter(|&&head| heads.insert(head)) {
                    left.extend(&self[head].fields);
                }
            }
        }
        heads
    }

    /// Whether equality on a sort can meet a weak reference.
    pub fn has_weak(&self, sort: SortId) -> bool {
        self.reachable(sort, &[Part::Element, Part::Value, Part::Member]).contains(&Head::WEAK)
    }

    /// Finds the recursive positions. The constructors of the sorts `inline` are left whole.
    pub fn find_recursion(&mut self, inline: &[SortId], states: SortId) {
        let mut reached = rustc_hash::FxHashMap::default();
        for head in (0..self.constructors.len() as u64).map(Head) {
            let is_built = matches!(self[head].form, Form::Named | Form::Headless);
            let is_inline = is_built && inline.iter().any(|&sort| self[sort].has(head));
            let recurs = |&field: &SortId| {
                let heads = reached.entry(field);
                heads.or_insert_with(|| self.reachable(field, &[Part::Member])).contains(&head)
            };
            let stored: Vec<bool> = self[head].fields.iter().map(recurs).collect();
            let has_origin = stored.contains(&true) && !is_inline && !self[states].has(head);
            let constructor = &mut self.constructors[head.index()];
            constructor.stored = stored.into_iter().map(|recurs| recurs && !is_inline).collect();
            constructor.is_inline = is_inline;
            constructor.has_origin = has_origin;
        }
    }

    /// The recursive positions, each as a production and the number of a field.
    pub fn stored_fields(&self) -> impl Iterator<Item = (&str, usize)> {
        self.constructors.iter().flat_map(|it| {
            (1..)
                .zip(&it.stored)
                .filter(|(_, stored)| **stored)
                .map(|(field, _)| (&*it.text, field))
        })
    }

    /// The keys of a map are atoms. An analysis also needs each key to stand for one atom.
    pub fn check_keys(&mut self, map: SortId) -> Result<()> {
        let (span, Some(key)) = (self[map].span, self[map].part(Part::Key)) else { return Ok(()) };
        // A named sort is checked where its map is written.
        if self.names.contains_key(&self[map].name) {
            return Ok(());
        }
        for head in self[key].heads.clone() {
            let (name, what) = (&self[map].name, &self[head].text);
            match (head, self[head].form) {
                (Head::SYMBOL | Head::FALSE | Head::TRUE, _) | (_, Form::Keyword) => {}
                (Head::INTEGER | Head::ADDRESS, _) | (_, Form::Domain(_)) => {
                    let message = format!("the keys of `{name}` are unbounded: one can be {what}");
                    let help = "for a heap, use `(address-of SORT)`, which an analysis can bound";
                    self.unbounded.get_or_insert(span.error(message).with_help(help));
                }
                _ => {
                    return Err(
                        span.error(format!("a key of `{name}` must be an atom, not {what}"))
                    );
                }
            }
        }
        Ok(())
    }
}
