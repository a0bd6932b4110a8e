//! The tree under `Dictionary`, against the other maps that could stand there.

#[allow(dead_code, reason = "only some of its operations are timed")]
#[path = "../src/tree.rs"]
mod tree;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::rc::Rc;
use std::time::Instant;

/// It is like the atoms of a dynamic language.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Int(i64),
    /// A digest, and the text.
    Text(u32, Rc<str>),
}

type Entry = (Key, bool);

trait Map: Clone + Default {
    fn write(&mut self, key: Key, entry: Entry);
    fn read(&self, key: &Key) -> Option<&Entry>;
    /// At how many keys two maps with the same keys differ.
    fn distance(&self, other: &Self) -> usize;
}

impl Map for Rc<tree::Tree<Key, Entry>> {
    fn write(&mut self, key: Key, entry: Entry) {
        Rc::make_mut(self).insert(key, entry);
    }

    fn read(&self, key: &Key) -> Option<&Entry> {
        self.get(key)
    }

    fn distance(&self, other: &Self) -> usize {
        self.differences(other).count()
    }
}

impl Map for Rc<BTreeMap<Key, Entry>> {
    fn write(&mut self, key: Key, entry: Entry) {
        Rc::make_mut(self).insert(key, entry);
    }

    fn read(&self, key: &Key) -> Option<&Entry> {
        self.get(key)
    }

    fn distance(&self, other: &Self) -> usize {
        self.iter().zip(other.iter()).filter(|(ours, theirs)| ours != theirs).count()
    }
}

type Imbl = imbl::GenericOrdMap<Key, Entry, imbl::shared_ptr::RcK>;

impl Map for Imbl {
    fn write(&mut self, key: Key, entry: Entry) {
        self.insert(key, entry);
    }

    fn read(&self, key: &Key) -> Option<&Entry> {
        self.get(key)
    }

    fn distance(&self, other: &Self) -> usize {
        self.diff(other).count()
    }
}

impl Map for rpds::RedBlackTreeMap<Key, Entry> {
    fn write(&mut self, key: Key, entry: Entry) {
        self.insert_mut(key, entry);
    }

    fn read(&self, key: &Key) -> Option<&Entry> {
        self.get(key)
    }

    fn distance(&self, other: &Self) -> usize {
        self.iter().zip(other.iter()).filter(|(ours, theirs)| ours != theirs).count()
    }
}

/// Nanoseconds for each call of `work`, in the best of 25 trials.
fn time(calls: usize, mut work: impl FnMut()) -> f64 {
    let mut best = f64::INFINITY;
    for _ in 0..25 {
        let start = Instant::now();
        for _ in 0..calls {
            work();
        }
        best = best.min(start.elapsed().as_nanos() as f64 / calls as f64);
    }
    best
}

fn measure<M: Map>(name: &str, keys: &[Key]) {
    let (count, rounds) = (keys.len() as f64, (10_000 / keys.len()).max(1));
    let fill = |map: &mut M| {
        for key in keys {
            map.write(black_box(key).clone(), (Key::Int(0), false));
        }
    };
    let insert = time(rounds, || fill(black_box(&mut M::default()))) / count;
    let mut map = M::default();
    fill(&mut map);
    let overwrite = time(rounds, || fill(&mut map)) / count;
    let read_all = || {
        for key in keys {
            black_box(map.read(black_box(key)));
        }
    };
    let read = time(rounds, read_all) / count;
    let mut index = 0;
    let copy = time(8, || {
        index = (index + 7919) % keys.len();
        let mut copy = map.clone();
        copy.write(keys[index].clone(), (Key::Int(1), true));
        assert_eq!(copy.distance(&map), 1);
    });
    println!("{count:6} {name:9} {insert:7.0} {read:5.0} {overwrite:10.0} {copy:18.0}");
}

fn main() {
    let integer: fn(u32) -> Key = |number| Key::Int(number.into());
    let text: fn(u32) -> Key =
        |number| Key::Text(number.wrapping_mul(2_654_435_761), format!("key{number}").into());
    for (kind, key) in [("integers", integer), ("strings", text)] {
        println!("{kind}, in ns:\n  keys map        insert  read  overwrite  copy, write, diff");
        for count in [4, 300, 30_000] {
            let keys = Vec::from_iter((0..count).map(key));
            measure::<Rc<tree::Tree<Key, Entry>>>("ours", &keys);
            measure::<Imbl>("imbl", &keys);
            measure::<rpds::RedBlackTreeMap<Key, Entry>>("rpds", &keys);
            measure::<Rc<BTreeMap<Key, Entry>>>("BTreeMap", &keys);
        }
    }
}
