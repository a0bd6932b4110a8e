//! Written data, in a flat arena: no datum owns another, so none is deep to drop, and a datum
//! label may make a cycle.

use std::collections::BTreeSet;

use crate::{Number, Span, Symbol};

/// A datum's index in its [`Data`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DatumId(pub u32);

/// One node of written data.
#[derive(Clone, Debug)]
pub enum Datum {
    /// `#t` or `#f`.
    Bool(bool),
    /// A number.
    Number(Number),
    /// A character.
    Char(char),
    /// A string.
    String(Box<str>),
    /// A symbol.
    Symbol(Symbol),
    /// A bytevector.
    Bytes(Box<[u8]>),
    /// A list's items, and what follows its dot. With a dot there is at least one item.
    List(Box<[DatumId]>, Option<DatumId>),
    /// A vector.
    Vector(Box<[DatumId]>),
}

/// An arena of data, each with its place in the source.
#[derive(Clone, Debug, Default)]
pub struct Data {
    nodes: Vec<(Datum, Span)>,
    /// The data that have a label.
    labelled: BTreeSet<u32>,
}

impl Data {
    /// Adds a datum.
    pub fn push(&mut self, datum: Datum, span: Span) -> DatumId {
        self.nodes.push((datum, span));
        DatumId(self.nodes.len() as u32 - 1)
    }

    /// Where a datum was written.
    pub fn span(&self, id: DatumId) -> Span {
        self.nodes[id.0 as usize].1
    }

    /// The number of nodes. Their ids are the numbers below it.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there is no node.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Whether the reader has met a datum label. If not, what it read is a forest: nothing is
    /// shared or cyclic, and no list follows a dot.
    pub fn has_labels(&self) -> bool {
        !self.labelled.is_empty()
    }

    /// The data that were written with a label.
    pub fn labelled(&self) -> impl Iterator<Item = DatumId> {
        self.labelled.iter().copied().map(DatumId)
    }

    /// Whether a datum was written with a label.
    pub fn is_labelled(&self, id: DatumId) -> bool {
        self.labelled.contains(&id.0)
    }

    pub(crate) fn note_label(&mut self, id: DatumId) {
        self.labelled.insert(id.0);
    }

    pub(crate) fn replace(&mut self, id: DatumId, datum: Datum, span: Span) -> DatumId {
        self.nodes[id.0 as usize] = (datum, span);
        id
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.nodes.truncate(len);
        self.labelled.split_off(&(len as u32));
    }
}

impl std::ops::Index<DatumId> for Data {
    type Output = Datum;

    fn index(&self, id: DatumId) -> &Datum {
        &self.nodes[id.0 as usize].0
    }
}

impl std::ops::IndexMut<DatumId> for Data {
    fn index_mut(&mut self, id: DatumId) -> &mut Datum {
        &mut self.nodes[id.0 as usize].0
    }
}
