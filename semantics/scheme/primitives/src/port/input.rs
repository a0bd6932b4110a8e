//! The reading end of a port.

use std::io::{ErrorKind, Read};

use aam_datum::Reader;

use crate::refusal::{Outcome, Refusal};
use crate::store::reserve_more;
use crate::{Fault, Port};

/// The most bytes that one read of a stream asks for.
const CHUNK: usize = 1 << 16;

pub(crate) struct Input {
    buffer: Vec<u8>,
    /// How much of the buffer has been consumed.
    position: usize,
    /// Where more comes from, until it has ended.
    source: Option<Box<dyn Read>>,
    /// The output to flush before waiting for the source, so that a prompt is seen.
    prompts: Option<Port>,
    open: bool,
    pub(super) reader: Reader,
}

impl Input {
    pub(crate) fn memory(buffer: Vec<u8>) -> Input {
        let reader = Reader::default();
        Input { buffer, position: 0, source: None, prompts: None, open: true, reader }
    }

    pub(crate) fn file(file: std::fs::File) -> Input {
        Input { source: Some(Box::new(file)), ..Input::memory(Vec::new()) }
    }

    pub(crate) fn standard(stream: Box<dyn Read>, prompts: Port) -> Input {
        Input { source: Some(stream), prompts: Some(prompts), ..Input::memory(Vec::new()) }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.open
    }

    pub(crate) fn close(&mut self) {
        *self = Input { open: false, ..Input::memory(Vec::new()) };
    }

    /// The memory that the port holds.
    pub(crate) fn bytes(&self) -> usize {
        self.buffer.capacity()
    }

    /// What has come from the source and has not been consumed.
    pub(crate) fn pending(&self) -> &[u8] {
        &self.buffer[self.position..]
    }

    pub(crate) fn consume(&mut self, count: usize) {
        self.position += count;
    }

    /// Adds to what is pending, and says whether there was anything to add.
    fn refill(&mut self) -> Outcome<bool> {
        let Some(source) = &mut self.source else { return Ok(false) };
        if let Some(prompts) = &self.prompts {
            prompts.output()?.flush()?;
        }
        self.buffer.drain(..std::mem::take(&mut self.position));
        let kept = self.buffer.len();
        reserve_more(&self.buffer, CHUNK)?;
        self.buffer.resize(kept + CHUNK, 0);
        let count = loop {
            match source.read(&mut self.buffer[kept..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                count => break count,
            }
        };
        self.buffer.truncate(kept + *count.as_ref().unwrap_or(&0));
        match count {
            Ok(0) => self.source = None,
            Ok(_) => {}
            Err(error) => return Err(Refusal::new(Fault::File, format!("cannot read: {error}"))),
        }
        Ok(self.source.is_some())
    }

    /// The next bytes: so many, or as many as are left.
    pub(crate) fn peek_bytes(&mut self, count: usize) -> Outcome<&[u8]> {
        while self.pending().len() < count && self.refill()? {}
        Ok(&self.pending()[..count.min(self.pending().len())])
    }

    /// The character that starts so many bytes ahead, and its length in bytes. What is not UTF-8
    /// reads as U+FFFD.
    pub(crate) fn peek_char(&mut self, ahead: usize) -> Outcome<Option<(char, usize)>> {
        let width = match self.peek_bytes(ahead + 1)?.get(ahead) {
            None => return Ok(None),
            Some(&byte) if byte.is_ascii() => return Ok(Some((byte.into(), 1))),
            Some(byte) => byte.leading_ones().min(4) as usize,
        };
        let chunk = self.peek_bytes(ahead + width)?[ahead..].utf8_chunks().next();
        Ok(chunk.map(|chunk| match chunk.valid().chars().next() {
            Some(c) => (c, c.len_utf8()),
            None => (char::REPLACEMENT_CHARACTER, chunk.invalid().len()),
        }))
    }

    pub(crate) fn read_char(&mut self) -> Outcome<Option<char>> {
        let Some((c, width)) = self.peek_char(0)? else { return Ok(None) };
        self.consume(width);
        Ok(Some(c))
    }
}
