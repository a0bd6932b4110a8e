//! The bytes that a string literal stands for.

use super::{Lexer, Parsed};

/// `\u{...}` takes any number of 31 bits, and not just those of Unicode.
const MAX_CODE_POINT: u32 = 0x7fff_ffff;

impl Lexer<'_> {
    pub(super) fn long_string(&mut self) -> Parsed<Vec<u8>> {
        match self.opening_long_bracket() {
            Some(level) => self.long_text(level, "string"),
            None => self.error_near("invalid long string delimiter"),
        }
    }

    /// Takes as much of `[==[` as is there. If that is all of it, gives its number of `=`.
    pub(super) fn opening_long_bracket(&mut self) -> Option<usize> {
        if !self.take(b"[") {
            return None;
        }
        let level = self.take_equals_signs();
        self.take(b"[").then_some(level)
    }

    fn take_equals_signs(&mut self) -> usize {
        let start = self.position;
        self.skip_while(|byte| byte == b'=');
        self.position - start
    }

    /// What follows an opening long bracket. A line break at its start is left out.
    pub(super) fn long_text(&mut self, level: usize, what: &str) -> Parsed<Vec<u8>> {
        let first_line = self.line;
        self.take_line_break();
        let mut bytes = Vec::new();
        while let Some(byte) = self.peek() {
            if self.take_line_break() {
                bytes.push(b'\n');
                continue;
            }
            let start = self.position;
            self.position += 1;
            if byte == b']' && self.take_equals_signs() == level && self.take(b"]") {
                return Ok(bytes);
            }
            bytes.extend_from_slice(&self.source[start..self.position]);
        }
        self.error(format!("unfinished long {what} (starting at line {first_line}) near <eof>"))
    }

    pub(super) fn quoted_string(&mut self, quote: u8) -> Parsed<Vec<u8>> {
        self.position += 1;
        let mut bytes = Vec::new();
        loop {
            let byte = match self.peek() {
                None => return self.error("unfinished string near <eof>"),
                Some(b'\n' | b'\r') => return self.error_near("unfinished string"),
                Some(byte) => byte,
            };
            self.position += 1;
            match byte {
                b'\\' => self.escape(&mut bytes)?,
                _ if byte == quote => return Ok(bytes),
                _ => bytes.push(byte),
            }
        }
    }

    /// Reads what follows a backslash, and adds its bytes.
    fn escape(&mut self, bytes: &mut Vec<u8>) -> Parsed<()> {
        // At the end of the source, the caller reports an unfinished string.
        let Some(first) = self.peek() else { return Ok(()) };
        if self.take_line_break() {
            bytes.push(b'\n');
        } else if first.is_ascii_digit() {
            bytes.push(self.decimal_escape()?);
        } else if self.take(b"x") {
            let (high, low) = (self.hexadecimal_digit()?, self.hexadecimal_digit()?);
            bytes.push((high * 16 + low) as u8);
        } else if self.take(b"u") {
            bytes.extend(utf8(self.code_point()?));
        } else if self.take(b"z") {
            self.skip_space();
        } else if let Some(byte) = single_escape(first) {
            self.position += 1;
            bytes.push(byte);
        } else {
            return self.bad_escape("invalid escape sequence");
        }
        Ok(())
    }

    fn decimal_escape(&mut self) -> Parsed<u8> {
        let mut number = 0;
        for _ in 0..3 {
            let Some(digit) = self.take_digit(10) else { break };
            number = number * 10 + digit;
        }
        u8::try_from(number).or_else(|_| self.bad_escape("decimal escape too large"))
    }

    /// Reads the `{20AC}` of `\u{20AC}`.
    fn code_point(&mut self) -> Parsed<u32> {
        if !self.take(b"{") {
            return self.bad_escape("missing '{'");
        }
        let mut number = self.hexadecimal_digit()?;
        while let Some(digit) = self.take_digit(16) {
            if number > MAX_CODE_POINT / 16 {
                return self.error_near("UTF-8 value too large");
            }
            number = number * 16 + digit;
        }
        if !self.take(b"}") {
            return self.bad_escape("missing '}'");
        }
        Ok(number)
    }

    fn hexadecimal_digit(&mut self) -> Parsed<u32> {
        match self.take_digit(16) {
            Some(digit) => Ok(digit),
            None => self.bad_escape("hexadecimal digit expected"),
        }
    }

    fn take_digit(&mut self, radix: u32) -> Option<u32> {
        let digit = char::from(self.peek()?).to_digit(radix)?;
        self.position += 1;
        Some(digit)
    }

    /// The message shows the string up to the next byte, which is the wrong one.
    fn bad_escape<T>(&mut self, message: &str) -> Parsed<T> {
        self.position = self.source.len().min(self.position + 1);
        self.error_near(message)
    }
}

fn single_escape(letter: u8) -> Option<u8> {
    match letter {
        b'a' => Some(0x07),
        b'b' => Some(0x08),
        b'f' => Some(0x0c),
        b'n' => Some(b'\n'),
        b'r' => Some(b'\r'),
        b't' => Some(b'\t'),
        b'v' => Some(0x0b),
        b'\\' | b'"' | b'\'' => Some(letter),
        _ => None,
    }
}

/// The original UTF-8, which has up to six bytes and allows surrogates.
fn utf8(code_point: u32) -> Vec<u8> {
    let continuations = match code_point {
        0..0x80 => return vec![code_point as u8],
        0x80..0x800 => 1,
        0x800..0x1_0000 => 2,
        0x1_0000..0x20_0000 => 3,
        0x20_0000..0x400_0000 => 4,
        _ => 5,
    };
    let length_bits = 0xff_u8 << (7 - continuations);
    let mut bytes = vec![length_bits | (code_point >> (6 * continuations)) as u8];
    for later in (0..continuations).rev() {
        bytes.push(0x80 | ((code_point >> (6 * later)) & 0x3f) as u8);
    }
    bytes
}
