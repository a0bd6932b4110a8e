//! The writing end of a port.

use std::io::{self, BufWriter, ErrorKind, Write};

use crate::refusal::{Outcome, Refusal};
use crate::store::{charge_pass, reserve_more};
use crate::{Failure, Fault};

pub(crate) struct Output {
    sink: Sink,
    open: bool,
    at_line_start: bool,
}

enum Sink {
    Memory(Vec<u8>),
    /// Outlives the port's closing, since the runtime may still print a result.
    Standard {
        stream: BufWriter<Box<dyn Write>>,
        by_line: bool,
    },
    File(Option<BufWriter<std::fs::File>>),
}

impl Output {
    fn new(sink: Sink) -> Output {
        Output { sink, open: true, at_line_start: true }
    }

    pub(crate) fn memory() -> Output {
        Output::new(Sink::Memory(Vec::new()))
    }

    pub(crate) fn standard(stream: Box<dyn Write>, by_line: bool) -> Output {
        Output::new(Sink::Standard { stream: BufWriter::new(stream), by_line })
    }

    pub(crate) fn file(file: std::fs::File) -> Output {
        Output::new(Sink::File(Some(BufWriter::new(file))))
    }

    pub(crate) fn is_open(&self) -> bool {
        self.open
    }

    pub(crate) fn at_line_start(&self) -> bool {
        self.at_line_start
    }

    /// All that has been written, if the port is in memory.
    pub(crate) fn contents(&self) -> Option<&[u8]> {
        match &self.sink {
            Sink::Memory(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// The memory that the port holds.
    pub(crate) fn bytes(&self) -> usize {
        self.contents().map_or(0, <[u8]>::len)
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Outcome<()> {
        charge_pass(bytes.len())?;
        if let Some(last) = bytes.last() {
            self.at_line_start = *last == b'\n';
        }
        let written = match &mut self.sink {
            Sink::Memory(memory) => {
                reserve_more(memory, bytes.len())?;
                memory.write_all(bytes)
            }
            Sink::Standard { stream, by_line: true } if bytes.contains(&b'\n') => {
                stream.write_all(bytes).and_then(|()| stream.flush())
            }
            Sink::Standard { stream, .. } => stream.write_all(bytes),
            Sink::File(file) => file.as_mut().map_or(Ok(()), |file| file.write_all(bytes)),
        };
        written.map_err(|error| self.refusal(&error))
    }

    pub(crate) fn flush(&mut self) -> Outcome<()> {
        let flushed = match &mut self.sink {
            Sink::Standard { stream, .. } => stream.flush(),
            Sink::File(Some(file)) => file.flush(),
            Sink::File(None) | Sink::Memory(_) => Ok(()),
        };
        flushed.map_err(|error| self.refusal(&error))
    }

    pub(crate) fn close(&mut self) -> Outcome<()> {
        let flushed = self.flush();
        self.open = false;
        if let Sink::File(file) = &mut self.sink {
            *file = None;
        }
        flushed
    }

    fn refusal(&self, error: &io::Error) -> Box<Refusal> {
        match (&self.sink, error.kind()) {
            (Sink::Standard { .. }, ErrorKind::BrokenPipe) => {
                Failure::new(Fault::ClosedPipe, "the output is closed").into()
            }
            _ => Refusal::new(Fault::File, format_args!("cannot write: {error}")),
        }
    }
}
