//! Which variables and fields hold which values, and what follows from a fact about one.

use aam_monads::Label;
use aam_primitives::{Kinds, RecordId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Fact, Facts, MOST_FACTS, Point, Value};

/// The most places that can change whose values are remembered at one point.
const MOST_RECENT: usize = 16;

/// The kinds that a test takes for true, and for false.
pub(super) fn outcomes() -> [Kinds; 2] {
    [!Kinds::FALSE, Kinds::FALSE]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::convert) enum Field {
    Car,
    Cdr,
    Record(RecordId, u16),
}

/// Something that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Variable(Label),
    Field(Value, Field),
}

/// What holds if a value is true, and what if it is `#f`. `None` says that it cannot be.
pub(super) type Implied = [Option<Vec<Fact>>; 2];

/// What is known of a value wherever it is used.
pub(super) struct About {
    pub kinds: Kinds,
    /// The place that it was first read from.
    pub source: Option<Place>,
    /// The lambda that it is a closure of.
    pub lambda: Option<Label>,
    pub implied: Option<Box<Implied>>,
    pub count: Option<Count>,
}

/// An exact integer, in a comparison that may tell how long a list is.
#[derive(Clone, Copy)]
pub(super) enum Count {
    Constant(i64),
    /// The length of a list, taken in this [epoch](Knowledge::epoch).
    LengthOf(Value, u32),
}

/// The values of places that can change, as read since the last call.
pub(super) type Recent = Vec<(Place, Value)>;

pub(super) struct Knowledge<'a> {
    pub facts: Facts,
    pub recent: Recent,
    /// Whether the current procedure may have assigned to anything.
    pub disturbed: bool,
    /// It changes wherever a field may be assigned, and where a procedure starts.
    pub epoch: u32,
    values: Vec<About>,
    /// The values of the variables that cannot change, by label.
    variables: Vec<Option<Value>>,
    /// The values of the fields that cannot change.
    fields: FxHashMap<(Value, Field), Value>,
    changing: &'a FxHashSet<Label>,
    mutable: FxHashSet<Field>,
}

impl<'a> Knowledge<'a> {
    /// No knowledge, but that only these variables and fields can change.
    pub fn new(changing: &'a FxHashSet<Label>, mutable: FxHashSet<Field>) -> Self {
        Knowledge {
            facts: Facts::new(),
            recent: Vec::new(),
            disturbed: false,
            epoch: 0,
            values: Vec::new(),
            variables: Vec::new(),
            fields: FxHashMap::default(),
            changing,
            mutable,
        }
    }

    /// The name that the next new value gets. Names grow.
    pub fn next_value(&self) -> Value {
        Value(self.values.len() as u32)
    }

    pub fn new_value(&mut self, kinds: Kinds) -> Value {
        let value = self.next_value();
        self.values.push(About { kinds, source: None, lambda: None, implied: None, count: None });
        value
    }

    pub fn about(&self, value: Value) -> &About {
        &self.values[value.0 as usize]
    }

    pub fn about_mut(&mut self, value: Value) -> &mut About {
        &mut self.values[value.0 as usize]
    }

    pub fn can_change(&self, place: Place) -> bool {
        match place {
            Place::Variable(variable) => self.changing.contains(&variable),
            Place::Field(_, field) => self.mutable.contains(&field),
        }
    }

    /// The value in a place, if it has a name yet.
    pub fn peek(&self, place: Place) -> Option<Value> {
        match place {
            _ if self.can_change(place) => {
                self.recent.iter().find(|&&(known, _)| known == place).map(|&(_, value)| value)
            }
            Place::Variable(variable) => *self.variables.get(variable.index())?,
            Place::Field(object, field) => self.fields.get(&(object, field)).copied(),
        }
    }

    pub fn read(&mut self, place: Place) -> Value {
        self.peek(place).unwrap_or_else(|| {
            let value = self.new_value(Kinds::ANY);
            self.about_mut(value).source = Some(place);
            self.remember(place, value);
            value
        })
    }

    /// Notes that a place holds a value.
    pub fn remember(&mut self, place: Place, value: Value) {
        match place {
            _ if self.can_change(place) => {
                self.recent.retain(|&(known, _)| known != place);
                self.recent.truncate(MOST_RECENT - 1);
                self.recent.insert(0, (place, value));
            }
            Place::Variable(variable) => {
                if self.variables.len() <= variable.index() {
                    self.variables.resize(variable.index() + 1, None);
                }
                self.variables[variable.index()] = Some(value);
            }
            Place::Field(object, field) => drop(self.fields.insert((object, field), value)),
        }
    }

    /// Notes an assignment. An analysis that joins on assignment does not see the kinds of the new
    /// value at the next read, so they become a fact.
    pub fn assign(&mut self, place: Place, value: Value) {
        if let Place::Field(_, field) = place {
            self.forget_field(field);
        }
        self.disturbed = true;
        self.remember(place, value);
        let kinds = self.kinds(value);
        if kinds != self.facts.kinds(value) {
            self.facts.add((value, kinds));
        }
    }

    /// Notes that this field of any object may have been assigned.
    pub fn forget_field(&mut self, field: Field) {
        self.disturbed = true;
        self.epoch += 1;
        self.recent
            .retain(|(place, _)| !matches!(*place, Place::Field(_, known) if known == field));
    }

    /// Notes that anything may have been assigned.
    pub fn forget_all(&mut self) {
        self.disturbed = true;
        self.epoch += 1;
        self.recent.clear();
    }

    pub fn kinds(&self, value: Value) -> Kinds {
        self.about(value).kinds & self.facts.kinds(value)
    }

    /// Adds a fact, and what follows from it. Says whether all that can be so.
    pub fn learn(&mut self, fact: Fact) -> bool {
        let (mut next, mut pending, mut possible) = (Some(fact), Vec::new(), true);
        for _ in 0..2 * MOST_FACTS {
            let Some((value, kinds)) = next.take().or_else(|| pending.pop()) else { break };
            let before = self.kinds(value);
            let after = before & kinds;
            if after == before {
                continue;
            }
            self.facts.add((value, after));
            possible &= !after.is_empty();
            let Some(implied) = &self.about(value).implied else { continue };
            for (outcome, implied) in outcomes().into_iter().zip(implied.iter()) {
                if after.within(outcome) && !before.within(outcome) {
                    possible &= implied.is_some();
                    pending.extend(implied.iter().flatten());
                }
            }
        }
        possible
    }

    /// Goes to a point, where these values were read last.
    pub fn resume(&mut self, point: Point, recent: Recent) {
        self.facts.go_to(point);
        self.recent = recent;
    }
}
