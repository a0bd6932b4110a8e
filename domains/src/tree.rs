//! A persistent ordered map, whose versions are compared without walking the parts that they share.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Bound, RangeBounds};
use std::rc::Rc;

use smallvec::SmallVec;

/// The most members of a node.
const WIDTH: usize = 32;

/// A B+ tree. A change copies just those nodes on its path that another version shares.
///
/// Removal drops a node only when it is empty, so the height is logarithmic in the number of insertions.
#[derive(Clone)]
pub(crate) struct Tree<K, V> {
    root: Node<K, V>,
    len: usize,
}

/// Only the root can be empty, and then it is a leaf.
#[derive(Clone)]
enum Node<K, V> {
    Leaf(Vec<(K, V)>),
    Branch(Vec<Child<K, V>>),
}

/// A subtree, and a key that divides it from the one before. A branch ignores its first child's key.
type Child<K, V> = (K, Rc<Node<K, V>>);

/// How many of the members have keys below this one, and whether the next has this key.
#[inline]
fn search<K: Ord, T>(members: &[(K, T)], key: &K) -> (usize, bool) {
    // Unlike the slice's own binary search, this one stops as soon as it meets the key.
    let (mut low, mut high) = (0, members.len());
    while low < high {
        let middle = (low + high) / 2;
        match members[middle].0.cmp(key) {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return (middle, true),
            Ordering::Greater => high = middle,
        }
    }
    (low, false)
}

/// The index of the child in which a key belongs.
#[inline]
fn child_for<K: Ord, V>(children: &[Child<K, V>], key: &K) -> usize {
    let (below, is_there) = search(&children[1..], key);
    below + usize::from(is_there)
}

impl<K: Clone + Ord, V: Clone> Node<K, V> {
    /// Takes the later half out of it.
    fn split(&mut self) -> Child<K, V> {
        let later = match self {
            Node::Leaf(entries) => Node::Leaf(entries.split_off(WIDTH / 2)),
            Node::Branch(children) => Node::Branch(children.split_off(WIDTH / 2)),
        };
        later.into_child()
    }

    fn into_child(self) -> Child<K, V> {
        let key = match &self {
            Node::Leaf(entries) => entries[0].0.clone(),
            Node::Branch(children) => children[0].0.clone(),
        };
        (key, Rc::new(self))
    }

    fn members(&self) -> usize {
        match self {
            Node::Leaf(entries) => entries.len(),
            Node::Branch(children) => children.len(),
        }
    }

    /// Says whether the key was there.
    fn remove(&mut self, key: &K) -> bool {
        match self {
            Node::Leaf(entries) => {
                let (index, is_there) = search(entries, key);
                if is_there {
                    entries.remove(index);
                }
                is_there
            }
            Node::Branch(children) => {
                let index = child_for(children, key);
                let child = Rc::make_mut(&mut children[index].1);
                let was_there = child.remove(key);
                if child.members() == 0 {
                    children.remove(index);
                }
                was_there
            }
        }
    }
}

impl<K: Ord, V> Node<K, V> {
    /// The first entry within a lower bound, and those that follow it in its leaf.
    fn entries_from(&self, low: Bound<&K>) -> Option<&[(K, V)]> {
        match self {
            Node::Leaf(entries) => {
                let start = match low {
                    Bound::Included(low) => entries.partition_point(|(key, _)| key < low),
                    Bound::Excluded(low) => entries.partition_point(|(key, _)| key <= low),
                    Bound::Unbounded => 0,
                };
                (start < entries.len()).then(|| &entries[start..])
            }
            Node::Branch(children) => {
                let start = match low {
                    Bound::Included(low) | Bound::Excluded(low) => child_for(children, low),
                    Bound::Unbounded => 0,
                };
                children[start..].iter().find_map(|(_, child)| child.entries_from(low))
            }
        }
    }

