//! The rule for `member`, `assoc` and their kin.

use aam_analyses::{IdSet, Lattice, Marks};
use aam_cps::Delta;
use aam_primitives::{Kinds, Param, Sameness};

use super::lists::{MOST_PAIRS, Spine};
use super::structures::CAR;
use super::{Object, PrimCall, V, Val};
use crate::Numbers;

/// What a search has come upon.
struct Search<V> {
    /// The pairs whose `car` may be the key.
    matching: IdSet,
    /// The elements of an association list that may be no entries.
    misfits: V,
    ends: V,
    may_circle: bool,
}

impl<D: Numbers> PrimCall<'_, '_, '_, D> {
    /// `member`, or with `in_entries`, `assoc`.
    pub fn search(&mut self, key: &V<D>, list: &V<D>, in_entries: bool) -> V<D> {
        let list = self.fitting_part(list, 1);
        let Search { matching, misfits, ends, may_circle } = self
            .search_all(key, &list, in_entries)
            .unwrap_or_else(|| self.search_each(key, &list, in_entries));
        if let Some(misfits) = self.domain.narrow(&misfits, !Kinds::PAIR) {
            self.expect(&misfits, Kinds::PAIR, Param::ListOf(Kinds::PAIR), true);
        }
        let kinds = if matching.is_empty() { Kinds::NONE } else { Kinds::PAIR };
        let is_own = matching.iter().any(|id| !self.domain.is_foreign(id));
        let own = if is_own { kinds } else { Kinds::NONE };
        let found = Val { objects: matching, own, ..Val::bare(kinds) };
        // A search gives up when it has been round a circular list.
        let mut missed = Val::truth([false, self.check_ends(&list, &ends).is_some() || may_circle]);
        // Whether an unknown list has the key is for the code that supplies it to know.
        if !ends.kinds.is_empty() && !ends.own.meets(Kinds::NULL) {
            missed.own = Kinds::NONE;
        }
        found.or(&missed)
    }

    /// Takes all the pairs at once, if the search has no reason to stop at one. An element that is
    /// surely no entry is such a reason, but not in a value that can be very many lists.
    fn search_all(&mut self, key: &V<D>, list: &V<D>, in_entries: bool) -> Option<Search<V<D>>> {
        let [_, may_differ] = self.same(Sameness::Equal, key, key);
        let Spine { tails, elements, ends } = may_differ.then(|| self.spine(list))?;
        let are_entries = !in_entries || elements.kinds.within(Kinds::PAIR);
        if !ends.kinds.meets(Kinds::NULL) || !are_entries && list.objects.len() <= MOST_PAIRS {
            return None;
        }
        let holders = self.domain.part(if in_entries { &elements } else { &tails }, Kinds::PAIR);
        let cars = self.domain.field(&holders, Kinds::PAIR, CAR, self.heap);
        let sure = key.kinds - self.told_apart(Sameness::Equal);
        let matching = match self.may_be_same(Sameness::Equal, key, &cars) {
            false => IdSet::default(),
            true if cars.kinds.within(sure) => holders.objects,
            true => holders.objects.filter(|holder| {
                let car = self.heap.fetch(self.domain.objects[holder as usize].addrs()[CAR]);
                match car {
                    Some(car) if !car.kinds.meets(sure) => {
                        let car = car.clone();
                        self.may_be_same(Sameness::Equal, key, &car)
                    }
                    car => car.is_some(),
                }
            }),
        };
        let is_misfit = in_entries && !elements.own.within(Kinds::PAIR);
        let misfits = if is_misfit { elements } else { Val::default() };
        Some(Search { matching, misfits, ends, may_circle: true })
    }

    fn search_each(&mut self, key: &V<D>, list: &V<D>, in_entries: bool) -> Search<V<D>> {
        let (mut tried, mut untried) = (Marks::default(), Vec::new());
        let (mut differing, mut matching) = (Marks::default(), Vec::new());
        let mut misfits = Val::default();
        let (ends, may_circle) = self.walk(list, |this, pair, element| {
            if in_entries && !(element.own.within(Kinds::PAIR) && element.kinds.meets(Kinds::PAIR))
            {
                misfits.join(element);
            }
            // The pairs whose `car` is compared. Many lists may share one, which is tried once.
            let holders = if in_entries { &element.objects } else { &IdSet::of(pair) };
            tried.insert_all(holders, |holder| untried.push(holder));
            for holder in untried.drain(..) {
                let Object::Pair([car, _]) = this.domain.objects[holder as usize] else { continue };
                let Some(candidate) = this.heap.fetch(car).cloned() else { continue };
                let [may_match, may_differ] = this.same(Sameness::Equal, key, &candidate);
                matching.extend(may_match.then_some(holder));
                if may_differ {
                    differing.insert(holder);
                }
            }
            differing.meets(holders)
        });
        matching.sort_unstable();
        Search { matching: IdSet::from_iter(matching), misfits, ends, may_circle }
    }
}
