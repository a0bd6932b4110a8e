//! `string.pack`, `string.unpack` and `string.packsize`, with the sizes of a 64-bit machine.

use super::arguments::{Arguments, Fallible, error};
use super::string::{MAX_LENGTH, offset};
use crate::value::Atom;

/// The size of Lua's integers, and the strictest alignment.
const WORD: usize = 8;
const MAX_INTEGER_SIZE: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed,
    Unsigned,
    Float,
    /// `c`.
    FixedString,
    /// `s`. The size is that of the length in front.
    CountedString,
    /// `z`.
    EndedString,
    /// `x`, and with no size, each option that only changes the format's state.
    Padding,
    /// `X`.
    Alignment,
}

struct Field {
    kind: Kind,
    size: usize,
    /// How many bytes must come first, to align it.
    gap: usize,
}

/// The part of a format that has not been read, and what its earlier options have set.
struct Format<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    max_alignment: usize,
}

impl<'a> Format<'a> {
    fn new(rest: &'a [u8]) -> Self {
        Format { rest, is_little_endian: cfg!(target_endian = "little"), max_alignment: 1 }
    }

    /// The next field, which follows so many bytes.
    fn next(&mut self, arguments: Arguments, offset: usize) -> Fallible<Option<Field>> {
        let Some((kind, size)) = self.option()? else { return Ok(None) };
        let alignment = match kind {
            Kind::Alignment => match self.option()? {
                Some((kind, size @ 1..)) if kind != Kind::FixedString => size,
                _ => return Err(arguments.bad(0, "invalid next option for option 'X'")),
            },
            Kind::FixedString => 1,
            _ => size,
        };
        let alignment = alignment.clamp(1, self.max_alignment);
        let reason = "format asks for alignment not power of 2";
        arguments.require(alignment.is_power_of_two(), 0, reason)?;
        Ok(Some(Field { kind, size, gap: offset.next_multiple_of(alignment) - offset }))
    }

    fn option(&mut self) -> Fallible<Option<(Kind, usize)>> {
        let Some(&letter) = self.rest.split_off_first() else { return Ok(None) };
        let integer = if letter.is_ascii_lowercase() { Kind::Signed } else { Kind::Unsigned };
        Ok(Some(match letter {
            b'b' | b'B' => (integer, 1),
            b'h' | b'H' => (integer, 2),
            b'i' | b'I' => (integer, self.integer_size(4)?),
            b'l' | b'L' | b'j' | b'J' | b'T' => (integer, WORD),
            b'f' => (Kind::Float, 4),
            b'd' | b'n' => (Kind::Float, 8),
            b's' => (Kind::CountedString, self.integer_size(WORD)?),
            b'c' => match self.number() {
                Some(size) => (Kind::FixedString, size),
                None => return error("missing size for format option 'c'"),
            },
            b'z' => (Kind::EndedString, 0),
            b'x' => (Kind::Padding, 1),
            b'X' => (Kind::Alignment, 0),
            _ => {
                self.set(letter)?;
                (Kind::Padding, 0)
            }
        }))
    }

    fn set(&mut self, letter: u8) -> Fallible<()> {
        match letter {
            b' ' => {}
            b'<' => self.is_little_endian = true,
            b'>' => self.is_little_endian = false,
            b'=' => self.is_little_endian = cfg!(target_endian = "little"),
            b'!' => self.max_alignment = self.integer_size(WORD)?,
            _ => return error(format!("invalid format option '{}'", char::from(letter))),
        }
        Ok(())
    }

    fn number(&mut self) -> Option<usize> {
        let mut number = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest
            && number <= Some((MAX_LENGTH - 9) / 10)
        {
            number = Some(10 * number.unwrap_or(0) + usize::from(digit - b'0'));
            self.rest = rest;
        }
        number
    }

    fn integer_size(&mut self, default: usize) -> Fallible<usize> {
        match self.number().unwrap_or(default) {
            size @ 1..=MAX_INTEGER_SIZE => Ok(size),
            size => error(format!("integral size ({size}) out of limits [1,{MAX_INTEGER_SIZE}]")),
        }
    }

    /// The low bytes of a number, in the format's order.
    fn write(&self, number: i128, size: usize) -> Vec<u8> {
        let mut bytes = number.to_le_bytes()[..size].to_vec();
        if !self.is_little_endian {
            bytes.reverse();
        }
        bytes
    }

    fn read(&self, bytes: &[u8], kind: Kind) -> Fallible<i64> {
        let append = |number: u128, byte: &u8| number << 8 | u128::from(*byte);
        let number = if self.is_little_endian {
            bytes.iter().rev().fold(0, append)
        } else {
            bytes.iter().fold(0, append)
        };
        let unused_bits = 8 * (MAX_INTEGER_SIZE - bytes.len());
        let integer = match kind {
            Kind::Signed => i64::try_from((number << unused_bits) as i128 >> unused_bits),
            _ => u64::try_from(number).map(u64::cast_signed),
        };
        integer.or_else(|_| {
            error(format!("{}-byte integer does not fit into Lua Integer", bytes.len()))
        })
    }
}

