//! Reading the text of signatures.

use std::error::Error;
use std::fmt::{self, Display};

use super::signature::{Place, Presence, Procedure, Signature, Signatures};

/// The version of the format, which a text states on its first line.
const VERSION: &str = "1";

/// A fault in the text of signatures. It is shown as `LINE:COLUMN: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignatureError {
    /// Counted from 1.
    pub line: usize,
    /// Counted in characters, from 1.
    pub column: usize,
    /// What is wrong there.
    pub message: String,
}

impl Display for SignatureError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl Error for SignatureError {}

impl Signatures {
    /// Reads a text of signatures, or gives its first fault.
    pub fn parse(text: &str) -> Result<Signatures, SignatureError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let lines = (1..).zip(text.lines()).map(|(number, text)| Line::new(number, text));
        let mut lines = lines.filter(|line| !line.rest.is_empty());
        lines.next().unwrap_or(Line::new(1, "")).version()?;

        let mut signatures = Signatures::default();
        for mut line in lines {
            let start = line;
            let name = line.name()?;
            if signatures.by_name.insert(name.to_owned(), line.signature()?).is_some() {
                return Err(start.error(format!("`{name}` already has a signature")));
            }
        }
        Ok(signatures)
    }
}

/// A position in a line.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    /// The whole line, without its comment.
    text: &'a str,
    /// What has not been read. It never starts with a space.
    rest: &'a str,
}

impl<'a> Line<'a> {
    fn new(number: usize, text: &'a str) -> Self {
        // Only a `#` that is a word by itself starts a comment, since a name may hold one.
        let is_comment = |&start: &usize| {
            text[..start].chars().next_back().is_none_or(char::is_whitespace)
                && text[start + 1..].chars().next().is_none_or(char::is_whitespace)
        };
        let comment = text.match_indices('#').map(|(start, _)| start).find(is_comment);
        let text = text[..comment.unwrap_or(text.len())].trim_end();
        Line { number, text, rest: text.trim_start() }
    }

    fn version(mut self) -> Result<(), SignatureError> {
        if !self.eat_word("signatures") {
            return Err(self.error(format!("the first line must be `signatures {VERSION}`")));
        }
        if !self.eat_word(VERSION) {
            return Err(self.error(format!("only version {VERSION} of signatures can be read")));
        }
        self.end()
    }

