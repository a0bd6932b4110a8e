//! Loops, and Lua's two kinds of `for`.

use aam_analyses::domain::Truths;
use aam_analyses::{Eval, Label};

use super::call::bind_all;
use super::{BREAK, Lua, LuaMonad};
use crate::syntax::{GenericFor, NumericFor};
use crate::value::{Atom, Operator, Type, Value, list, nth, truths, without_nil};

/// A loop that carries a value from each round to the next, and gives the value that it breaks with.
///
/// `round` is a `dyn`, so that the library's code for loops is compiled once for each monad.
pub fn repeat<M: LuaMonad>(
    m: &mut M,
    at: Label,
    first: Value,
    round: &dyn Fn(&mut M, &Value) -> Eval<Value>,
) -> Eval<Value> {
    let rounds = |m: &mut M| {
        m.repeat(at, first.into(), |m, carried| {
            let next = round(m, &carried.value)?;
            Ok(next.into())
        })
    };
    m.catch(BREAK, rounds, |_, result| Ok(result.value))
}

/// Leaves the innermost [`repeat`], which gives this value.
pub fn break_with<T>(m: &mut impl LuaMonad, result: Value) -> Eval<T> {
    m.exit(BREAK, result.into())
}

fn break_if(m: &mut impl LuaMonad, test: Truths) -> Eval<()> {
    m.join(test, |m, holds| if holds { break_with(m, Value::default()) } else { Ok(()) })
}

impl Lua<'_> {
    /// `for variable = start, limit, step`. The loop carries the index.
    pub(super) fn numeric_for<M: LuaMonad>(
        &self,
        m: &mut M,
        at: Label,
        header: &NumericFor,
    ) -> Eval<()> {
        let [start, limit, step] = self.range(m, at, header)?;
        let zero = Value::from(Atom::Int(0));
        self.fail_if(m, at, holds(Operator::Equal, &step, &zero), "'for' step is zero")?;
        let counts_up = holds(Operator::Less, &zero, &step);

        // The index is a float if the step is one. To add a zero of the step's kind makes it so.
        let zero_like_step = Operator::Subtract.apply(&step, &step).results;
        let first = Operator::Add.apply(&start, &zero_like_step).results;
        repeat(m, at, first, &|m, index| {
            break_if(m, is_past(index, &limit, counts_up))?;
            m.bind(header.variable, &index.clone().into());
            self.execute(m, header.body)?;
            // The index never wraps around, even if the limit is the largest integer.
            if let ([Atom::Int(index)], [Atom::Int(step)]) = (&**index, &*step) {
                break_if(m, Truths::of(index.checked_add(*step).is_none()))?;
            }
            Ok(Operator::Add.apply(index, &step).results)
        })?;
        Ok(())
    }

    /// The start, the limit and the step, which must all be numbers.
    fn range(&self, m: &mut impl LuaMonad, at: Label, header: &NumericFor) -> Eval<[Value; 3]> {
        let start = self.value(m, header.start)?;
        let limit = self.value(m, header.limit)?;
        let step = self.value(m, header.step)?;
        let range = [start, limit, step];

        let is_number = |atom: &Atom| atom.type_of() == Type::Number;
        let mut are_numbers = Truths::of(true);
        for value in &range {
            are_numbers = are_numbers.apply(value.test(is_number), |a, b| a && b);
        }
        self.fail_if(m, at, !are_numbers, "'for' needs numbers")?;
        Ok(range.map(|value| value.filter(is_number)))
    }

    /// `for variables in iterator`. The loop carries the key, which is the iterator's first result.
    pub(super) fn generic_for<M: LuaMonad>(
        &self,
        m: &mut M,
        at: Label,
        header: &GenericFor,
    ) -> Eval<()> {
        let parts = self.value_list(m, None, &header.iterator)?;
        let (iterator, state, first_key) = (nth(&parts, 0), nth(&parts, 1), nth(&parts, 2));
        repeat(m, at, first_key, &|m, previous_key| {
            let arguments = list([state.clone(), previous_key.clone()]);
            let results = self.call(m, at, &iterator, &arguments)?;
            let key = nth(&results, 0);
            break_if(m, key.test(Atom::is_nil))?;
            let key = without_nil(&key);
            bind_all(m, &header.variables, &results.skip(1).after([key.clone()]));
            self.execute(m, header.body)?;
            Ok(key)
        })?;
        Ok(())
    }
}

fn holds(comparison: Operator, left: &Value, right: &Value) -> Truths {
    truths(&comparison.apply(left, right).results)
}

/// This negates `<=` and does not use `>`, so that a loop whose limit is NaN ends at once.
fn is_past(index: &Value, limit: &Value, counts_up: Truths) -> Truths {
    let mut is_within = Truths::default();
    if counts_up.contains(true) {
        is_within = is_within | holds(Operator::LessOrEqual, index, limit);
    }
    if counts_up.contains(false) {
        is_within = is_within | holds(Operator::LessOrEqual, limit, index);
    }
    !is_within
}
