//! The nodes of an [`IdMap`](crate::IdMap). A branch has sixteen children, and none is empty.

use std::cell::Cell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::iter::from_fn;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHasher};

use super::order::Order;
use crate::Lattice;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

pub type Tree<V> = Rc<Node<V>>;
type Children<V> = [Option<Tree<V>>; WIDTH];

pub struct Node<V> {
    order: Order,
    /// 0 until it is asked for.
    hash: Cell<u64>,
    needs_widening: Cell<Option<bool>>,
    content: Content<V>,
    /// For a lowest branch, the part of it that was last kept. The next filter is likely to keep the
    /// same, and the two then share it.
    part: Cell<Option<Tree<V>>>,
}

enum Content<V> {
    Leaf(V),
    /// A bit for each child that is present, and the children.
    Branch(u16, Children<V>),
}

#[inline]
fn node<V>(content: Content<V>) -> Tree<V> {
    let (order, hash, needs_widening, part) = Default::default();
    Rc::new(Node { order, hash, needs_widening, content, part })
}

/// The positions of the bits that are set.
#[inline]
pub fn indices(mut keys: u16) -> impl Iterator<Item = usize> {
    from_fn(move || {
        let index = (keys != 0).then(|| keys.trailing_zeros() as usize % WIDTH)?;
        keys &= keys - 1;
        Some(index)
    })
}

/// The bits whose positions pass the test.
#[inline]
pub fn among(keys: u16, mut test: impl FnMut(usize) -> bool) -> u16 {
    indices(keys).fold(0, |all, index| all | u16::from(test(index)) << index)
}

/// Whether a trie of this height has room for the id.
#[inline]
pub fn fits(id: u32, height: u32) -> bool {
    u64::from(id) >> (BITS * height) == 0
}

#[inline]
fn index_of(id: u32, height: u32) -> usize {
    (id >> (BITS * (height - 1))) as usize % WIDTH
}

/// A branch with one child, which is its first.
pub fn above<V>(tree: Tree<V>) -> Tree<V> {
    let mut children = Children::default();
    children[0] = Some(tree);
    node(Content::Branch(1, children))
}

impl<V> Node<V> {
    #[inline]
    pub fn get(&self, mut height: u32, id: u32) -> Option<&V> {
        let mut node = self;
        loop {
            match &node.content {
                Content::Leaf(value) => return Some(value),
                Content::Branch(_, children) => node = children[index_of(id, height)].as_ref()?,
            }
            height -= 1;
        }
    }

    /// The child of a branch that [`above`] could have made.
    pub fn only_first(&self) -> Option<&Tree<V>> {
        let Content::Branch(1, children) = &self.content else { return None };
        children[0].as_ref()
    }

    #[inline]
    fn branch(&self) -> (u16, &Children<V>) {
        match &self.content {
            Content::Branch(keys, children) => (*keys, children),
            Content::Leaf(_) => unreachable!("all leaves lie at one depth"),
        }
    }

    pub fn needs_widening(&self) -> bool
    where
        V: Lattice,
    {
        let needs = self.needs_widening.get().unwrap_or_else(|| match &self.content {
            Content::Leaf(value) => value.needs_widening(),
            Content::Branch(_, children) => children.iter().flatten().any(|it| it.needs_widening()),
        });
        self.needs_widening.set(Some(needs));
        needs
    }

    pub fn hash(&self) -> u64
    where
        V: Hash,
    {
        if self.hash.get() == 0 {
            self.hash.set(match &self.content {
                Content::Leaf(value) => FxBuildHasher.hash_one(value),
                Content::Branch(keys, children) => {
                    let mut hasher = FxHasher::with_seed(usize::from(*keys));
                    children.iter().flatten().for_each(|child| hasher.write_u64(Node::hash(child)));
                    hasher.finish()
                }
            });
        }
        self.hash.get()
    }
}

/// The nodes on the way are copied, unless nothing else has them.
pub fn insert<V>(mut place: &mut Option<Tree<V>>, height: u32, id: u32, value: V) {
    for height in (1..=height).rev() {
        let tree = place.get_or_insert_with(|| node(Content::Branch(0, Children::default())));
        if Rc::strong_count(tree) > 1 {
            let (keys, children) = tree.branch();
            *tree = node(Content::Branch(keys, children.clone()));
        }
        let node = Rc::get_mut(tree).expect("the branch has just been made our own");
        (node.order, node.hash, node.needs_widening, node.part) = Default::default();
        let Content::Branch(keys, children) = &mut node.content else { return };
        *keys |= 1 << index_of(id, height);
        place = &mut children[index_of(id, height)];
    }
    *place = Some(node(Content::Leaf(value)));
}

