//! Code as macros see it: pairs in a flat arena, so that a macro can pass on the rest of a list
//! without copying it. A written datum is taken apart only when something looks inside it.

use aam_datum::{Data, Datum, DatumId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::limits::with_stack;
use super::scope::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Syntax(u32);

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Null,
    Id(Id),
    /// A datum without parts that is no symbol.
    Atom(DatumId),
    Pair(Syntax, Syntax),
    /// A vector, with the list of its items.
    Vector(Syntax),
    /// A datum that contains itself. It can be passed on and quoted, and nothing else, so that no
    /// walk over syntax meets a cycle.
    Circular,
}

#[derive(Clone, Copy)]
struct Node {
    /// `None` until the datum is taken apart.
    shape: Option<Shape>,
    span: Span,
    /// What quoting it gives, where that is known.
    datum: Option<DatumId>,
    /// Whether the user wrote it at `span`, rather than a macro that was used there.
    written: bool,
    /// Whether it is a proper list.
    proper: bool,
}

#[derive(Default)]
pub struct Store {
    nodes: Vec<Node>,
    data: Data,
    circular: FxHashSet<DatumId>,
    steps: usize,
}

impl Store {
    pub fn data(&self) -> &Data {
        &self.data
    }

    pub fn data_mut(&mut self) -> &mut Data {
        &mut self.data
    }

    pub fn into_data(self) -> Data {
        self.data
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// How many pairs have been walked over.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The syntax of the data that a file holds.
    pub fn adopt(&mut self, roots: &[DatumId]) -> Vec<Syntax> {
        if self.data.has_labels() {
            let mut finished = FxHashMap::default();
            for &root in roots {
                find_cycles(&self.data, root, &mut finished, &mut self.circular);
            }
        }
        roots.iter().map(|&root| self.written(root)).collect()
    }

    pub fn span(&self, syntax: Syntax) -> Span {
        self.node(syntax).span
    }

    /// Where the user wrote it, unless a macro made it.
    pub fn written_at(&self, syntax: Syntax) -> Option<Span> {
        let node = self.node(syntax);
        node.written.then_some(node.span)
    }

    pub fn shape(&mut self, syntax: Syntax) -> Shape {
        self.node(syntax).shape.unwrap_or_else(|| self.open(syntax))
    }

    pub fn id(&self, syntax: Syntax) -> Option<Id> {
        match self.node(syntax).shape {
            Some(Shape::Id(id)) => Some(id),
            _ => None,
        }
    }

    /// An identifier's name, for the places where what it is bound to does not matter.
    pub fn name(&self, syntax: Syntax) -> Option<&'static str> {
        self.id(syntax).map(|id| id.name.as_str())
    }

    pub fn atom(&self, syntax: Syntax) -> Option<&Datum> {
        match self.node(syntax).shape {
            Some(Shape::Atom(datum)) => Some(&self.data[datum]),
            _ => None,
        }
    }

    pub fn pair(&mut self, syntax: Syntax) -> Option<(Syntax, Syntax)> {
        match self.shape(syntax) {
            Shape::Pair(head, tail) => Some((head, tail)),
            _ => None,
        }
    }

    pub fn is_list(&mut self, syntax: Syntax) -> bool {
        self.shape(syntax);
        self.node(syntax).proper
    }

    /// The items of a list, and what the last pair ends in.
    pub fn unfold(&mut self, mut syntax: Syntax) -> (Vec<Syntax>, Syntax) {
        let mut items = Vec::new();
        while let Some((head, tail)) = self.pair(syntax) {
            items.push(head);
            syntax = tail;
        }
        self.steps += items.len();
        (items, syntax)
    }

    /// The items of a proper list.
    pub fn items(&mut self, syntax: Syntax) -> Option<Vec<Syntax>> {
        self.is_list(syntax).then(|| self.unfold(syntax).0)
    }

    /// Syntax that a macro made.
    pub fn make(&mut self, shape: Shape, span: Span) -> Syntax {
        let (proper, datum) = match shape {
            Shape::Null => (true, None),
            Shape::Pair(_, tail) => (self.is_list(tail), None),
            Shape::Atom(datum) => (false, Some(datum)),
            _ => (false, None),
        };
        self.push(Node { shape: Some(shape), span, datum, written: false, proper })
    }

    /// The same syntax, as a macro that is used at `span` makes it.
    pub fn moved(&mut self, syntax: Syntax, span: Span) -> Syntax {
        self.shape(syntax);
        self.push(Node { span, written: false, ..*self.node(syntax) })
    }

