//! Tokens to data, on a stack of our own.

use aam_monads::budget;
use rustc_hash::FxHashMap;

use super::lexer::{Bracket, Lexer, Token};
use super::{MAX_NESTING, ReadError, blame};
use crate::{Data, Datum, DatumId, Number, Span};

pub(super) struct Parser<'a, 'text> {
    lexer: &'a mut Lexer<'text>,
    data: &'a mut Data,
    frames: Vec<Frame>,
    /// The items of all the open sequences, so that joining a list to its parent moves nothing.
    items: Vec<DatumId>,
    /// `None` from `#n=` until its datum starts.
    labels: FxHashMap<u64, Option<DatumId>>,
}

/// Something that is open, and waits for data.
#[derive(Clone, Copy)]
struct Frame {
    awaits: Awaits,
    opener: Span,
    /// Where its items start.
    base: usize,
    /// The node that a label has promised to those who refer to this datum from within.
    reserved: Option<DatumId>,
}

#[derive(Clone, Copy)]
enum Awaits {
    Item(Bracket),
    Tail(Bracket),
    Closer(Bracket, Option<DatumId>),
    Abbreviated,
    Labelled(u64),
    Discarded,
}

impl Awaits {
    fn bracket(self) -> Option<Bracket> {
        match self {
            Awaits::Item(bracket) | Awaits::Tail(bracket) | Awaits::Closer(bracket, _) => {
                Some(bracket)
            }
            _ => None,
        }
    }
}

impl<'a, 'text> Parser<'a, 'text> {
    pub(super) fn new(lexer: &'a mut Lexer<'text>, data: &'a mut Data) -> Self {
        Parser { lexer, data, frames: Vec::new(), items: Vec::new(), labels: FxHashMap::default() }
    }

    /// The next outermost datum, if there is one.
    pub(super) fn datum(&mut self) -> Result<Option<DatumId>, ReadError> {
        loop {
            if let Err(limit) = budget::charge(1) {
                return Err(ReadError::limit(self.lexer.here(), limit.to_string()));
            }
            if self.frames.is_empty() && !self.labels.is_empty() {
                self.labels = FxHashMap::default();
            }
            let finished = match self.lexer.token()? {
                Token::End if self.frames.is_empty() => return Ok(None),
                token => self.take(token)?,
            };
            if let Some(outermost) = finished.and_then(|id| self.deliver(id)) {
                return Ok(Some(outermost));
            }
        }
    }

    /// Acts on a token, and returns the datum that it finishes.
    fn take(&mut self, token: Token) -> Result<Option<DatumId>, ReadError> {
        let here = self.lexer.here();
        match token {
            Token::End => return Err(self.unfinished()),
            Token::Close(closer) => return self.close(closer),
            Token::DatumComment => self.open(Awaits::Discarded)?,
            _ if matches!(self.awaited(), Some(Awaits::Closer(..))) => {
                return Err(self.lexer.error("only one datum may follow the dot in a list"));
            }
            Token::Atom(datum) => return Ok(Some(self.data.push(datum, here))),
            Token::Reference(label) => return self.resolve(label).map(Some),
            Token::Dot => self.dot()?,
            Token::Open(bracket) => self.open(Awaits::Item(bracket))?,
            Token::Abbreviation(name) => {
                self.open(Awaits::Abbreviated)?;
                self.items.push(self.data.push(Datum::Symbol(name.into()), here));
            }
            Token::Label(label) => {
                self.labels.insert(label, None);
                self.open(Awaits::Labelled(label))?;
            }
        }
        Ok(None)
    }

    fn awaited(&self) -> Option<Awaits> {
        self.frames.last().map(|frame| frame.awaits)
    }

    fn open(&mut self, awaits: Awaits) -> Result<(), ReadError> {
        let opener = self.lexer.here();
        if self.frames.len() == MAX_NESTING {
            let message = format!("the text passes the limit on nesting, {MAX_NESTING} levels");
            return Err(ReadError::limit(opener, message));
        }
        let mut reserved = None;
        if matches!(awaits, Awaits::Item(_) | Awaits::Abbreviated) {
            for frame in self.frames.iter().rev() {
                let Awaits::Labelled(label) = frame.awaits else { break };
                reserved.get_or_insert_with(|| self.data.push(Datum::Bool(false), opener));
                self.labels.insert(label, reserved);
            }
        }
        self.frames.push(Frame { awaits, opener, base: self.items.len(), reserved });
        Ok(())
    }

