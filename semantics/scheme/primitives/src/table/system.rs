//! The clock, the process, the ways to end a run, and the prelude's checks.

use std::time::UNIX_EPOCH;

use aam_datum::Number;
use aam_monads::Label;

use super::{ANY, Context, EFFECT, Entry, LIST, NUMBER, STRING, SYMBOL, VECTOR, impure, pure};
use crate::print::{Printer, Style};
use crate::refusal::{Outcome, Refusal};
use crate::store::{Walk, new_string, prepend};
use crate::{Contents, Failure, Fault, Kinds, Param, Rule, Value};

const STRING_OR_FALSE: Rule = Rule::Returns(Kinds::STRING.or(Kinds::FALSE));

/// A jiffy is a microsecond.
const JIFFIES_PER_SECOND: i64 = 1_000_000;

/// How long the text of an uncaught error may get before the rest is left out.
const UNCAUGHT_BYTES: usize = 1 << 14;

pub(super) const ENTRIES: &[Entry] = &[
    pure("void", &[], EFFECT, nothing).rest(ANY),
    pure("%expect-list", &[LIST], EFFECT, nothing),
    pure("%expect-procedure", &[Param::Of(Kinds::PROCEDURE)], EFFECT, nothing),
    pure("%expect-string", &[STRING], EFFECT, nothing),
    pure("%expect-vector", &[VECTOR], EFFECT, nothing),
    pure("%expect-number", &[NUMBER], EFFECT, nothing),
    pure("%expect-symbol", &[SYMBOL], EFFECT, nothing),
    impure("%refuse", &[STRING, ANY], Rule::Refuses, |args, _| {
        Err(Refusal::out_of_range(args[0].as_text()?, &args[1]))
    })
    .fallible(),
    impure("current-second", &[], Rule::Returns(Kinds::NUMBER), |_, context| {
        context.runtime.consult_world()?;
        Ok(Number::Float(UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()).into())
    }),
    impure("current-jiffy", &[], Rule::Count, |_, context| {
        context.runtime.consult_world()?;
        Ok((context.runtime.started.elapsed().as_micros() as i64).into())
    }),
    pure("jiffies-per-second", &[], Rule::Count, |_| Ok(JIFFIES_PER_SECOND.into())),
    impure("command-line", &[], Rule::NewList(Contents::Flat(Kinds::STRING)), |_, context| {
        context.runtime.consult_world()?;
        let words = context.runtime.command_line.iter().map(|word| new_string(context.heap, word));
        let words = words.collect::<Outcome<Vec<_>>>()?;
        Ok(prepend(context.heap, words, Value::Null))
    }),
    impure("get-environment-variable", &[STRING], STRING_OR_FALSE, |args, context| {
        context.runtime.consult_world()?;
        let wanted = args[0].as_text()?;
        let found = context.runtime.environment.iter().find(|(name, _)| *name == wanted);
        found.map_or(Ok(false.into()), |(_, value)| new_string(context.heap, value))
    }),
    impure("%environment-variable", &[NUMBER], STRING_OR_FALSE, |args, context| {
        context.runtime.consult_world()?;
        match args[0].to_integer().and_then(|index: usize| context.runtime.environment.get(index)) {
            Some((name, value)) => new_string(context.heap, &format!("{name}={value}")),
            None => Ok(false.into()),
        }
    }),
    impure("emergency-exit", &[], Rule::Ends, exit).optional(&[ANY]),
    impure("%uncaught", &[ANY, ANY, ANY], Rule::Ends, uncaught),
    // These three stand for the rest of an open program. A run has no such rest.
    impure("%unknown", &[], Rule::Unknown, |_, _| {
        Err(Refusal::new(Fault::Unsupported, "the code that comes next is not known"))
    })
    .rest(ANY),
    impure("%escape", &[], Rule::Escape, |args, _| nothing(args)).rest(ANY),
    impure("%escaped", &[], Rule::Escaped, |_, _| Ok(false.into())),
    unsupported("eval"),
    unsupported("load"),
    impure("%lacking", &[], Rule::Unsupported, |_, _| {
        Err(Refusal::new(Fault::Unsupported, "is not supported"))
    })
    .rest(ANY),
];

const fn unsupported(name: &'static str) -> Entry {
    impure(name, &[], Rule::Unsupported, |_, _| {
        let text = "code that is made or loaded while a program runs is not supported";
        Err(Refusal::new(Fault::Unsupported, text))
    })
    .rest(ANY)
}

fn nothing(_: &[Value]) -> Outcome {
    Ok(Value::Unspecified)
}

/// An integer's low byte is the status, as on POSIX. Of other values, only `#f` is a failure.
fn exit(args: &[Value], _: &mut Context) -> Outcome {
    let status = match args.first() {
        Some(Value::Bool(false)) => 1,
        Some(Value::Number(Number::Int(status))) => *status as u8,
        _ => 0,
    };
    let message = format!("the program exits with status {status}");
    Err(Failure::new(Fault::Exit(status), message).into())
}

fn uncaught(args: &[Value], context: &mut Context) -> Outcome {
    let records = &context.runtime.records;
    let mut text =
        Printer::new(records, Style::DISPLAY, context.heap).text(&args[1], UNCAUGHT_BYTES);
    for irritant in Walk::new(&args[2]).items(context.heap) {
        let Some(room) = UNCAUGHT_BYTES.checked_sub(text.len()) else { break };
        text.push(' ');
        text += &Printer::new(records, Style::WRITE, context.heap).text(&irritant, room);
    }
    let mut failure = Failure::new(Fault::Uncaught, text);
    failure.origin = args[0].to_integer().map(Label);
    Err(failure.into())
}
