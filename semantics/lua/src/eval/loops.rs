//! Loops, and Lua's two kinds of `for`.

use aam_analyses::domain::Truths;
use aam_analyses::{Eval, Label};

use super::call::bind_all;
use super::{BREAK, Lua, LuaMonad, table};
use crate::syntax::{GenericFor, NumericFor};
use crate::value::{Atom, Operator, Type, Value, list, nth, truths, without_nil};

/// A loop that copies fields takes them all at once, if there are more than this. That also ends one which
/// makes new keys out of the old ones.
const MOST_FIELDS: usize = 1024;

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
        let is_integer = |atom: &Atom| matches!(atom, Atom::Int(_) | Atom::AnyInt);
        let zeros = step.test(is_integer).into_iter();
        let zeros =
            zeros.map(|is_integer| if is_integer { Atom::Int(0) } else { Atom::float(-0.0) });
        let first = Operator::Add.apply(&start, &zeros.collect()).results;
        repeat(m, at, first, &|m, index| {
            break_if(m, is_past(index, &limit, counts_up))?;
            m.bind(header.variable, &index.clone().into());
            self.execute(m, header.body)?;
            // The index never wraps around, even if the limit is the largest integer.
            if let ([Atom::Int(index)], [Atom::Int(step)]) = (&*index.atoms, &*step.atoms) {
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
        let range = [("initial value", start), ("limit", limit), ("step", step)];
        let [start, limit, step] =
            range.map(|(role, value)| self.bound_of_range(m, at, role, &value));
        Ok([start?, limit?, step?])
    }

    /// Lua reads a string as a numeral here.
    fn bound_of_range(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        role: &str,
        value: &Value,
    ) -> Eval<Value> {
        let (mut numbers, mut may_fail) = (Value::default(), None);
        for atom in value.samples() {
            match (&atom, atom.to_number()) {
                (Atom::AnyInt | Atom::AnyFloat, _) => numbers = numbers.with(&atom.into()),
                (Atom::AnyStr | Atom::Unknown, _) => {
                    numbers = numbers.with(&Value::from_iter([Atom::AnyInt, Atom::AnyFloat]));
                    may_fail = Some(atom.type_of());
                }
                // A string is never taken for an integer, unless it is the limit.
                (Atom::Str(..), Some(number)) if role != "limit" => {
                    numbers =
                        numbers.with(&number.to_float().map(Atom::float).into_iter().collect());
                }
                (_, Some(number)) => numbers = numbers.with(&number.into()),
                (_, None) => may_fail = Some(atom.type_of()),
            }
        }
        if let Some(found) = may_fail {
            let message = format!("bad 'for' {role} (number expected, got {found})");
            self.fail_if(m, at, Truths::new(true, !numbers.is_empty()), &message)?;
        }
        Ok(numbers)
    }

    /// `for variables in iterator`. The loop carries the key, which is the iterator's first result.
    pub(super) fn generic_for<M: LuaMonad>(
        &self,
        m: &mut M,
        at: Label,
        header: &GenericFor,
    ) -> Eval<()> {
        let parts = self.value_list(m, None, &header.iterator)?;
        let closed = nth(&parts, 3);
        self.closing(m, at, ("(for state)", &closed), &|m| {
            repeat(m, at, nth(&parts, 2), &|m, previous_key| {
                let iterators = nth(&parts, 0);
                let state = nth(&parts, 1);
                let next = Atom::Builtin("next".into());
                if !header.copies_fields || self.world.is_some() || !iterators.contains(&next) {
                    return self.iterate(m, at, header, &iterators, [state, previous_key.clone()]);
                }
                let others = iterators.filter(|atom| *atom != next);
                m.join(Truths::new(true, !others.is_empty()), |m, is_next| {
                    if is_next {
                        return self.each_field(m, at, header, &state);
                    }
                    self.iterate(m, at, header, &others, [state.clone(), previous_key.clone()])
                })
            })?;
            Ok(())
        })
    }

    /// One round, which gives its key.
    fn iterate(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        header: &GenericFor,
        iterators: &Value,
        arguments: [Value; 2],
    ) -> Eval<Value> {
        let results = self.call(m, at, iterators, &list(arguments))?;
        let key = nth(&results, 0);
        break_if(m, key.test(Atom::is_nil))?;
        let key = without_nil(&key);
        bind_all(m, &header.variables, &results.skip(1).after([key.clone()]));
        self.execute(m, header.body)?;
        Ok(key)
    }

    /// One round of `next` in an analysis, with a branch for each key. So a loop that copies a class does
    /// not put every method under every name.
    fn each_field(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        header: &GenericFor,
        state: &Value,
    ) -> Eval<Value> {
        self.fail_if(m, at, !state.test(|atom| atom.type_of() == Type::Table), "")?;
        let pairs = self.pairs(m, at, state, MOST_FIELDS)?;
        m.join(pairs.into_iter().map(Some).chain([None]), |m, pair| {
            let Some([key, value]) = pair else { return break_with(m, Value::default()) };
            bind_all(m, &header.variables, &list([key.clone(), value]));
            self.execute(m, header.body)?;
            Ok(key)
        })
    }

    /// As [`table::pairs`], for a value that may be unknown.
    pub fn pairs(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        object: &Value,
        most: usize,
    ) -> Eval<Vec<[Value; 2]>> {
        let mut pairs = table::pairs(m, at, &object.tables, most)?;
        if object.may_be_unknown() {
            pairs.push([Atom::Unknown.into(), Atom::Unknown.into()]);
        }
        Ok(pairs)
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