    fn resolve(&self, label: u64) -> Result<DatumId, ReadError> {
        let problem = match self.labels.get(&label) {
            Some(Some(id)) => return Ok(*id),
            Some(None) => "labels nothing but itself",
            None => "does not come before this in the same datum",
        };
        Err(self.lexer.error(format!("`#{label}=` {problem}")))
    }

    fn dot(&mut self) -> Result<(), ReadError> {
        if let Some(frame) = self.frames.last_mut()
            && let Awaits::Item(bracket @ (Bracket::Round | Bracket::Square)) = frame.awaits
            && frame.base < self.items.len()
        {
            frame.awaits = Awaits::Tail(bracket);
            return Ok(());
        }
        Err(self.lexer.error("a dot may only stand in a list, between its items and its tail"))
    }

    /// Hands a datum to what awaits it, and returns it if nothing does.
    fn deliver(&mut self, mut id: DatumId) -> Option<DatumId> {
        while let Some(frame) = self.frames.last_mut() {
            match frame.awaits {
                Awaits::Item(_) => self.items.push(id),
                Awaits::Tail(bracket) | Awaits::Closer(bracket, _) => {
                    frame.awaits = Awaits::Closer(bracket, Some(id));
                }
                Awaits::Discarded => drop(self.frames.pop()),
                Awaits::Labelled(label) => {
                    self.labels.insert(label, Some(id));
                    self.data.note_label(id);
                    self.frames.pop();
                    continue;
                }
                Awaits::Abbreviated => {
                    self.items.push(id);
                    let frame = self.frames.pop()?;
                    id = self.list(frame, None)?;
                    continue;
                }
            }
            return None;
        }
        Some(id)
    }

    fn close(&mut self, closer: char) -> Result<Option<DatumId>, ReadError> {
        let Some(frame) = self.frames.pop() else {
            return Err(self.lexer.error(format!("this `{closer}` has nothing to close")));
        };
        let (bracket, tail) = match frame.awaits {
            Awaits::Item(bracket) => (bracket, None),
            Awaits::Closer(bracket, tail) => (bracket, tail),
            Awaits::Tail(_) => return Err(self.lexer.error("a datum must follow the dot")),
            _ => return Err(self.dangling(frame)),
        };
        if closer != bracket.closer() {
            return Err(blame::mismatched(self.lexer, frame.opener, bracket, closer));
        }
        let datum = match bracket {
            Bracket::Round | Bracket::Square => return Ok(self.list(frame, tail)),
            Bracket::Vector => Datum::Vector(self.items.drain(frame.base..).collect()),
            Bracket::Bytes => {
                let bytes = self.items.drain(frame.base..).map(|id| byte(self.data, id));
                Datum::Bytes(bytes.collect::<Result<_, _>>()?)
            }
        };
        Ok(Some(self.finish(frame, datum)))
    }

    /// Finishes a list. One that follows a dot leaves its items to its parent instead.
    fn list(&mut self, frame: Frame, tail: Option<DatumId>) -> Option<DatumId> {
        if let Some(parent) = self.frames.last_mut()
            && let Awaits::Tail(bracket) = parent.awaits
        {
            parent.awaits = Awaits::Closer(bracket, tail);
            return None;
        }
        let items = self.items.drain(frame.base..).collect();
        Some(self.finish(frame, Datum::List(items, tail)))
    }

    fn finish(&mut self, frame: Frame, datum: Datum) -> DatumId {
        let span = Span { end: self.lexer.offset as u32, ..frame.opener };
        match frame.reserved {
            Some(id) => self.data.replace(id, datum, span),
            None => self.data.push(datum, span),
        }
    }

    fn dangling(&self, frame: Frame) -> ReadError {
        let prefix = blame::spelling(self.lexer, frame.opener);
        ReadError::syntax(frame.opener, format!("a datum must follow `{prefix}`"))
    }

    /// The error for a text that ends while something is open.
    fn unfinished(&self) -> ReadError {
        match self.frames.iter().find(|frame| frame.awaits.bracket().is_some()) {
            Some(outermost) => blame::unclosed(self.lexer, outermost.opener),
            None => self.dangling(self.frames[self.frames.len() - 1]),
        }
    }
}

fn byte(data: &Data, id: DatumId) -> Result<u8, ReadError> {
    match data[id] {
        Datum::Number(Number::Int(n @ 0..=255)) => Ok(n as u8),
        _ => {
            Err(ReadError::syntax(data.span(id), "a bytevector holds exact integers from 0 to 255"))
        }
    }
}