/// `None` if the tree keeps all its keys. `keep` is asked about each lowest branch.
#[inline(always)]
pub fn filter<V>(
    tree: &Tree<V>,
    height: u32,
    first: u32,
    keep: &mut impl FnMut(u32, u16) -> u16,
) -> Option<Option<Tree<V>>> {
    let (keys, children) = tree.branch();
    if height > 1 {
        return filter_children(keys, children, height, first, keep);
    }
    let kept = keep(first, keys);
    (kept != keys).then(|| (kept != 0).then(|| with_only(kept, tree)))
}

#[inline(never)]
fn with_only<V>(keys: u16, tree: &Tree<V>) -> Tree<V> {
    let part = tree.part.take().filter(|part| part.branch().0 == keys).unwrap_or_else(|| {
        let (mut rest, children) = (Children::default(), tree.branch().1);
        indices(keys).for_each(|index| rest[index] = children[index].clone());
        let part = node(Content::Branch(keys, rest));
        part.order.note_below(&tree.order);
        part
    });
    tree.part.set(Some(part.clone()));
    part
}

fn filter_children<V>(
    mut keys: u16,
    children: &Children<V>,
    height: u32,
    first: u32,
    keep: &mut impl FnMut(u32, u16) -> u16,
) -> Option<Option<Tree<V>>> {
    let mut rest = None::<Children<V>>;
    for index in indices(keys) {
        let first = first + ((index as u32) << (BITS * (height - 1)));
        if let Some(child) = filter(children[index].as_ref()?, height - 1, first, keep) {
            keys -= u16::from(child.is_none()) << index;
            rest.get_or_insert_with(|| children.clone())[index] = child;
        }
    }
    rest.map(|rest| (keys != 0).then(|| node(Content::Branch(keys, rest))))
}

/// As [`IdMap::has_grown`](crate::IdMap::has_grown), for two branches whose ids start with `prefix`.
/// `is_above` says that the new one is known to have all that the old one has.
pub fn has_grown<V: Lattice + Eq>(
    [old, new]: [Option<&Tree<V>>; 2],
    (prefix, height): (u32, u32),
    is_above: bool,
    matters: &mut impl FnMut(u32, Option<&V>) -> bool,
) -> bool {
    let is_above =
        is_above || old.zip(new).is_some_and(|(old, new)| old.order.is_below(&new.order));
    let none = &const { [const { None }; WIDTH] };
    let [(old_keys, old), (keys, new)] =
        [old, new].map(|it| it.map_or((0, none), |it| it.branch()));
    indices(old_keys | keys).all(|index| {
        let (old, new, id) =
            (old[index].as_ref(), new[index].as_ref(), prefix << BITS | index as u32);
        if old.map(Rc::as_ptr) == new.map(Rc::as_ptr) {
            true
        } else if height > 1 {
            has_grown([old, new], (id, height - 1), is_above, matters)
        } else {
            !matters(id, new.and_then(|leaf| leaf.get(0, id)))
                || is_above
                || old.is_none_or(|old| new.is_some_and(|new| leq(old, new)))
        }
    })
}

pub fn leaves<V>(root: Option<&Tree<V>>) -> impl Iterator<Item = (u32, &V)> {
    let mut pending = Vec::from_iter(root.map(|root| (0, root)));
    from_fn(move || {
        loop {
            let (id, node) = pending.pop()?;
            let children = match &node.content {
                Content::Leaf(value) => return Some((id, value)),
                Content::Branch(_, children) => children.iter().enumerate().rev(),
            };
            pending.extend(
                children.filter_map(|(at, child)| Some((id << BITS | at as u32, child.as_ref()?))),
            );
        }
    })
}

