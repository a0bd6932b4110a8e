//! Code in messages.

use aam_datum::{Data, Datum, DatumId};

use super::Expander;
use super::syntax::Syntax;

/// The length at which the text is cut. It also bounds the recursion, on cycles too.
const MAX_LENGTH: usize = 200;

impl Expander<'_> {
    pub(super) fn show(&mut self, syntax: Syntax) -> String {
        let datum = self.syntax.datum(syntax);
        show(self.syntax.data(), datum)
    }
}

pub fn show(data: &Data, datum: DatumId) -> String {
    let mut text = String::new();
    write(data, datum, &mut text);
    if text.len() > MAX_LENGTH {
        text.truncate(text.floor_char_boundary(MAX_LENGTH));
        text.push('…');
    }
    text
}

fn write(data: &Data, datum: DatumId, text: &mut String) {
    if text.len() > MAX_LENGTH {
        return;
    }
    let (open, items, tail) = match &data[datum] {
        Datum::List(items, tail) => ("(", items, *tail),
        Datum::Vector(items) => ("#(", items, None),
        Datum::Bool(value) => return text.push_str(if *value { "#t" } else { "#f" }),
        Datum::Number(number) => return text.push_str(&number.to_string()),
        Datum::Char(c) => return text.push_str(&format!("#\\{}", c.escape_debug())),
        Datum::String(string) => return text.push_str(&format!("{string:?}")),
        Datum::Symbol(name) => return text.push_str(name.as_str()),
        Datum::Bytes(bytes) => {
            let bytes: Vec<_> = bytes.iter().take(MAX_LENGTH).map(u8::to_string).collect();
            return text.push_str(&format!("#u8({})", bytes.join(" ")));
        }
    };
    text.push_str(open);
    for (index, &item) in items.iter().take(MAX_LENGTH).enumerate() {
        text.push_str(if index == 0 { "" } else { " " });
        write(data, item, text);
    }
    if let Some(tail) = tail {
        text.push_str(" . ");
        write(data, tail, text);
    }
    text.push(')');
}
