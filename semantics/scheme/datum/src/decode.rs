//! The bytes of a file, as editors save them, to text.

use crate::source::too_long;
use crate::{MAX_SOURCE_BYTES, Source};

/// Why a file is not the text of a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct DecodeError {
    /// The cause, without the file's name.
    pub message: String,
    /// Whether the file may be text, but is past the limit on its size.
    pub is_limit: bool,
}

const SIGNATURES: [(&[u8], &str); 11] = [
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich-text (RTF) document"),
    (b"PK\x03\x04", "a ZIP archive or a word processor's document"),
    (b"\xd0\xcf\x11\xe0", "a word processor's document"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"\x7fELF", "a compiled program"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"#reader(lib\"read.ss\"\"wxme\")", "a DrRacket document with images or boxes"),
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
];

/// The bytes 0x80 to 0x9F, which alone tell Windows-1252 from Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

impl Source {
    /// The source in a file's bytes: UTF-8, or UTF-16 with a byte-order mark. Bytes that are not
    /// UTF-8 are taken as Windows-1252, which covers Latin-1, and leave a [`note`](Source::note).
    ///
    /// ```
    /// use aam_datum::Source;
    ///
    /// let source = Source::decode("old.scm", b"'caf\xe9\r\n")?;
    /// assert_eq!(source.text(), "'café\n");
    /// assert!(source.note().is_some());
    /// # Ok::<(), aam_datum::DecodeError>(())
    /// ```
    pub fn decode(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Source, DecodeError> {
        let bytes = bytes.as_ref();
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(DecodeError { message: too_long(), is_limit: true });
        }
        if let Some((_, what)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(refusal(format!("the file is {what}, not plain text in UTF-8")));
        }
        let (text, first_guess) = match bytes {
            [0xff, 0xfe, rest @ ..] => (utf16(rest, u16::from_le_bytes)?, None),
            [0xfe, 0xff, rest @ ..] => (utf16(rest, u16::from_be_bytes)?, None),
            _ => utf8_or_windows_1252(bytes),
        };
        refuse_binary(&text)?;
        let note = first_guess.map(|offset| {
            let line = Source::new("", &text[..offset]).position(u32::MAX).line;
            format!("line {line} is not UTF-8; such bytes are read as Latin-1 (Windows-1252)")
        });
        Ok(Source::new(name, text).with_note(note))
    }
}

fn refusal(message: impl Into<String>) -> DecodeError {
    DecodeError { message: message.into(), is_limit: false }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>();
    text.ok()
        .filter(|_| odd.is_empty())
        .ok_or_else(|| refusal("the file starts as UTF-16, but is damaged or binary"))
}

/// The text, and the offset in it of the first character that was not UTF-8. What is UTF-8 stays
/// so, since a file that has been through two editors may hold both encodings.
fn utf8_or_windows_1252(bytes: &[u8]) -> (String, Option<usize>) {
    let mut text = String::with_capacity(bytes.len());
    let mut first_guess = None;
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        for &byte in chunk.invalid() {
            first_guess.get_or_insert(text.len());
            text.push(match byte {
                0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
                _ => byte.into(),
            });
        }
    }
    (text, first_guess)
}

fn refuse_binary(text: &str) -> Result<(), DecodeError> {
    let start = &text.as_bytes()[..text.len().min(1024)];
    let is_odd = |byte: &&u8| matches!(byte, 1..=6 | 0x0e..=0x19 | 0x1c..=0x1f);
    let zeros_at = |parity| start.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros_at(0), zeros_at(1));
    if even.min(odd) == 0 && even.max(odd) > start.len() / 3 && start.len() > 3 {
        Err(refusal("the file looks like UTF-16 without a byte-order mark; save it as UTF-8"))
    } else if text.contains('\0') {
        Err(refusal("the file is binary, not text: it holds NUL bytes"))
    } else if start.iter().filter(is_odd).count() > 4 + start.len() / 32 {
        Err(refusal("the file is binary, not text: it is full of control characters"))
    } else {
        Ok(())
    }
}
