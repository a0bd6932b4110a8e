//! What a call of a primitive says of its arguments and its result.

use aam_datum::Number;
use aam_primitives::{Kinds, Literal, Prim, Relation, Rule, Signature};

use super::super::call::rule;
use super::facts::Value;
use super::knowledge::{Count, Field, Knowledge, Place};

/// The kinds of which there is just one value, so that a failed `eq?` rules the kind out.
const SINGLETONS: [Kinds; 3] = [Kinds::NULL, Kinds::FALSE, Kinds::TRUE];

/// The most pairs that a comparison of a list's length is taken to prove.
const MOST_COUNTED: i64 = 5;

fn kind_of(literal: &Literal) -> Kinds {
    match literal {
        Literal::Unspecified => Kinds::UNSPECIFIED,
        Literal::Null => Kinds::NULL,
        Literal::Bool(false) => Kinds::FALSE,
        Literal::Bool(true) => Kinds::TRUE,
        Literal::Number(_) => Kinds::NUMBER,
        Literal::Char(_) => Kinds::CHAR,
        Literal::Symbol(_) => Kinds::SYMBOL,
        Literal::String(_) => Kinds::STRING,
        Literal::Bytes(_) => Kinds::BYTEVECTOR,
        Literal::Prim(_) => Kinds::PROCEDURE,
    }
}

/// The field that a primitive assigns to.
pub(in crate::convert) fn assigned_field(prim: Prim) -> Option<Field> {
    match (prim, rule(prim)) {
        (Prim::Set(record, index), _) => Some(Field::Record(record, index)),
        (_, Some(Rule::SetCar)) => Some(Field::Car),
        (_, Some(Rule::SetCdr)) => Some(Field::Cdr),
        (_, Some(Rule::Fill(_))) if prim.param(0).kinds().meets(Kinds::PAIR) => Some(Field::Car),
        _ => None,
    }
}

/// The fields that a path such as `ad` reads, in the order in which it reads them.
pub(super) fn steps(path: &str) -> impl Iterator<Item = Field> {
    path.bytes().rev().map(|letter| if letter == b'a' { Field::Car } else { Field::Cdr })
}

