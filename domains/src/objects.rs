//! Objects with fields.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::rc::Rc;

use aam_monads::{Addr, Heap, IdSet, Lattice, Tracer};

use crate::shape::{Layout, Slot};
use crate::{HoldsShape, Shape, Trace, Truths};

/// A set of objects, by their addresses.
///
/// An object has an address for each known key, and one for all unknown keys. A write replaces the
/// field's value if there is one object, one key, and counting shows that the object is single.
/// Otherwise it joins. In a concrete run an object is just what it looks like. Only keys that are
/// computed have [a bound](HoldsShape::KEY_LIMIT).
///
/// Keys are given as `Some(keys)`, or as `None` if they are not known, which is what
/// [`Strings::known`](crate::Strings::known) and [`Set::known`](crate::Set::known) give.
///
/// ```
/// # use aam_domains::{Objects, Shape, lattice};
/// # use aam_monads::Heap;
/// #[derive(Clone, Default, PartialEq, Eq, Hash)]
/// struct Value { objects: Objects, shape: Shape<char> }
/// lattice!(union Value { objects, shape } where shape: char);
///
/// /// `o = {}; o.k = value; o.k`
/// fn round_trip(heap: &mut impl Heap<Value>, value: &Value) -> Value {
///     let o = Objects::create(heap, []);
///     o.set(heap, Some(&['k']), value);
///     o.get(heap, Some(&['k'])).value
/// }
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Objects(IdSet);

/// What a read of a field finds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field<V> {
    /// The values that the field can have.
    pub value: V,
    /// Whether an object can lack the field.
    pub may_be_absent: bool,
}

impl<V> Field<V> {
    /// A field that can have these values, and perhaps none.
    #[inline]
    pub fn new(value: V, may_be_absent: bool) -> Self {
        Field { value, may_be_absent }
    }
}

impl<V: Lattice> Field<V> {
    /// Its values, in a language where a field that is absent reads as `default`.
    #[inline]
    pub fn or(mut self, default: V) -> V {
        if self.may_be_absent {
            self.value.join(&default);
        }
        self.value
    }
}

/// The number by which [`Heap::field`] knows a key. If two keys met on one number, their fields would
/// count as two cells at one address, which is sound.
fn digest<K: Hash>(key: Option<&K>) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(key)
}

fn layout<V: HoldsShape>(heap: &mut dyn Heap<V>, object: Addr) -> Option<Rc<Layout<V::Key>>> {
    heap.fetch(object)?.shape().0.clone()
}

fn holding<V: HoldsShape>(layout: Layout<V::Key>) -> V {
    V::of_shape(Shape(Some(Rc::new(layout))))
}

impl Objects {
    /// A new object with these fields. Of two with one key, the later stands.
    pub fn create<V: HoldsShape>(
        heap: &mut dyn Heap<V>,
        fields: impl IntoIterator<Item = (V::Key, V)>,
    ) -> Objects {
        let (object, mut layout) = (heap.alloc(0), Layout::default());
        for (key, value) in fields.into_iter().collect::<Vec<_>>().into_iter().rev() {
            if layout.known.get(&key).is_none() {
                let addr = heap.field(object, digest(Some(&key)));
                heap.init(addr, value);
                let slot = Slot { addrs: IdSet::of(addr.0), may_be_absent: false };
                layout.known.insert(key, slot);
            }
        }
        heap.init(object, holding(layout));
        Objects::of(object)
    }

    /// Just the object at this address.
    #[inline]
    pub fn of(object: Addr) -> Objects {
        Objects(IdSet::of(object.0))
    }

