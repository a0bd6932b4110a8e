//! Operators, with their metamethods. What they do to numbers and strings is in `value/operator.rs`.

use aam_analyses::domain::{Atom as _, Truths};
use aam_analyses::{Eval, Heap, Label, Lattice};

use super::error::Operand;
use super::table::{is_one_value, metafield};
use super::{Lua, LuaMonad};
use crate::value::{
    Applied, Atom, Operator, Type, Value, booleans, list, nth, truths, without_nil,
};

/// One way in which an operation may get its result.
enum Way {
    /// The operator is defined for the operands.
    Primitive,
    Metamethod,
    /// It is not defined for them, and neither has a metamethod.
    NoMetamethod,
}

impl Lua<'_> {
    /// A unary operator is given its operand twice.
    pub(super) fn operate(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        operator: Operator,
        left: &Value,
        right: &Value,
    ) -> Eval<Value> {
        let Applied { results, may_fail } = match operator {
            Operator::Equal => equal(m, at, left, right),
            Operator::Length => self.length_of_strings(m, at, left)?,
            Operator::Concatenate => self.concatenate(m, at, left, right),
            _ => operator.apply(left, right),
        };
        if !may_fail {
            return Ok(results);
        }

        // Only two tables are asked for `__eq`, and the length of a string is never overridden.
        let (left, right) = match operator {
            Operator::Equal => (&left.filter(is_table), &right.filter(is_table)),
            Operator::Length => {
                (&left.filter(|atom| atom.type_of() != Type::String), &Value::default())
            }
            _ => (left, right),
        };
        let metamethods = metamethods(m, at, operator, left, right)?;
        let handlers = without_nil(&metamethods);
        let ways = [
            (!results.is_empty()).then_some(Way::Primitive),
            (!handlers.is_empty()).then_some(Way::Metamethod),
            metamethods.contains(&Atom::Nil).then_some(Way::NoMetamethod),
        ];
        m.join(ways.into_iter().flatten(), |m, way| match (way, operator) {
            (Way::Primitive, _) => Ok(results.clone()),
            (Way::Metamethod, _) => {
                let right = if operator == Operator::Length { left } else { right };
                let result =
                    nth(&self.call(m, at, &handlers, &list([left.clone(), right.clone()]))?, 0);
                Ok(if operator.is_comparison() { booleans(truths(&result)) } else { result })
            }
            (Way::NoMetamethod, Operator::Equal) => Ok(Atom::Bool(false).into()),
            (Way::NoMetamethod, Operator::Length) => m.join(left.test(is_table), |m, is_table| {
                if is_table {
                    return self.raw_length(m, at, left);
                }
                self.fail_on_operand(m, at, "get length of", &any_atom(left))
            }),
            // Only a concrete run shows the message, and there each operand is one atom.
            (Way::NoMetamethod, _) if self.world.is_none() => self.fail(m, at, ""),
            (Way::NoMetamethod, _) => {
                self.fail(m, at, self.complaint(at, operator, &any_atom(left), &any_atom(right)))
            }
        })
    }

    fn length_of_strings(&self, m: &mut impl LuaMonad, at: Label, object: &Value) -> Eval<Applied> {
        let is_string = object.test(|atom| atom.type_of() == Type::String);
        let results = if is_string.contains(true) {
            self.raw_length(m, at, object)?
        } else {
            Value::default()
        };
        Ok(Applied { results, may_fail: is_string.contains(false) })
    }

    /// An analysis keeps the result if both operands are known; or if one is, and the other is among a few
    /// literals, as in `"on_" .. event`. Any more would let a loop make ever longer strings.
    fn concatenate(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        left: &Value,
        right: &Value,
    ) -> Applied {
        let are_literals =
            |value: &Value| value.atoms.iter().all(|atom| self.literals.contains(atom));
        let mut applied = match (left.known(), right.known()) {
            (Some(_), Some(_)) => Operator::Concatenate.apply(left, right),
            (Some(_), None) if are_literals(right) => {
                Operator::Concatenate.apply_to_each(left, right)
            }
            (None, Some(_)) if are_literals(left) => {
                Operator::Concatenate.apply_to_each(left, right)
            }
            _ => Operator::Concatenate.apply(left, right),
        };
        if self.world.is_none() {
            applied.results = applied.results.samples().map(Atom::bounded).collect();
        } else if let Some(Atom::Str(_, bytes)) = applied.results.atoms.first() {
            m.heap(at).charge(bytes.len());
        }
        applied
    }

    /// Why an operator fails on two atoms, in Lua's words.
    fn complaint(&self, at: Label, operator: Operator, left: &Atom, right: &Atom) -> String {
        let is_fit = |operand: &Atom| match operator {
            Operator::Concatenate => operand.to_bytes().is_some(),
            _ => operand.to_number().is_some(),
        };
        let culprit = if is_fit(left) {
            self.describe(at, Operand::Second, right)
        } else {
            self.describe(at, Operand::First, left)
        };
        let are_both_fit = is_fit(left) && is_fit(right);
        let (left, right) = (left.type_of(), right.type_of());
        match operator {
            Operator::Less | Operator::LessOrEqual if left == right => {
                format!("attempt to compare two {left} values")
            }
            Operator::Less | Operator::LessOrEqual => {
                format!("attempt to compare {left} with {right}")
            }
            Operator::Concatenate => format!("attempt to concatenate {culprit}"),
            Operator::FloorDivide if are_both_fit => "attempt to divide by zero".into(),
            Operator::Modulo if are_both_fit => "attempt to perform 'n%0'".into(),
            _ if are_both_fit && left == right => "number has no integer representation".into(),
            _ if operator.is_bitwise() => {
                format!("attempt to perform bitwise operation on {culprit}")
            }
            _ => format!("attempt to perform arithmetic on {culprit}"),
        }
    }
}

