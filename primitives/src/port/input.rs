//! The reading end of a port.

use std::io::{ErrorKind, Read};

use crate::Fault;
use crate::refusal::{Outcome, Refusal};
use crate::store::check_size;

/// The most bytes that one read of a stream asks for.
const CHUNK: usize = 1 << 16;

pub(crate) struct Input {
    buffer: Vec<u8>,
    /// How much of the buffer has been consumed.
    position: usize,
    /// Where more comes from, until it has ended.
    source: Option<Box<dyn Read>>,
    /// Whether a read of the source may have to wait for somebody.
    interactive: bool,
    open: bool,
    /// Whether `read` has passed `#!fold-case`.
    pub(crate) fold_case: bool,
}

impl Input {
    pub(crate) fn memory(buffer: Vec<u8>) -> Input {
        let (source, position) = (None, 0);
        Input { buffer, position, source, interactive: false, open: true, fold_case: false }
    }

    pub(crate) fn file(file: std::fs::File) -> Input {
        Input { source: Some(Box::new(file)), ..Input::memory(Vec::new()) }
    }

    pub(crate) fn standard(stream: Box<dyn Read>) -> Input {
        Input { source: Some(stream), interactive: true, ..Input::memory(Vec::new()) }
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

    /// Whether a read is known not to wait.
    pub(crate) fn is_ready(&self) -> bool {
        !self.interactive || self.source.is_none() || !self.pending().is_empty()
    }

    /// What has come from the source and has not been consumed.
    pub(crate) fn pending(&self) -> &[u8] {
        &self.buffer[self.position..]
    }

    pub(crate) fn consume(&mut self, count: usize) {
        self.position += count;
    }

    /// Adds to what is pending, and says whether there was anything to add.
    pub(crate) fn refill(&mut self) -> Outcome<bool> {
        let Some(source) = &mut self.source else { return Ok(false) };
        self.buffer.drain(..std::mem::take(&mut self.position));
        let kept = self.buffer.len();
        self.buffer.resize(check_size::<u8>(kept + CHUNK)?, 0);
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