pub fn pack(arguments: Arguments) -> Fallible<Atom> {
    let text = arguments.c_string(0)?;
    // Lua has a `nil` on its stack after the arguments, and its messages show that.
    let atoms = [arguments.atoms, &[Atom::Nil]].concat();
    let arguments = Arguments { atoms: &atoms, ..arguments };
    let mut format = Format::new(&text);
    let mut output = Vec::new();
    let mut index = 0;
    while let Some(field) = format.next(arguments, output.len())? {
        arguments.append(&mut output, &vec![0; field.gap])?;
        if !matches!(field.kind, Kind::Padding | Kind::Alignment) {
            index += 1;
        }
        arguments.append(&mut output, &pack_field(arguments, index, &format, &field)?)?;
    }
    Ok(Atom::string(output))
}

fn pack_field(
    arguments: Arguments,
    index: usize,
    format: &Format,
    &Field { kind, size, .. }: &Field,
) -> Fallible<Vec<u8>> {
    // Every integer fits in a word.
    let fits = |number: i128| size >= WORD || (0..1 << (8 * size)).contains(&number);
    Ok(match kind {
        Kind::Signed => {
            let integer = i128::from(arguments.int(index)?);
            let half = 1 << (8 * size.min(WORD) - 1);
            arguments.require(fits(integer + half), index, "integer overflow")?;
            format.write(integer, size)
        }
        Kind::Unsigned => {
            let integer = i128::from(arguments.int(index)? as u64);
            arguments.require(fits(integer), index, "unsigned overflow")?;
            format.write(integer, size)
        }
        Kind::Float if size == 4 => {
            format.write((arguments.float(index)? as f32).to_bits().into(), size)
        }
        Kind::Float => format.write(arguments.float(index)?.to_bits().into(), size),
        Kind::FixedString => {
            let bytes = arguments.bytes(index)?;
            arguments.require(bytes.len() <= size, index, "string longer than given size")?;
            arguments.reserve(size)?;
            [&*bytes, &vec![0; size - bytes.len()]].concat()
        }
        Kind::CountedString => {
            let bytes = arguments.bytes(index)?;
            let length = bytes.len() as i128;
            arguments.require(fits(length), index, "string length does not fit in given size")?;
            [&format.write(length, size), &*bytes].concat()
        }
        Kind::EndedString => {
            let bytes = arguments.bytes(index)?;
            arguments.require(!bytes.contains(&0), index, "string contains zeros")?;
            [&*bytes, &[0]].concat()
        }
        Kind::Padding | Kind::Alignment => vec![0; size],
    })
}

pub fn packsize(arguments: Arguments) -> Fallible<Atom> {
    let text = arguments.c_string(0)?;
    let mut format = Format::new(&text);
    let mut total = 0;
    while let Some(Field { kind, size, gap }) = format.next(arguments, total)? {
        let is_variable = matches!(kind, Kind::CountedString | Kind::EndedString);
        arguments.require(!is_variable, 0, "variable-length format")?;
        total += gap + size;
        arguments.require(total <= MAX_LENGTH, 0, "format result too large")?;
    }
    Ok(Atom::Int(total as i64))
}

pub fn unpack(arguments: Arguments) -> Fallible<Vec<Atom>> {
    let (text, data) = (arguments.c_string(0)?, arguments.bytes(1)?);
    let mut at = offset(&data, arguments.int_or(2, 1)?);
    arguments.require(at <= data.len(), 2, "initial position out of string")?;
    let take = |at: &mut usize, count: usize| -> Fallible<&[u8]> {
        let bytes = data[*at..].get(..count);
        let bytes = bytes.ok_or_else(|| arguments.bad(1, "data string too short"))?;
        arguments.reserve(count)?;
        *at += count;
        Ok(bytes)
    };
    let mut format = Format::new(&text);
    let mut results = Vec::new();
    while let Some(Field { kind, size, gap }) = format.next(arguments, at)? {
        let bytes = &take(&mut at, gap + size)?[gap..];
        results.push(match kind {
            Kind::Signed | Kind::Unsigned => Atom::Int(format.read(bytes, kind)?),
            Kind::Float if size == 4 => {
                Atom::float(f32::from_bits(format.read(bytes, kind)? as u32).into())
            }
            Kind::Float => Atom::Float(format.read(bytes, kind)? as u64),
            Kind::FixedString => Atom::string(bytes),
            Kind::CountedString => Atom::string(take(&mut at, format.read(bytes, kind)? as usize)?),
            Kind::EndedString => {
                let Some(length) = data[at..].iter().position(|&byte| byte == 0) else {
                    return Err(arguments.bad(1, "unfinished string for format 'z'"));
                };
                Atom::string(&take(&mut at, length + 1)?[..length])
            }
            Kind::Padding | Kind::Alignment => continue,
        });
    }
    results.push(Atom::Int(at as i64 + 1));
    Ok(results)
}
