//! Operators, with their metamethods. What they do to numbers and strings is in `value/operator.rs`.

use aam_analyses::{Eval, Heap, Label, Lattice};

use super::error::Operand;
use super::table::{is_one_value, metafield};
use super::{Lua, LuaMonad};
use crate::value::{Applied, Atom, Operator, Value, booleans, list, truths, without_nil};

/// One way in which an operation may get its result.
enum Way<'a> {
    /// The operator is defined for the operands.
    Primitive,
    Metamethod(&'a Atom),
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
            _ => operator.apply(left, right),
        };
        if let [Atom::Str(_, bytes)] = &*results {
            m.heap(at).charge(bytes.len());
        }
        if !may_fail {
            return Ok(results);
        }

        let metamethods = metamethods(m, at, operator, left, right)?;
        let ways = metamethods.iter().map(|metamethod| match metamethod {
            Atom::Nil => Way::NoMetamethod,
            _ => Way::Metamethod(metamethod),
        });
        let primitive = (!results.is_empty()).then_some(Way::Primitive);
        m.join(ways.chain(primitive), |m, way| match way {
            Way::Primitive => Ok(results.clone()),
            Way::Metamethod(metamethod) => {
                let operands = list([left.clone(), right.clone()]);
                let result = self.call_metamethod(m, at, metamethod, &operands)?;
                Ok(if operator.is_comparison() { booleans(truths(&result)) } else { result })
            }
            Way::NoMetamethod => match operator {
                Operator::Equal => Ok(Atom::Bool(false).into()),
                Operator::Length => m.join(left.iter(), |m, object| self.raw_length(m, at, object)),
                // Only a concrete run shows the message, and there each operand is one atom.
                _ => self.fail(m, at, self.complaint(at, operator, &left[0], &right[0])),
            },
        })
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

/// `==` without metamethods. It "fails" on two different tables, since then Lua looks for `__eq`.
fn equal(m: &mut impl LuaMonad, at: Label, left: &Value, right: &Value) -> Applied {
    let mut results = Operator::Equal.apply(left, right).results;
    // An address that stands for several objects may differ from itself.
    if left.iter().any(|atom| right.contains(atom) && !is_one_value(m, at, atom)) {
        results.join(&Atom::Bool(false).into());
    }

    let has_table = |value: &Value| value.iter().any(|atom| matches!(atom, Atom::Table(_)));
    let may_fail = has_table(left) && has_table(right) && results.contains(&Atom::Bool(false));
    if may_fail && left.len() == 1 && right.len() == 1 {
        // Both are surely tables, so if they differ, the search for `__eq` alone gives the answer.
        results = results.filter(Atom::is_true);
    }
    Applied { results, may_fail }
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
    if !of_left.contains(&Atom::Nil) {
        return Ok(of_left);
    }
    let mut metamethods = without_nil(&of_left);
    metamethods.join(&metafield(m, at, right, operator.event())?);
    Ok(metamethods)
}