    /// The last entry within an upper bound.
    fn last_up_to(&self, high: Bound<&K>) -> Option<&(K, V)> {
        let is_within = |key: &K| (Bound::Unbounded, high).contains(key);
        match self {
            Node::Leaf(entries) => entries.iter().rfind(|(key, _)| is_within(key)),
            Node::Branch(children) => {
                let last = children[1..].iter().rposition(|(key, _)| is_within(key));
                let candidates = &children[..=last.map_or(0, |index| index + 1)];
                candidates.iter().rev().find_map(|(_, child)| child.last_up_to(high))
            }
        }
    }
}

impl<K, V> Tree<K, V> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// The entries, in order.
    pub fn iter(&self) -> impl Iterator<Item = &(K, V)> {
        let mut cursor = Cursor::new(&self.root);
        std::iter::from_fn(move || {
            while cursor.descend() {}
            cursor.entries.split_off_first()
        })
    }
}

impl<K: Clone + Ord, V: Clone> Tree<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<&V> {
        let mut node = &self.root;
        loop {
            match node {
                Node::Branch(children) => node = &children[child_for(children, key)].1,
                Node::Leaf(entries) => {
                    let (index, is_there) = search(entries, key);
                    return is_there.then(|| &entries[index].1);
                }
            }
        }
    }

    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        // A full node is split on the way down, so that there is room below it and in its parent.
        if self.root.members() == WIDTH {
            self.split_root();
        }
        let mut node = &mut self.root;
        let entries = loop {
            let children = match node {
                Node::Leaf(entries) => break entries,
                Node::Branch(children) => children,
            };
            let mut index = child_for(children, &key);
            if children[index].1.members() == WIDTH {
                let later = Rc::make_mut(&mut children[index].1).split();
                children.insert(index + 1, later);
                index += usize::from(children[index + 1].0 <= key);
            }
            node = Rc::make_mut(&mut children[index].1);
        };
        match search(entries, &key) {
            (index, true) => entries[index].1 = value,
            (index, false) => {
                entries.insert(index, (key, value));
                self.len += 1;
            }
        }
    }

    #[cold]
    fn split_root(&mut self) {
        let later = self.root.split();
        let earlier = std::mem::replace(&mut self.root, Node::Leaf(Vec::new()));
        self.root = Node::Branch(vec![earlier.into_child(), later]);
    }

    pub fn remove(&mut self, key: &K) {
        self.len -= usize::from(self.root.remove(key));
        while let Node::Branch(children) = &mut self.root
            && children.len() == 1
        {
            self.root = Rc::unwrap_or_clone(children.remove(0).1);
        }
    }

    /// The entries whose keys are in a range, in order.
    pub fn range<R: RangeBounds<K>>(&self, keys: R) -> Range<'_, K, V, R> {
        Range { root: &self.root, keys, front: None, back: None, ahead: &[] }
    }

    /// Each key at which two maps differ, in order, with its value in each.
    pub fn differences<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = (&'a K, Option<&'a V>, Option<&'a V>)>
    where
        V: PartialEq,
    {
        let (mut ours, mut theirs) = (Cursor::new(&self.root), Cursor::new(&other.root));
        std::iter::from_fn(move || {
            loop {
                ours.skip_shared(&mut theirs);
                let (key, left, right) = match (ours.entries.first(), theirs.entries.first()) {
                    (None, None) => return None,
                    (Some((key, left)), None) => (key, Some(left), None),
                    (None, Some((key, right))) => (key, None, Some(right)),
                    (Some((key, left)), Some((other_key, right))) => match key.cmp(other_key) {
                        Ordering::Less => (key, Some(left), None),
                        Ordering::Equal => (key, Some(left), Some(right)),
                        Ordering::Greater => (other_key, None, Some(right)),
                    },
                };
                ours.entries = &ours.entries[usize::from(left.is_some())..];
                theirs.entries = &theirs.entries[usize::from(right.is_some())..];
                if left != right {
                    return Some((key, left, right));
                }
            }
        })
    }
}

/// What is left of a walk: some entries of a leaf, and then some children of each branch above it.
struct Cursor<'a, K, V> {
    entries: &'a [(K, V)],
    /// The lowest is last. None is empty.
    branches: SmallVec<[&'a [Child<K, V>]; 8]>,
}