fn is_table(atom: &Atom) -> bool {
    atom.type_of() == Type::Table
}

fn any_atom(value: &Value) -> Atom {
    value.samples().next().unwrap_or(Atom::Nil)
}

/// Whether the two can be the same value, and whether they can differ.
pub fn are_same(m: &mut impl LuaMonad, at: Label, left: &Value, right: &Value) -> Truths {
    if let (Some(a), Some(b)) = (left.known(), right.known()) {
        // An address that stands for several objects may differ from itself.
        let are_equal = a.equals(&b);
        return Truths::new(are_equal, !are_equal || !is_one_value(m, at, &a));
    }
    let (few, many) =
        if left.atoms.len() <= right.atoms.len() { (left, right) } else { (right, left) };
    let is_among = |atom: &Atom| match atom.type_of() {
        Type::Number => many.atoms.iter().any(|other| other.type_of() == Type::Number),
        Type::String if atom.is_wildcard() => {
            many.atoms.iter().any(|other| other.type_of() == Type::String)
        }
        _ => many.atoms.covers(atom),
    };
    let may_be_same = left.may_be_unknown()
        || right.may_be_unknown()
        || left.tables.ids().meets(right.tables.ids())
        || few.atoms.iter().any(is_among);
    Truths::new(may_be_same, true)
}

/// `==` without metamethods. It "fails" on two different tables, since then Lua looks for `__eq`.
fn equal(m: &mut impl LuaMonad, at: Label, left: &Value, right: &Value) -> Applied {
    let are_same = are_same(m, at, left, right);
    let [left_is_table, right_is_table] = [left, right].map(|value| value.test(is_table));
    let may_fail = are_same.contains(false)
        && left_is_table.contains(true)
        && right_is_table.contains(true)
        && !(left.tables.is_empty() && right.tables.is_empty());
    // If both are surely tables and they differ, the search for `__eq` alone gives the answer.
    let may_be_others = left_is_table.contains(false) || right_is_table.contains(false);
    let differ = are_same.contains(false) && (may_be_others || !may_fail);
    Applied { results: booleans(Truths::new(are_same.contains(true), differ)), may_fail }
}

/// The metamethods of the left operand, and those of the right one if the left may have none.
fn metamethods(
    m: &mut impl LuaMonad,
    at: Label,
    operator: Operator,
    left: &Value,
    right: &Value,
) -> Eval<Value> {
    let of_left = metafield(m, at, left, operator.event())?;
    if !of_left.contains(&Atom::Nil) || right.is_empty() {
        return Ok(of_left);
    }
    let mut metamethods = without_nil(&of_left);
    metamethods.join(&metafield(m, at, right, operator.event())?);
    Ok(metamethods)
}
