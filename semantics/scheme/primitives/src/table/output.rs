//! Writing to ports.

use std::fmt;

use aam_monads::budget;

use super::{ANY, BYTEVECTOR, CHAR, Context, EFFECT, Entry, NUMBER, PORT, STRING, TEST, impure};
use crate::arguments::selection;
use crate::print::{Printer, Style};
use crate::refusal::{Outcome, Refusal};
use crate::runtime::{ERROR, OUTPUT};
use crate::{Port, Value};

/// How much of a value's text is gathered before it goes to the port.
const BATCH_BYTES: usize = 1 << 13;

pub(super) const ENTRIES: &[Entry] = &[
    impure("display", &[ANY], EFFECT, |args, context| print(args, Style::DISPLAY, context))
        .on_port(),
    impure("write", &[ANY], EFFECT, |args, context| print(args, Style::WRITE, context)).on_port(),
    impure("write-shared", &[ANY], EFFECT, |args, context| print(args, Style::SHARED, context))
        .on_port(),
    impure("write-simple", &[ANY], EFFECT, write_simple).on_port(),
    impure("newline", &[], EFFECT, |args, context| write(args.first(), b"\n", context)).on_port(),
    impure("write-char", &[CHAR], EFFECT, |args, context| {
        write(args.get(1), args[0].as_char()?.encode_utf8(&mut [0; 4]).as_bytes(), context)
    })
    .on_port(),
    impure("write-u8", &[NUMBER], EFFECT, |args, context| {
        write(args.get(1), &[args[0].as_byte()?], context)
    })
    .on_port(),
    impure("write-string", &[STRING], EFFECT, |args, context| {
        let chars = args[0].as_string()?.items();
        let text = String::from_iter(&chars[selection(args, 2, chars.len())?]);
        write(args.get(1), text.as_bytes(), context)
    })
    .optional(&[PORT, NUMBER, NUMBER])
    .fallible(),
    impure("write-bytevector", &[BYTEVECTOR], EFFECT, |args, context| {
        let bytes = args[0].as_bytes()?.items();
        write(args.get(1), &bytes[selection(args, 2, bytes.len())?], context)
    })
    .optional(&[PORT, NUMBER, NUMBER])
    .fallible(),
    impure("%at-line-start?", &[PORT], TEST, |args, _| {
        Ok(args[0].as_port()?.output()?.at_line_start().into())
    })
    .fallible(),
    impure("flush-output-port", &[], EFFECT, |args, context| {
        writing(args.first(), context, |port, _| port.output()?.flush())
    })
    .on_port(),
];

/// Writes to the port, or to the current one. Standard error has no buffer between calls, and
/// comes after all earlier standard output, so that a terminal shows the two in order.
fn writing(
    port: Option<&Value>,
    context: &mut Context,
    write: impl FnOnce(&Port, &mut Context) -> Outcome<()>,
) -> Outcome {
    let port = port.map_or(Ok(&context.runtime.current[OUTPUT]), Value::as_port)?.clone();
    if !port.is_open() {
        return Err(port.is_not("an open output port"));
    }
    let is_error = port.is(&context.runtime.standard[ERROR]);
    if is_error {
        context.runtime.standard[OUTPUT].output()?.flush()?;
    }
    let held = port.output()?.bytes();
    write(&port, context)?;
    let mut output = port.output()?;
    context.heap.charge(output.bytes() - held);
    if is_error {
        output.flush()?;
    }
    Ok(Value::Unspecified)
}

fn write(port: Option<&Value>, bytes: &[u8], context: &mut Context) -> Outcome {
    writing(port, context, |port, _| port.output()?.write(bytes))
}

fn print(args: &[Value], style: Style, context: &mut Context) -> Outcome {
    writing(args.get(1), context, |port, context| {
        let mut batch = Batch { port, text: String::new(), outcome: Ok(()) };
        match Printer::new(&context.runtime.records, style, context.heap)
            .print(&args[0], &mut batch)
        {
            Ok(()) => batch.send(),
            // Either the port has failed, or the budget has stopped the printer.
            Err(fmt::Error) => batch.outcome.and_then(|()| Ok(budget::charge(0)?)),
        }
    })
}

fn write_simple(args: &[Value], context: &mut Context) -> Outcome {
    if Printer::new(&context.runtime.records, Style::WRITE, context.heap).needs_labels(&args[0]) {
        return Err(Refusal::out_of_range("a value without cycles", &args[0]));
    }
    print(args, Style::WRITE, context)
}

/// Text on its way to a port. The port is borrowed only to send, since it may be part of the
/// value that is being printed.
struct Batch<'a> {
    port: &'a Port,
    text: String,
    outcome: Outcome<()>,
}

impl Batch<'_> {
    fn send(&mut self) -> Outcome<()> {
        self.port.output()?.write(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }
}

impl fmt::Write for Batch<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.push_str(text);
        if self.text.len() >= BATCH_BYTES {
            self.outcome = self.send();
        }
        if self.outcome.is_ok() { Ok(()) } else { Err(fmt::Error) }
    }
}