impl<'a, K, V> Cursor<'a, K, V> {
    fn new(root: &'a Node<K, V>) -> Self {
        let mut cursor = Cursor { entries: &[], branches: SmallVec::new() };
        cursor.enter(root);
        cursor
    }

    fn enter(&mut self, node: &'a Node<K, V>) {
        match node {
            Node::Leaf(entries) => self.entries = entries,
            Node::Branch(children) => self.branches.push(children),
        }
    }

    /// The subtree that comes next, unless an entry does.
    fn subtree(&self) -> Option<&'a Node<K, V>> {
        let children = self.branches.last().filter(|_| self.entries.is_empty())?;
        Some(&children[0].1)
    }

    fn skip_subtree(&mut self) {
        if let Some([_, later @ ..]) = self.branches.pop()
            && !later.is_empty()
        {
            self.branches.push(later);
        }
    }

    /// Goes into the subtree that comes next, and says whether there was one.
    fn descend(&mut self) -> bool {
        let Some(node) = self.subtree() else { return false };
        self.skip_subtree();
        self.enter(node);
        true
    }

    /// Moves both walks to an entry or to their end, past the subtrees that both would enter.
    fn skip_shared(&mut self, other: &mut Self) {
        loop {
            if let (Some(ours), Some(theirs)) = (self.subtree(), other.subtree())
                && std::ptr::eq(ours, theirs)
            {
                self.skip_subtree();
                other.skip_subtree();
            } else if !(self.descend() | other.descend()) {
                return;
            }
        }
    }
}

/// A walk over a range of keys, from either end.
pub(crate) struct Range<'a, K, V, R> {
    root: &'a Node<K, V>,
    keys: R,
    /// The last keys that were given from each end.
    front: Option<&'a K>,
    back: Option<&'a K>,
    /// What follows `front` in its leaf.
    ahead: &'a [(K, V)],
}

impl<K, V, R: RangeBounds<K>> Range<'_, K, V, R> {
    fn low(&self) -> Bound<&K> {
        self.front.map_or(self.keys.start_bound(), Bound::Excluded)
    }

    fn high(&self) -> Bound<&K> {
        self.back.map_or(self.keys.end_bound(), Bound::Excluded)
    }
}

impl<'a, K: Ord, V, R: RangeBounds<K>> Iterator for Range<'a, K, V, R> {
    type Item = &'a (K, V);

    fn next(&mut self) -> Option<Self::Item> {
        if self.ahead.is_empty() {
            self.ahead = self.root.entries_from(self.low())?;
        }
        let entry = &self.ahead[0];
        if !(Bound::Unbounded, self.high()).contains(&entry.0) {
            return None;
        }
        self.front = Some(&entry.0);
        self.ahead = &self.ahead[1..];
        Some(entry)
    }
}

impl<K: Ord, V, R: RangeBounds<K>> DoubleEndedIterator for Range<'_, K, V, R> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let entry = self.root.last_up_to(self.high())?;
        if !(self.low(), Bound::Unbounded).contains(&entry.0) {
            return None;
        }
        self.back = Some(&entry.0);
        Some(entry)
    }
}

impl<K, V> Default for Tree<K, V> {
    fn default() -> Self {
        Tree { root: Node::Leaf(Vec::new()), len: 0 }
    }
}

impl<K: PartialEq, V: PartialEq> PartialEq for Tree<K, V> {
    fn eq(&self, other: &Self) -> bool {
        if self.len != other.len {
            return false;
        }
        let (mut ours, mut theirs) = (Cursor::new(&self.root), Cursor::new(&other.root));
        loop {
            ours.skip_shared(&mut theirs);
            match (ours.entries.split_off_first(), theirs.entries.split_off_first()) {
                (None, None) => return true,
                (left, right) if left != right => return false,
                _ => {}
            }
        }
    }
}

impl<K: Eq, V: Eq> Eq for Tree<K, V> {}

impl<K: Hash, V: Hash> Hash for Tree<K, V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len.hash(state);
        for entry in self.iter() {
            entry.hash(state);
        }
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for Tree<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(key, value)| (key, value))).finish()
    }
}
