//! The primitives, on sets of values.
//!
//! Some members of the operands may suit a primitive while others do not. Then it does both: it says
//! that the machine can be stuck, and gives the results of those that suit it.

use aam_analyses::domain::{
    Comparison, Numeric, Objects, Operation, Overflow, Strings, Taint, Truths,
};
use aam_analyses::{Effects, End, Label, Monad};

use crate::syntax::Primitive;
use crate::value::{NUMBER, OBJECT, TEXT, Text, Value};

/// The result is empty if the primitive is surely stuck.
pub fn apply<N: Numeric>(
    m: &mut impl Effects<Value<N>>,
    at: Label,
    primitive: &Primitive,
    operands: &[Value<N>],
    input: &mut dyn FnMut() -> N,
) -> Value<N> {
    match (primitive, operands) {
        (Primitive::Nil, []) => Value::nil(),
        (Primitive::Number(number), []) => Value::number(N::of(*number)),
        (Primitive::Text(text), []) => Value::text(Strings::of(text.as_str()), Taint::default()),
        (Primitive::NumberInput, []) => Value::number(input()),
        (Primitive::TextInput, []) => {
            // The input is made of numbers, so a run reads the digits of one.
            let strings = match input().constant() {
                Some(number) => Strings::of(number.to_string()),
                None => Strings::any(),
            };
            Value::text(strings, Taint::of(at))
        }
        (Primitive::Clean, [value]) => {
            let mut cleaned = value.clone();
            cleaned.text.taint = Taint::default();
            cleaned
        }
        (Primitive::Arithmetic(operation), [left, right]) => arithmetic(m, *operation, left, right),
        (Primitive::Compare(comparison), [left, right]) => {
            Value::truth(compare(m, at, *comparison, left, right))
        }
        (Primitive::Object(keys), values) => {
            let keys = keys.iter().map(|key| key.as_str().into());
            let fields = keys.zip(values.iter().cloned());
            Value::objects(Objects::create(&mut m.heap(at), fields))
        }
        (Primitive::Get, [object, key]) => {
            let value = get(m, at, object, key);
            stuck_unless(m, names_a_field(object, key));
            value
        }
        (Primitive::Set, [object, key, value]) => {
            object.objects.set(&mut m.heap(at), key.text.strings.known(), value);
            stuck_unless(m, names_a_field(object, key));
            if object.may_be(OBJECT) && key.may_be(TEXT) { Value::nil() } else { Value::default() }
        }
        _ => unreachable!("the parser gives each primitive its number of operands"),
    }
}

/// Adds a stuck end to the successors of this step, unless all is sure to go well. The step goes on.
pub fn stuck_unless(m: &mut impl Monad, is_sure: bool) {
    if !is_sure {
        m.end(End::Stuck);
    }
}

/// `+` also joins two strings, and the result has the taint of both.
fn arithmetic<N: Numeric>(
    m: &mut impl Monad,
    operation: Operation,
    left: &Value<N>,
    right: &Value<N>,
) -> Value<N> {
    let numbers = left.number.apply(operation, &right.number, Overflow::Fail);
    let mut result = Value::number(numbers.value);
    if operation == Operation::Add && left.may_be(TEXT) && right.may_be(TEXT) {
        result.text = Text {
            strings: left.text.strings.concat(&right.text.strings),
            taint: &left.text.taint | &right.text.taint,
        };
    }
    stuck_unless(m, are_alike(left, right) && !numbers.may_fail && !result.is_empty());
    result
}

/// Any two values can be tested for equality. Only numbers and strings have an order.
pub fn compare<N: Numeric>(
    m: &mut impl Effects<Value<N>>,
    at: Label,
    comparison: Comparison,
    left: &Value<N>,
    right: &Value<N>,
) -> Truths {
    match comparison {
        Comparison::Equal => left.equals(right, &mut m.heap(at)),
        Comparison::NotEqual => !left.equals(right, &mut m.heap(at)),
        _ => {
            stuck_unless(m, are_alike(left, right));
            left.compare(comparison, right)
        }
    }
}

/// Whether they are surely two numbers, or surely two strings.
fn are_alike<N: Numeric>(left: &Value<N>, right: &Value<N>) -> bool {
    [NUMBER, TEXT].into_iter().any(|kind| left.must_be(kind) && right.must_be(kind))
}

/// Whether they are surely an object and a string.
pub fn names_a_field<N: Numeric>(object: &Value<N>, key: &Value<N>) -> bool {
    object.must_be(OBJECT) && key.must_be(TEXT)
}

/// Reads a field. One that is absent is nil.
pub fn get<N: Numeric>(
    m: &mut impl Effects<Value<N>>,
    at: Label,
    object: &Value<N>,
    key: &Value<N>,
) -> Value<N> {
    object.objects.get(&mut m.heap(at), key.text.strings.known()).or(Value::nil())
}