pub fn equal<V: PartialEq>(a: &Option<Tree<V>>, b: &Option<Tree<V>>) -> bool {
    let (Some(a), Some(b)) = (a, b) else { return a.is_none() && b.is_none() };
    Rc::ptr_eq(a, b)
        || match (&a.content, &b.content) {
            (Content::Leaf(x), Content::Leaf(y)) => x == y,
            (Content::Branch(keys, x), Content::Branch(others, y)) => {
                keys == others && indices(*keys).all(|at| equal(&x[at], &y[at]))
            }
            _ => false,
        }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merge {
    Join,
    Widen,
}

/// What two trees merge to.
enum Merged<V> {
    /// They are equal.
    Either,
    Ours,
    Theirs,
    New(Tree<V>),
}

/// Merges a tree into one of the same height, and says whether that has grown.
pub fn merge_into<V: Lattice + Eq>(ours: &mut Tree<V>, theirs: &Tree<V>, how: Merge) -> bool {
    let merged = if Rc::ptr_eq(ours, theirs) { Merged::Ours } else { merge(ours, theirs, how) };
    let grew = matches!(merged, Merged::Theirs | Merged::New(_));
    match merged {
        Merged::Either if theirs.order.is_older(&ours.order) => *ours = theirs.clone(),
        Merged::Theirs => *ours = theirs.clone(),
        Merged::New(tree) => *ours = tree,
        Merged::Either | Merged::Ours => {}
    }
    grew
}

/// Compares two trees of the same height.
pub fn leq<V: Lattice + Eq>(ours: &Tree<V>, theirs: &Tree<V>) -> bool {
    Rc::ptr_eq(ours, theirs)
        || matches!(merge(ours, theirs, Merge::Join), Merged::Either | Merged::Theirs)
}

#[inline]
fn merge<V: Lattice + Eq>(ours: &Tree<V>, theirs: &Tree<V>, how: Merge) -> Merged<V> {
    if theirs.order.is_below(&ours.order) {
        Merged::Ours
    } else if how == Merge::Join && ours.order.is_below(&theirs.order) {
        Merged::Theirs
    } else {
        merge_anew(ours, theirs, how)
    }
}

fn merge_anew<V: Lattice + Eq>(ours: &Tree<V>, theirs: &Tree<V>, how: Merge) -> Merged<V> {
    let merged = match (&ours.content, &theirs.content) {
        (Content::Leaf(a), Content::Leaf(b)) => merge_leaves(a, b, how),
        _ => merge_branches(ours.branch(), theirs.branch(), how),
    };
    match &merged {
        Merged::Either => {}
        Merged::Ours => theirs.order.note_below(&ours.order),
        Merged::Theirs => ours.order.note_below(&theirs.order),
        Merged::New(tree) => [theirs, ours].iter().for_each(|it| it.order.note_below(&tree.order)),
    }
    merged
}

#[inline]
fn merge_leaves<V: Lattice + Eq>(ours: &V, theirs: &V, how: Merge) -> Merged<V> {
    if theirs.leq(ours) {
        return if ours == theirs { Merged::Either } else { Merged::Ours };
    }
    if how == Merge::Join && ours.leq(theirs) {
        return Merged::Theirs;
    }
    let mut merged = ours.clone();
    match if how == Merge::Join { merged.join(theirs) } else { merged.widen(theirs) } {
        false => Merged::Ours,
        true if merged == *theirs => Merged::Theirs,
        true => Merged::New(node(Content::Leaf(merged))),
    }
}

#[inline]
fn merge_branches<V: Lattice + Eq>(
    (our_keys, ours): (u16, &Children<V>),
    (their_keys, theirs): (u16, &Children<V>),
    how: Merge,
) -> Merged<V> {
    // Whether each side has more than the other, and where the result has their child.
    let mut taken = their_keys & !our_keys;
    let (mut we_add, mut they_add) = (our_keys & !their_keys != 0, taken != 0);
    let mut made = None::<Children<V>>;
    for index in indices(our_keys & their_keys) {
        let (Some(a), Some(b)) = (&ours[index], &theirs[index]) else { continue };
        if Rc::ptr_eq(a, b) {
            continue;
        }
        match merge(a, b, how) {
            Merged::Either => taken |= u16::from(b.order.is_older(&a.order)) << index,
            Merged::Ours => we_add = true,
            Merged::Theirs => (they_add, taken) = (true, taken | 1 << index),
            Merged::New(tree) => {
                (we_add, they_add) = (true, true);
                made.get_or_insert_default()[index] = Some(tree);
            }
        }
    }
    match (we_add, they_add) {
        (false, false) => Merged::Either,
        (true, false) => Merged::Ours,
        (false, true) => Merged::Theirs,
        (true, true) => {
            let mut children = made.unwrap_or_default();
            for index in indices(our_keys | their_keys) {
                if children[index].is_none() {
                    let side = if taken >> index & 1 == 1 { theirs } else { ours };
                    children[index] = side[index].clone();
                }
            }
            Merged::New(node(Content::Branch(our_keys | their_keys, children)))
        }
    }
}