    fn name(&mut self) -> Result<&'a str, SignatureError> {
        let mut words = self.rest.split_whitespace();
        let first = words.next().unwrap_or_default();
        let stands_apart = words.next().is_some_and(|next| next == ":" || next.starts_with('('));
        let name = match first.split_once('(') {
            _ if stands_apart => first,
            Some((name, _)) => name,
            None => first.strip_suffix(':').unwrap_or(first),
        };
        if name.is_empty() {
            return Err(self.error("expected a name"));
        }
        self.eat(name);
        Ok(name)
    }

    fn signature(&mut self) -> Result<Signature, SignatureError> {
        let signature = if self.eat(":") {
            Signature::Value(self.kinds()?)
        } else if self.eat("(") {
            Signature::Procedure(self.procedure()?)
        } else {
            return Err(self.error("expected `(` or `:`"));
        };
        self.end()?;
        Ok(signature)
    }

    /// Reads what follows the `(`.
    fn procedure(&mut self) -> Result<Procedure, SignatureError> {
        let parameters =
            if self.rest.starts_with(')') { Vec::new() } else { self.places(Self::parameter)? };
        if !self.eat(")") {
            return Err(self.error("expected `,` or `)`"));
        }
        let results = if !self.eat("->") {
            None
        } else if self.eat("()") {
            Some(Vec::new())
        } else {
            Some(self.places(Self::place)?)
        };
        Ok(Procedure { parameters, results, can_fail: self.eat_word("fails") })
    }

    fn places(
        &mut self,
        read: fn(&mut Self) -> Result<Place, SignatureError>,
    ) -> Result<Vec<Place>, SignatureError> {
        let mut places = vec![read(self)?];
        while self.eat(",") {
            let start = *self;
            let place = read(self)?;
            match places[places.len() - 1].presence {
                Presence::Rest => return Err(start.error("nothing can follow a place with `...`")),
                Presence::Optional if place.presence == Presence::Required => {
                    return Err(start.error("a required place cannot follow an optional one"));
                }
                _ => places.push(place),
            }
        }
        Ok(places)
    }

    fn parameter(&mut self) -> Result<Place, SignatureError> {
        let is_called = self.eat_word("calls");
        let is_kept = self.eat_word("keeps");
        Ok(Place { is_called, is_kept, ..self.place()? })
    }

    fn place(&mut self) -> Result<Place, SignatureError> {
        let kinds = self.kinds()?;
        let presence = if self.eat("?") {
            Presence::Optional
        } else if self.eat("...") {
            Presence::Rest
        } else {
            Presence::Required
        };
        Ok(Place { kinds, presence, is_called: false, is_kept: false })
    }

    fn kinds(&mut self) -> Result<Vec<String>, SignatureError> {
        let mut kinds = Vec::new();
        while kinds.is_empty() || self.eat("|") {
            let kind = self.next_word();
            if matches!(kind, "" | "calls" | "keeps" | "fails") {
                return Err(self.error("expected a kind"));
            }
            self.eat(kind);
            kinds.push(kind.to_owned());
        }
        Ok(kinds)
    }

    fn end(&self) -> Result<(), SignatureError> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.error("expected the end of the line")) }
    }

    /// The word that comes next, which is empty before a sign.
    fn next_word(&self) -> &'a str {
        let is_in_word = |letter: char| letter.is_alphanumeric() || "_-.".contains(letter);
        let word = self.rest.split(|letter| !is_in_word(letter)).next().unwrap_or_default();
        word.split_once("...").map_or(word, |(word, _)| word)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.next_word() == word && self.eat(word)
    }

    /// Passes over this text, if it comes next.
    fn eat(&mut self, text: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(text) else { return false };
        self.rest = rest.trim_start();
        true
    }

    fn error(&self, message: impl Into<String>) -> SignatureError {
        let read = &self.text[..self.text.len() - self.rest.len()];
        let column = read.chars().count() + 1;
        SignatureError { line: self.number, column, message: message.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::{Presence, Procedure, Signature, Signatures};

    fn parse(lines: &str) -> Signatures {
        Signatures::parse(&format!("\u{feff}# A comment.\r\n\nsignatures 1\n{lines}")).unwrap()
    }

    fn procedure(line: &str) -> Procedure {
        parse(line).get("f").and_then(Signature::procedure).unwrap().clone()
    }

    #[test]
    fn a_procedure_has_places_and_marks() {
        let f = procedure("f(calls keeps a | b.c, d?, keeps e...) -> g, h... fails # Why.");
        assert_eq!(f.parameters[0].kinds, ["a", "b.c"]);
        assert!(f.parameters[0].is_called && f.parameters[0].is_kept && f.can_fail);
        assert_eq!(f.parameters[1].presence, Presence::Optional);
        assert!(f.parameter(9).is_some_and(|rest| rest.is_kept && !rest.is_called));
        assert_eq!(f.results.unwrap()[1].presence, Presence::Rest);
        assert_eq!(procedure("f()").results, None);
        assert_eq!(procedure("f() -> ()").results, Some(Vec::new()));
    }

    #[test]
    fn the_places_decide_how_many_arguments_are_taken() {
        let counts = |line| Vec::from_iter((0..4).filter(|&count| procedure(line).takes(count)));
        assert_eq!(counts("f()"), [0]);
        assert_eq!(counts("f(a, b?)"), [1, 2]);
        assert_eq!(counts("f(a, b, c...)"), [2, 3]);
    }

    #[test]
    fn a_name_is_any_text_without_a_space() {
        let signatures = parse("string->list(a)\nset:full: a\n#%app(a)\nf(x) (a)\ng( : a\n...(a)");
        let names = Vec::from_iter(signatures.with_prefix("").map(|(name, _)| name));
        assert_eq!(names, ["#%app", "...", "f(x)", "g(", "set:full", "string->list"]);
    }

    #[test]
    fn later_signatures_replace_earlier_ones() {
        let mut signatures = parse("a.x: old\nb.x: old\nc.x: old");
        signatures.extend(parse("b.x: new\nb.y: new"));
        let new = Signature::Value(vec!["new".into()]);
        assert_eq!(Vec::from_iter(signatures.with_prefix("b.")), [("b.x", &new), ("b.y", &new)]);
    }

    #[test]
    fn a_fault_has_its_line_and_column() {
        let faults = [
            ("", "1:1: the first line must be `signatures 1`"),
            ("signatures 12", "1:12: only version 1 of signatures can be read"),
            ("signatures 1\nf", "2:2: expected `(` or `:`"),
            ("signatures 1\n(a)", "2:1: expected a name"),
            ("signatures 1\né(a b)", "2:5: expected `,` or `)`"),
            ("signatures 1\nf(a,)", "2:5: expected a kind"),
            ("signatures 1\nf() -> keeps a", "2:8: expected a kind"),
            ("signatures 1\nf(a?, b)", "2:7: a required place cannot follow an optional one"),
            ("signatures 1\nf(a..., b?)", "2:9: nothing can follow a place with `...`"),
            ("signatures 1\nx: a?", "2:5: expected the end of the line"),
            ("signatures 1\nx: a\n  x: b", "3:3: `x` already has a signature"),
        ];
        for (text, message) in faults {
            assert_eq!(Signatures::parse(text).unwrap_err().to_string(), message);
        }
    }
}