    /// The items in front of `tail`, or a proper list of them.
    pub fn list(&mut self, items: &[Syntax], tail: Option<Syntax>, span: Span) -> Syntax {
        let tail = tail.unwrap_or_else(|| self.make(Shape::Null, span));
        items.iter().rev().fold(tail, |tail, &head| self.make(Shape::Pair(head, tail), span))
    }

    /// The datum that quoting gives. Whatever was read as one datum is shared, not copied.
    pub fn datum(&mut self, syntax: Syntax) -> DatumId {
        if let Some(datum) = self.node(syntax).datum {
            return datum;
        }
        let datum = match self.shape(syntax) {
            Shape::Id(id) => Datum::Symbol(id.name),
            Shape::Vector(items) => Datum::Vector(self.list_data(items).0),
            _ => {
                let (items, tail) = self.list_data(syntax);
                Datum::List(items, tail)
            }
        };
        let datum = self.data.push(datum, self.span(syntax));
        self.nodes[syntax.0 as usize].datum = Some(datum);
        datum
    }

    fn list_data(&mut self, list: Syntax) -> (Box<[DatumId]>, Option<DatumId>) {
        let (mut items, mut tail) = (Vec::new(), list);
        while let Some((item, rest)) = self.pair(tail)
            && !self.node(tail).datum.is_some_and(|datum| self.data.is_labelled(datum))
        {
            items.push(with_stack(|| self.datum(item)));
            tail = rest;
        }
        self.steps += items.len();
        let is_dotted = !matches!(self.shape(tail), Shape::Null);
        (items.into(), is_dotted.then(|| with_stack(|| self.datum(tail))))
    }

    fn node(&self, syntax: Syntax) -> &Node {
        &self.nodes[syntax.0 as usize]
    }

    fn push(&mut self, node: Node) -> Syntax {
        self.nodes.push(node);
        Syntax(self.nodes.len() as u32 - 1)
    }

    fn written(&mut self, datum: DatumId) -> Syntax {
        let shape = match &self.data[datum] {
            Datum::Symbol(name) => Some(Shape::Id(Id::plain(*name))),
            Datum::List(..) | Datum::Vector(_) => {
                self.circular.contains(&datum).then_some(Shape::Circular)
            }
            _ => Some(Shape::Atom(datum)),
        };
        let span = self.data.span(datum);
        self.push(Node { shape, span, datum: Some(datum), written: true, proper: false })
    }

    fn open(&mut self, syntax: Syntax) -> Shape {
        let Node { span, datum, .. } = *self.node(syntax);
        let (mut parts, mut rest, mut is_vector) = (Vec::new(), datum, false);
        while let Some(next) = rest.filter(|next| !self.circular.contains(next)) {
            let (items, tail) = match &self.data[next] {
                // A tail with a label stays one piece, so that quoting it gives that very datum.
                Datum::List(..) if rest != datum && self.data.is_labelled(next) => break,
                Datum::List(items, tail) => (items, *tail),
                Datum::Vector(items) if rest == datum => {
                    is_vector = true;
                    (items, None)
                }
                _ => break,
            };
            parts.extend_from_slice(items);
            rest = tail;
        }
        let items: Vec<_> = parts.into_iter().map(|part| self.written(part)).collect();
        let tail = rest.map(|rest| self.written(rest));
        let list = with_stack(|| self.list(&items, tail, span));
        let (shape, proper) = match is_vector {
            true => (Shape::Vector(list), false),
            false => (self.shape(list), self.is_list(list)),
        };
        let node = &mut self.nodes[syntax.0 as usize];
        node.shape = Some(shape);
        node.proper = proper;
        shape
    }
}

/// Finds data that are reached again from inside themselves. Every cycle has one.
fn find_cycles(
    data: &Data,
    datum: DatumId,
    finished: &mut FxHashMap<DatumId, bool>,
    circular: &mut FxHashSet<DatumId>,
) {
    let (items, tail) = match &data[datum] {
        Datum::List(items, tail) => (items, tail.as_ref()),
        Datum::Vector(items) => (items, None),
        _ => return,
    };
    match finished.get(&datum) {
        Some(true) => {}
        Some(false) => {
            circular.insert(datum);
        }
        None => {
            finished.insert(datum, false);
            with_stack(|| {
                for &part in items.iter().chain(tail) {
                    find_cycles(data, part, finished, circular);
                }
            });
            finished.insert(datum, true);
        }
    }
}
