//! Reading from ports.

use super::sequences::Element;
use super::{BYTEVECTOR, Context, Entry, NUMBER, PORT, impure, pure};
use crate::arguments::selection;
use crate::port::Input;
use crate::quote::quote;
use crate::refusal::Outcome;
use crate::runtime::INPUT;
use crate::store::{reserve, reserve_more};
use crate::{Kinds, Rule, Value};

const READY: Rule = Rule::Returns(Kinds::TRUE);

const fn or_eof(kinds: Kinds) -> Rule {
    Rule::Returns(kinds.or(Kinds::EOF))
}

pub(super) const ENTRIES: &[Entry] = &[
    pure("eof-object", &[], Rule::Returns(Kinds::EOF), |_| Ok(Value::Eof)),
    impure("read", &[], Rule::Read, |args, context| {
        let datum = reading(args.first(), context, Input::read_datum)?;
        Ok(datum.map_or(Value::Eof, |(data, id)| quote(&data, id, context.heap)))
    })
    .on_port(),
    impure("read-char", &[], or_eof(Kinds::CHAR), |args, context| {
        Ok(reading(args.first(), context, Input::read_char)?.map_or(Value::Eof, Value::Char))
    })
    .on_port(),
    impure("peek-char", &[], or_eof(Kinds::CHAR), |args, context| {
        let next = reading(args.first(), context, |input| input.peek_char(0))?;
        Ok(next.map_or(Value::Eof, |(c, _)| Value::Char(c)))
    })
    .on_port(),
    impure("read-line", &[], or_eof(Kinds::STRING), |args, context| {
        let line = reading(args.first(), context, read_line)?;
        Ok(line.map_or(Value::Eof, |line| char::sequence(context.heap, line)))
    })
    .on_port(),
    impure("read-string", &[NUMBER], or_eof(Kinds::STRING), |args, context| {
        read_sequence(args, read_chars, context)
    })
    .on_port(),
    impure("read-u8", &[], or_eof(Kinds::NUMBER), |args, context| next_byte(args, 1, context))
        .on_port(),
    impure("peek-u8", &[], or_eof(Kinds::NUMBER), |args, context| next_byte(args, 0, context))
        .on_port(),
    impure("read-bytevector", &[NUMBER], or_eof(Kinds::BYTEVECTOR), |args, context| {
        read_sequence(args, read_bytes, context)
    })
    .on_port(),
    impure("read-bytevector!", &[BYTEVECTOR], or_eof(Kinds::NUMBER), read_into)
        .optional(&[PORT, NUMBER, NUMBER])
        .fallible(),
    impure("char-ready?", &[], READY, is_ready).on_port(),
    impure("u8-ready?", &[], READY, is_ready).on_port(),
];

/// Reads from the port, or from the current one.
fn reading<T>(
    port: Option<&Value>,
    context: &Context,
    read: impl FnOnce(&mut Input) -> Outcome<T>,
) -> Outcome<T> {
    let port = port.map_or(Ok(&context.runtime.current[INPUT]), Value::as_port)?;
    if !port.is_open() {
        return Err(port.is_not("an open input port"));
    }
    if port.is(&context.runtime.standard[INPUT]) {
        context.runtime.consult_world()?;
    }
    read(&mut *port.input()?)
}

/// A stream cannot be asked whether it would wait, and `#f` would starve a program that polls.
fn is_ready(args: &[Value], context: &mut Context) -> Outcome {
    reading(args.first(), context, |_| Ok(true.into()))
}

fn read_line(input: &mut Input) -> Outcome<Option<Vec<char>>> {
    let mut line = Vec::new();
    loop {
        match input.read_char()? {
            None if line.is_empty() => return Ok(None),
            Some('\r') if input.peek_bytes(1)? == b"\n" => {}
            None | Some('\n' | '\r') => return Ok(Some(line)),
            Some(c) => {
                reserve_more(&line, 1)?;
                line.push(c);
            }
        }
    }
}

fn read_chars(input: &mut Input, count: usize) -> Outcome<Vec<char>> {
    let mut chars = Vec::new();
    while chars.len() < count
        && let Some(c) = input.read_char()?
    {
        reserve_more(&chars, 1)?;
        chars.push(c);
    }
    Ok(chars)
}

fn read_bytes(input: &mut Input, count: usize) -> Outcome<Vec<u8>> {
    let pending = input.peek_bytes(count)?;
    reserve::<u8>(pending.len())?;
    let bytes = pending.to_vec();
    input.consume(bytes.len());
    Ok(bytes)
}

fn read_sequence<T: Element>(
    args: &[Value],
    read: fn(&mut Input, usize) -> Outcome<Vec<T>>,
    context: &mut Context,
) -> Outcome {
    let count = args[0].as_count()?;
    let items = reading(args.get(1), context, |input| read(input, count))?;
    Ok(if items.is_empty() && count > 0 { Value::Eof } else { T::sequence(context.heap, items) })
}

fn next_byte(args: &[Value], advance: usize, context: &mut Context) -> Outcome {
    reading(args.first(), context, |input| {
        let Some(&byte) = input.peek_bytes(1)?.first() else { return Ok(Value::Eof) };
        input.consume(advance);
        Ok(byte.to_value())
    })
}

fn read_into(args: &[Value], context: &mut Context) -> Outcome {
    let mut target = args[0].as_bytes()?.items_mut();
    let range = selection(args, 2, target.len())?;
    let bytes = reading(args.get(1), context, |input| read_bytes(input, range.len()))?;
    target[range.start..][..bytes.len()].copy_from_slice(&bytes);
    Ok(if bytes.is_empty() && !range.is_empty() { Value::Eof } else { Value::count(bytes.len()) })
}
