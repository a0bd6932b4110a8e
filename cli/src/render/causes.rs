//! Which findings have one cause.

use std::collections::HashMap;

use indexmap::IndexMap;

use crate::check::Error;

/// The ways in which one place can fail.
pub type Ways<'a> = &'a [Error];

/// What findings can have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cause<'a> {
    /// They get a value from this place.
    Origin((&'a str, [u32; 4])),
    /// They lack this name, and are certain or not.
    Unbound(&'a str, bool),
    /// The warnings are weak, in one file, and about values with the same description.
    Value(&'a str, &'a str),
    /// The warnings are weak, in one file, and about a value that merges many others.
    Mixture(&'a str),
}

fn causes(ways: Ways<'_>) -> Vec<Cause<'_>> {
    let (first, file) = (&ways[0], ways[0].location.file.as_str());
    if first.rule == "unbound-name" {
        return vec![Cause::Unbound(&first.message, first.certain)];
    }
    // A place that always fails needs a fix of its own, so it shares no diagnostic.
    if first.certain || first.fails_if_reached {
        return Vec::new();
    }
    let values = ways.iter().filter(|error| error.is_weak && error.rule != "argument-count");
    let values = values.filter_map(|error| {
        let value = error.message.split_once(", but ")?.1.split_once(' ')?.1;
        let value = value.trim_end_matches(" in its argument");
        Some(if value.contains(", ") { Cause::Mixture(file) } else { Cause::Value(file, value) })
    });
    let origins = ways.iter().flat_map(|error| &error.causes);
    origins.map(|cause| Cause::Origin(cause.location.key())).chain(values).collect()
}

/// Groups the places that a chain of shared causes links, and keeps their order.
pub fn by_cause<'a>(places: &[Ways<'a>]) -> Vec<Vec<Ways<'a>>> {
    // Each place points to an earlier one of its group, or to itself.
    let (mut links, mut firsts) = (Vec::from_iter(0..places.len()), HashMap::new());
    for (index, ways) in places.iter().enumerate() {
        for cause in causes(ways) {
            let other = *firsts.entry(cause).or_insert(index);
            let [a, b] = [index, other].map(|place| leader(&mut links, place));
            links[a.max(b)] = a.min(b);
        }
    }
    let mut groups = IndexMap::<usize, Vec<Ways>>::new();
    for (index, ways) in places.iter().enumerate() {
        groups.entry(leader(&mut links, index)).or_default().push(ways);
    }
    groups.into_values().collect()
}

fn leader(links: &mut [usize], mut place: usize) -> usize {
    while links[place] != place {
        links[place] = links[links[place]];
        place = links[place];
    }
    place
}