    /// Whether it has no object.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The addresses of the objects.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Addr> + Clone {
        self.0.iter().map(Addr)
    }

    /// Whether an object of one set can be the same as one of the other, and whether it can be another.
    pub fn same<V>(&self, heap: &mut dyn Heap<V>, other: &Objects) -> Truths {
        if self.is_empty() || other.is_empty() {
            return Truths::default();
        }
        let is_sure = self == other && self.0.single().is_some_and(|id| heap.is_single(Addr(id)));
        Truths::new(self.0.meets(&other.0), !is_sure)
    }

    /// The keys that the objects can have, in order; `None` if some are not known.
    pub fn keys<V: HoldsShape>(&self, heap: &mut dyn Heap<V>) -> Option<Vec<V::Key>> {
        let mut keys = Vec::new();
        for layout in self.iter().filter_map(|object| layout(heap, object)) {
            layout.summary.is_empty().then_some(())?;
            keys.extend(layout.known.iter().map(|(key, _)| key.clone()));
        }
        keys.sort();
        keys.dedup();
        Some(keys)
    }

    /// Reads the field of one of the objects, under one of the keys.
    pub fn get<V: HoldsShape>(&self, heap: &mut dyn Heap<V>, keys: Option<&[V::Key]>) -> Field<V> {
        let (mut addrs, mut field) = (IdSet::default(), Field::<V>::default());
        for layout in self.iter().filter_map(|object| layout(heap, object)) {
            for slot in keys.into_iter().flatten().map(|key| layout.known.get(key)) {
                field.may_be_absent |= slot.is_none_or(|slot| slot.may_be_absent);
                slot.map(|slot| addrs.join(&slot.addrs));
                addrs.join(&layout.summary);
            }
            if keys.is_none() {
                field.may_be_absent = true;
                for (_, slot) in layout.known.iter() {
                    addrs.join(&slot.addrs);
                }
                addrs.join(&layout.summary);
            }
        }
        field.value = heap.fetch_all(&addrs, 0, &|id| Some(Addr(id)));
        field
    }

    /// Writes the field of one of the objects, under one of the keys, and adds it if it is absent.
    pub fn set<V: HoldsShape>(&self, heap: &mut dyn Heap<V>, keys: Option<&[V::Key]>, value: &V) {
        let is_sure = self.0.single().is_some() && keys.is_some_and(|keys| keys.len() == 1);
        for object in self.iter() {
            let Some(keys) = keys else {
                write(heap, object, None, value, false);
                continue;
            };
            for key in keys {
                write(heap, object, Some(key), value, is_sure);
            }
        }
    }
}

/// `is_sure` says that no other object or key may be meant.
fn write<V: HoldsShape>(
    heap: &mut dyn Heap<V>,
    object: Addr,
    key: Option<&V::Key>,
    value: &V,
    is_sure: bool,
) -> Option<()> {
    let old = layout(heap, object)?;
    let is_single = heap.is_single(object);
    let slot = key.and_then(|key| old.known.get(key));
    // Where the address stands for several objects, one that lacks the field gets one more cell.
    if let Some(slot) = slot.filter(|slot| is_single || !slot.may_be_absent) {
        let is_strong = is_sure && is_single;
        for addr in slot.addrs.iter().map(Addr) {
            let mut value = value.clone();
            if !is_strong && heap.is_single(addr) {
                heap.fetch(addr).map(|old| value.join(old));
            }
            heap.update(addr, value);
        }
        if let Some(key) = key.filter(|_| is_strong && slot.may_be_absent) {
            let mut new = Layout::clone(&old);
            new.known.insert(key.clone(), Slot { may_be_absent: false, ..slot.clone() });
            heap.update(object, holding(new));
        }
        return Some(());
    }
    let mut new = Layout::clone(&old);
    // A concrete object is single, and keeps all its keys.
    let key = key.filter(|_| slot.is_some() || is_single || make_room(heap, &mut new));
    let addr = heap.field(object, digest(key));
    heap.init(addr, value.clone());
    match key {
        Some(key) => {
            let mut addrs = slot.map(|slot| slot.addrs.clone()).unwrap_or_default();
            addrs.insert(addr.0);
            new.known.insert(key.clone(), Slot { addrs, may_be_absent: !is_sure });
            heap.charge(size_of::<(V::Key, Slot)>() + 64);
        }
        None => {
            new.summary.insert(addr.0);
        }
    }
    heap.update(object, holding(new));
    Some(())
}

/// Counts a new key of an abstract object against [its bound](HoldsShape::KEY_LIMIT), and says whether
/// the object can keep it apart.
fn make_room<V: HoldsShape>(heap: &mut dyn Heap<V>, layout: &mut Layout<V::Key>) -> bool {
    if layout.known.len() < V::KEY_LIMIT {
        return true;
    }
    // An analysis gives one address for each site and context, so that address can stand for them.
    let site = heap.alloc(u32::MAX);
    if layout.sites.insert(site.0) {
        return true;
    }
    let has_room = layout.computed < V::KEY_LIMIT;
    layout.computed += usize::from(has_room);
    has_room
}

impl Lattice for Objects {
    const FINITE_HEIGHT: bool = true;

    #[inline]
    fn join(&mut self, other: &Self) -> bool {
        self.0.join(&other.0)
    }

    #[inline]
    fn leq(&self, other: &Self) -> bool {
        self.0.leq(&other.0)
    }
}

impl Trace for Objects {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.addrs.extend(self.iter());
    }
}
