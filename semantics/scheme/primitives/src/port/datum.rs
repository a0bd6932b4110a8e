//! `read`: the reader over a port's pending bytes.

use aam_datum::{Data, DatumId, Reading};
use aam_monads::budget;

use super::Input;
use crate::Fault;
use crate::refusal::{Outcome, Refusal};

/// How many bytes the reader sees at first. The window doubles until it holds the datum, so a read
/// takes time in proportion to the datum and not to the port.
const FIRST_WINDOW: usize = 128;

/// Up to this size, a datum is read as soon as it has arrived. Past it, nobody is typing, and to
/// start over for every chunk would take quadratic time.
const PROMPT_BYTES: usize = 1 << 20;

impl Input {
    /// The next datum, unless the input has ended. A failure consumes the text to blame.
    pub(crate) fn read_datum(&mut self) -> Outcome<Option<(Data, DatumId)>> {
        let mut data = Data::default();
        let mut text = String::new();
        // The bytes that `text` decodes. It is longer than they are if they are not UTF-8.
        let mut decoded = 0;
        loop {
            let (start, window) = (decoded, FIRST_WINDOW.max(2 * decoded));
            budget::reserve(window)?;
            let mut at_end = false;
            while decoded < window && !at_end {
                if decoded > start && decoded == self.pending().len() && decoded < PROMPT_BYTES {
                    break;
                }
                match self.peek_char(decoded)? {
                    Some((c, width)) => {
                        text.push(c);
                        decoded += width;
                    }
                    None => at_end = true,
                }
            }
            match self.reader.read(&text, at_end, &mut data) {
                Ok(Reading::NeedsMore) => {}
                Ok(Reading::End) => return self.skip(&text).map(|()| None),
                Ok(Reading::Datum { id, consumed }) => {
                    return self.skip(&text[..consumed]).map(|()| Some((data, id)));
                }
                Err(error) => {
                    self.skip(&text[..text.ceil_char_boundary(error.span.end.max(1) as usize)])?;
                    let fault = if error.is_limit { Fault::Limit } else { Fault::Read };
                    return Err(Refusal::new(fault, error));
                }
            }
        }
    }

    fn skip(&mut self, text: &str) -> Outcome<()> {
        text.chars().try_for_each(|_| self.read_char().map(drop))
    }
}