impl Knowledge<'_> {
    pub fn literal(&mut self, literal: &Literal) -> Value {
        let value = self.new_value(kind_of(literal));
        if let Literal::Number(Number::Int(n)) = *literal {
            self.about_mut(value).count = Some(Count::Constant(n));
        }
        value
    }

    /// Goes past a call that succeeds, and gives its result. `None` if it never returns.
    pub fn primitive(&mut self, prim: Prim, args: &[Value]) -> Option<Value> {
        for (index, &arg) in args.iter().enumerate() {
            self.learn((arg, prim.param(index).kinds()));
        }
        if let Some(field) = assigned_field(prim) {
            match (rule(prim), args) {
                (Some(Rule::Fill(_)), _) => self.forget_field(field),
                (_, &[object, value]) => self.assign(Place::Field(object, field), value),
                _ => {}
            }
        }
        Some(match (prim, args) {
            (Prim::Builtin(builtin), _) => return self.builtin(builtin.signature(), args),
            (Prim::Make(record), _) => self.new_value(Kinds::record(record)),
            (Prim::Is(record), &[arg]) => {
                let kind = Kinds::record(record);
                self.test(arg, kind, if Kinds::tells_apart(record) { !kind } else { Kinds::ANY })
            }
            (Prim::Get(record, index), &[arg]) => {
                self.read(Place::Field(arg, Field::Record(record, index)))
            }
            _ => self.new_value(Kinds::ANY),
        })
    }

    fn builtin(&mut self, signature: &Signature, args: &[Value]) -> Option<Value> {
        Some(match (signature.rule, args) {
            (Rule::Ends | Rule::Refuses, _) => return None,
            (Rule::StringOfVector, _) => self.new_value(Kinds::STRING),
            (Rule::Is(kinds), &[arg]) => self.test(arg, kinds, !kinds),
            (Rule::Among(kinds), &[arg]) => self.test(arg, kinds, Kinds::ANY),
            (Rule::IsList, &[arg]) => self.test(arg, Kinds::LIST, !Kinds::NULL),
            (Rule::Same(_), &[left, right]) => self.sameness([left, right]),
            (Rule::Path(path), &[arg]) => steps(path).fold(arg, |pair, field| {
                self.learn((pair, Kinds::PAIR));
                self.read(Place::Field(pair, field))
            }),
            (Rule::Count, &[list]) if signature.name == "length" => {
                let length = self.new_value(Kinds::NUMBER);
                self.about_mut(length).count = Some(Count::LengthOf(list, self.epoch));
                length
            }
            (Rule::Compare(relation), &[left, right]) => {
                self.comparison(relation, self.about(left).count, self.about(right).count)
            }
            (Rule::CompareZero(relation), &[arg]) => {
                self.comparison(relation, self.about(arg).count, Some(Count::Constant(0)))
            }
            (Rule::Returns(kinds), _) => self.new_value(kinds),
            (Rule::Cons, _) => self.new_value(Kinds::PAIR),
            (Rule::Member | Rule::Assoc, _) => self.new_value(Kinds::PAIR | Kinds::FALSE),
            (Rule::List | Rule::Reverse | Rule::NewList(_), _) => self.new_value(Kinds::LIST),
            (Rule::Fold(_) | Rule::Offset(_) | Rule::Abs, _) => self.new_value(Kinds::NUMBER),
            (Rule::Count | Rule::VectorLength, _) => self.new_value(Kinds::NUMBER),
            (Rule::NewVector(_) | Rule::MakeVector | Rule::Vector, _) => {
                self.new_value(Kinds::VECTOR)
            }
            _ => self.new_value(Kinds::ANY),
        })
    }

    /// A boolean that leaves these kinds for a value if it is true, and those if it is not.
    fn test(&mut self, tested: Value, yes: Kinds, no: Kinds) -> Value {
        let result = self.new_value(Kinds::BOOLEAN);
        let implied = [yes, no].map(|kinds| Some(vec![(tested, kinds)]));
        self.about_mut(result).implied = Some(Box::new(implied));
        result
    }

    /// If a length is compared with a constant, each answer gives a least number of pairs.
    fn comparison(
        &mut self,
        relation: Relation,
        left: Option<Count>,
        right: Option<Count>,
    ) -> Value {
        let result = self.new_value(Kinds::BOOLEAN);
        let (list, epoch, constant, reversed) = match (left, right) {
            (Some(Count::LengthOf(list, at)), Some(Count::Constant(n))) => (list, at, n, false),
            (Some(Count::Constant(n)), Some(Count::LengthOf(list, at))) => (list, at, n, true),
            _ => return result,
        };
        let holds =
            |n: i64| relation.holds(if reversed { constant.cmp(&n) } else { n.cmp(&constant) });
        // The tail may have been assigned since the length was taken.
        let is_stale = epoch != self.epoch && self.can_change(Place::Field(list, Field::Cdr));
        let most = if is_stale { 1 } else { MOST_COUNTED };
        let implied = [true, false].map(|answer| {
            let mut tail = list;
            let pairs = (0..most).take_while(|&length| holds(length) != answer).map(|index| {
                if index > 0 {
                    tail = self.read(Place::Field(tail, Field::Cdr));
                }
                (tail, Kinds::PAIR)
            });
            Some(pairs.collect())
        });
        self.about_mut(result).implied = Some(Box::new(implied));
        result
    }

    /// Values that are the same have one kind, so the better known tells of the other.
    fn sameness(&mut self, [left, right]: [Value; 2]) -> Value {
        let swap = self.kinds(left).iter().count() < self.kinds(right).iter().count();
        let (tested, known) =
            if swap { (right, self.kinds(left)) } else { (left, self.kinds(right)) };
        self.test(tested, known, if SINGLETONS.contains(&known) { !known } else { Kinds::ANY })
    }
}
