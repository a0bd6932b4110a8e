//! Ports. Every port carries bytes, and text is UTF-8.

mod datum;
mod input;
mod output;

use std::cell::{RefCell, RefMut};
use std::fmt;
use std::rc::{Rc, Weak};

pub(crate) use input::Input;
pub(crate) use output::Output;

use crate::Value;
use crate::refusal::{Outcome, Refusal};

/// What a port counts for while it holds a file open, so that a program that drops ports without
/// closing them is collected before it runs out of descriptors.
pub(crate) const OPEN_FILE_BYTES: usize = 1 << 18;

/// An input or an output port. A clone is the same port.
#[derive(Clone)]
pub struct Port(Rc<State>);

struct State {
    content: Content,
    stream: RefCell<Stream>,
}

/// What a port was opened for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Textual,
    Binary,
}

enum Stream {
    Input(Input),
    Output(Output),
}

impl Port {
    pub(crate) fn reading(content: Content, input: Input) -> Port {
        Port(Rc::new(State { content, stream: RefCell::new(Stream::Input(input)) }))
    }

    pub(crate) fn writing(content: Content, output: Output) -> Port {
        Port(Rc::new(State { content, stream: RefCell::new(Stream::Output(output)) }))
    }

    pub(crate) fn is(&self, other: &Port) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn content(&self) -> Content {
        self.0.content
    }

    pub(crate) fn is_input(&self) -> bool {
        matches!(*self.0.stream.borrow(), Stream::Input(_))
    }

    /// The port's input, open or not.
    pub(crate) fn input(&self) -> Outcome<RefMut<'_, Input>> {
        let input = RefMut::filter_map(self.0.stream.borrow_mut(), |stream| match stream {
            Stream::Input(input) => Some(input),
            Stream::Output(_) => None,
        });
        input.map_err(|_| self.is_not("an input port"))
    }

    /// The port's output, open or not.
    pub(crate) fn output(&self) -> Outcome<RefMut<'_, Output>> {
        let output = RefMut::filter_map(self.0.stream.borrow_mut(), |stream| match stream {
            Stream::Output(output) => Some(output),
            Stream::Input(_) => None,
        });
        output.map_err(|_| self.is_not("an output port"))
    }

    pub(crate) fn is_not(&self, wanted: &'static str) -> Box<Refusal> {
        Refusal::out_of_range(wanted, &Value::Port(self.clone()))
    }

    pub(crate) fn is_open(&self) -> bool {
        match &*self.0.stream.borrow() {
            Stream::Input(input) => input.is_open(),
            Stream::Output(output) => output.is_open(),
        }
    }

    pub(crate) fn close(&self) -> Outcome<()> {
        match &mut *self.0.stream.borrow_mut() {
            Stream::Input(input) => input.close(),
            Stream::Output(output) => output.close()?,
        }
        Ok(())
    }

    /// One reference's part of the memory that the port holds.
    pub(crate) fn share(&self) -> usize {
        let held = match &*self.0.stream.borrow() {
            Stream::Input(input) => input.bytes(),
            Stream::Output(output) => output.bytes(),
        };
        (size_of::<State>() + held) / Rc::strong_count(&self.0)
    }

    pub(crate) fn downgrade(&self) -> WeakPort {
        WeakPort(Rc::downgrade(&self.0))
    }
}

impl fmt::Debug for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = if self.is_open() { "" } else { "closed " };
        let direction = if self.is_input() { "input" } else { "output" };
        write!(f, "#<{state}{direction} port>")
    }
}

/// A port that may have been collected.
pub(crate) struct WeakPort(Weak<State>);

impl WeakPort {
    pub(crate) fn upgrade(&self) -> Option<Port> {
        self.0.upgrade().map(Port)
    }
}
