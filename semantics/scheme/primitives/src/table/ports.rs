//! Making, testing and closing ports, and files.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::sequences::Element;
use super::{
    ANY, BYTEVECTOR, Context, EFFECT, Entry, NEW_BYTEVECTOR, NEW_STRING, NUMBER, PORT, STRING,
    TEST, impure, pure,
};
use crate::port::Content::{self, Binary, Textual};
use crate::port::{Input, OPEN_FILE_BYTES, Output};
use crate::refusal::{Outcome, Refusal};
use crate::store::{new_string, reserve};
use crate::{Fault, Kinds, Port, Rule, Value};

const SOME_PORT: Rule = Rule::Returns(Kinds::PORT);
const PORT_TEST: Rule = Rule::Among(Kinds::PORT);

pub(super) const ENTRIES: &[Entry] = &[
    pure("input-port?", &[ANY], PORT_TEST, |args| test(args, Port::is_input)),
    pure("output-port?", &[ANY], PORT_TEST, |args| test(args, |port| !port.is_input())),
    pure("textual-port?", &[ANY], PORT_TEST, |args| test(args, |port| port.content() == Textual)),
    pure("binary-port?", &[ANY], PORT_TEST, |args| test(args, |port| port.content() == Binary)),
    impure("input-port-open?", &[PORT], TEST, |args, _| {
        test(args, |port| port.is_input() && port.is_open())
    }),
    impure("output-port-open?", &[PORT], TEST, |args, _| {
        test(args, |port| !port.is_input() && port.is_open())
    }),
    impure("close-port", &[PORT], EFFECT, close).fallible(),
    impure("close-input-port", &[PORT], EFFECT, |args, context| {
        args[0].as_port()?.input()?;
        close(args, context)
    })
    .fallible(),
    impure("close-output-port", &[PORT], EFFECT, |args, context| {
        args[0].as_port()?.output()?;
        close(args, context)
    })
    .fallible(),
    impure("%current-port", &[NUMBER], SOME_PORT, |args, context| {
        Ok(Value::Port(current(args, context)?.clone()))
    })
    .fallible(),
    impure("%set-current-port!", &[NUMBER, PORT], EFFECT, |args, context| {
        *current(args, context)? = args[1].as_port()?.clone();
        Ok(Value::Unspecified)
    })
    .fallible(),
    impure("open-input-string", &[STRING], SOME_PORT, |args, context| {
        opened(Port::reading(Textual, Input::memory(args[0].as_text()?.into())), context)
    }),
    impure("open-input-bytevector", &[BYTEVECTOR], SOME_PORT, |args, context| {
        let bytes = copy_of(&args[0].as_bytes()?.items())?;
        opened(Port::reading(Binary, Input::memory(bytes)), context)
    }),
    impure("open-output-string", &[], SOME_PORT, |_, context| {
        opened(Port::writing(Textual, Output::memory()), context)
    }),
    impure("open-output-bytevector", &[], SOME_PORT, |_, context| {
        opened(Port::writing(Binary, Output::memory()), context)
    }),
    impure("get-output-string", &[PORT], NEW_STRING, |args, context| {
        new_string(context.heap, &String::from_utf8_lossy(&contents(&args[0])?))
    })
    .fallible(),
    impure("get-output-bytevector", &[PORT], NEW_BYTEVECTOR, |args, context| {
        Ok(u8::sequence(context.heap, contents(&args[0])?))
    })
    .fallible(),
    impure("open-input-file", &[STRING], SOME_PORT, |args, context| {
        read_file(args, Textual, context)
    })
    .fallible(),
    impure("open-binary-input-file", &[STRING], SOME_PORT, |args, context| {
        read_file(args, Binary, context)
    })
    .fallible(),
    impure("open-output-file", &[STRING], SOME_PORT, |args, context| {
        write_file(args, Textual, context)
    })
    .fallible(),
    impure("open-binary-output-file", &[STRING], SOME_PORT, |args, context| {
        write_file(args, Binary, context)
    })
    .fallible(),
    impure("file-exists?", &[STRING], TEST, |args, context| {
        context.runtime.consult_world()?;
        Ok((context.runtime.files && Path::new(&args[0].as_text()?).exists()).into())
    }),
    impure("delete-file", &[STRING], EFFECT, |args, context| {
        touch(args, fs::remove_file, context).map(|()| Value::Unspecified)
    })
    .fallible(),
];

fn test(args: &[Value], holds: impl Fn(&Port) -> bool) -> Outcome {
    Ok(matches!(&args[0], Value::Port(port) if holds(port)).into())
}

fn close(args: &[Value], _: &mut Context) -> Outcome {
    args[0].as_port()?.close().map(|()| Value::Unspecified)
}

fn current<'a>(args: &[Value], context: &'a mut Context) -> Outcome<&'a mut Port> {
    let ports = &mut context.runtime.current;
    Ok(&mut ports[args[0].as_index(ports.len())?])
}

fn opened(port: Port, context: &mut Context) -> Outcome {
    context.heap.charge(port.share());
    Ok(Value::Port(port))
}

fn contents(port: &Value) -> Outcome<Vec<u8>> {
    match port.as_port()?.output()?.contents() {
        Some(bytes) => copy_of(bytes),
        None => Err(Refusal::out_of_range("a string port or a bytevector port", port)),
    }
}

fn copy_of(bytes: &[u8]) -> Outcome<Vec<u8>> {
    reserve::<u8>(bytes.len())?;
    Ok(bytes.to_vec())
}

/// Acts on the file that the first argument names, if the world allows it.
fn touch<T>(args: &[Value], act: fn(String) -> io::Result<T>, context: &Context) -> Outcome<T> {
    let name = args[0].as_text()?;
    let refused = || Err(io::Error::other("this run may not touch files"));
    context.runtime.consult_world()?;
    let done = if context.runtime.files { act(name.clone()) } else { refused() };
    done.map_err(|error| Refusal::new(Fault::File, format_args!("{name:?}: {error}")))
}

fn read_file(args: &[Value], content: Content, context: &mut Context) -> Outcome {
    let file = touch(args, File::open, context)?;
    context.heap.charge(OPEN_FILE_BYTES);
    opened(Port::reading(content, Input::file(file)), context)
}

fn write_file(args: &[Value], content: Content, context: &mut Context) -> Outcome {
    let port = Port::writing(content, Output::file(touch(args, File::create, context)?));
    let files = &mut context.runtime.written_files;
    files.retain(|file| file.upgrade().is_some_and(|port| port.is_open()));
    files.push(port.downgrade());
    context.heap.charge(OPEN_FILE_BYTES);
    opened(port, context)
}
