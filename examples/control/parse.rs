//! Text to labelled code.
//!
//! ```text
//! E ::= #t | #f | INTEGER | X | (λ (X) E) | (E E) | (let ([X E] ...) E) | (if E E E)
//!     | (grant (P ...) E) | (frame (P ...) E) | (test (P ...) E E) | (reset E) | (shift X E)
//!     | (with-mark P E E) | (mark P INTEGER) | (<= E E) | (pred E) | (int? E) | (blame)
//! ```

use std::collections::HashMap;

use monadic_aam::datum::{Data, Datum, DatumId, FileId, Number, Source, Span, read_all};
use monadic_aam::machine::*;

use super::code::{Code, Labelled, Permissions, Primitive, Value};

type Error = (Span, &'static str);

const MAX_DEPTH: usize = 200;

const KEYWORDS: &str = "λ let if <= pred int? blame test grant frame with-mark mark reset shift";

/// The program; or `LINE:COLUMN: MESSAGE`.
pub fn parse(text: &str) -> Result<Labelled, String> {
    let source = Source::new("", text);
    let mut data = Data::default();
    let at = |span: Span, message: &str| {
        let position = source.position(span.start);
        format!("{}:{}: {message}", position.line, position.column)
    };
    let forms =
        read_all(&source, FileId(0), false, &mut data).map_err(|e| at(e.span, &e.message))?;
    if forms.len() != 1 || data.has_labels() {
        return Err(at(Span::default(), "expected one expression, with no datum label"));
    }
    let mut parser =
        Parser { data: &data, scope: Vec::new(), keys: HashMap::new(), out: Labelled::default() };
    let entry = parser.expression(forms[0], 0).map_err(|(span, message)| at(span, message))?;
    Ok(Labelled { entry, ..parser.out })
}

struct Parser<'a> {
    data: &'a Data,
    scope: Vec<(&'static str, Label)>,
    keys: HashMap<&'static str, Label>,
    out: Labelled,
}

impl<'a> Parser<'a> {
    fn name(&self, id: DatumId) -> Result<&'static str, Error> {
        match self.data[id] {
            Datum::Symbol(name) => Ok(name.as_str()),
            _ => Err((self.data.span(id), "expected a name")),
        }
    }

    fn list(&self, id: DatumId) -> Result<&'a [DatumId], Error> {
        match &self.data[id] {
            Datum::List(items, None) => Ok(items),
            _ => Err((self.data.span(id), "expected a list")),
        }
    }

    fn key(&mut self, id: DatumId) -> Result<Label, Error> {
        let name = self.name(id)?;
        Ok(*self.keys.entry(name).or_insert_with(|| self.out.variable()))
    }

    fn permissions(&mut self, id: DatumId) -> Result<Permissions, Error> {
        self.list(id)?.iter().map(|&id| self.key(id)).collect()
    }

    fn bind(&mut self, name: DatumId) -> Result<Label, Error> {
        let x = self.out.variable();
        self.scope.push((self.name(name)?, x));
        Ok(x)
    }

    fn expression(&mut self, id: DatumId, depth: usize) -> Result<Label, Error> {
        let span = self.data.span(id);
        let outer = self.scope.len();
        let constant = match self.data[id] {
            _ if depth > MAX_DEPTH => return Err((span, "this is nested too deeply")),
            Datum::Bool(truth) => Value::Bool(truth),
            Datum::Number(Number::Int(n)) => Value::Int(n),
            Datum::Symbol(name) => {
                let found = self.scope.iter().rfind(|(bound, _)| *bound == name.as_str());
                let &(_, x) = found.ok_or((span, "this name is not bound"))?;
                return Ok(self.out.syntax.code(Code::Var(x), &[x]));
            }
            _ => {
                let code = self.compound(id, depth + 1);
                self.scope.truncate(outer);
                return code;
            }
        };
        Ok(self.out.syntax.code(Code::Constant(constant), &[]))
    }

    fn expressions<const N: usize>(
        &mut self,
        ids: [DatumId; N],
        depth: usize,
    ) -> Result<[Label; N], Error> {
        let mut labels = [Label::default(); N];
        for (label, id) in labels.iter_mut().zip(ids) {
            *label = self.expression(id, depth)?;
        }
        Ok(labels)
    }

    fn compound(&mut self, id: DatumId, depth: usize) -> Result<Label, Error> {
        let malformed = (self.data.span(id), "this form is malformed");
        let (&head, rest) = self.list(id)?.split_first().ok_or(malformed)?;
        Ok(match (self.name(head).unwrap_or(""), rest) {
            ("λ", &[params, body]) => {
                let &[param] = self.list(params)? else { return Err(malformed) };
                let param = self.bind(param)?;
                let body = self.expression(body, depth)?;
                self.out.lambda(param, body)
            }
            ("let", &[bindings, body]) => {
                let mut bound = Vec::new();
                for &binding in self.list(bindings)? {
                    let &[name, value] = self.list(binding)? else { return Err(malformed) };
                    bound.push((self.expression(value, depth)?, self.bind(name)?));
                }
                let body = self.expression(body, depth)?;
                bound.iter().rfold(body, |next, &(first, x)| self.out.then(first, x, next))
            }
            ("if", &[test, yes, no]) => {
                let [test, yes, no] = self.expressions([test, yes, no], depth)?;
                self.out.strict([test], &[yes, no], |[test]| Code::If { test, yes, no })
            }
            ("<=", &[a, b]) => {
                let operands = self.expressions([a, b], depth)?;
                self.out.strict(operands, &[], |both| Code::Primitive(Primitive::AtMost, both))
            }
            (word @ ("pred" | "int?"), &[a]) => {
                let primitive =
                    if word == "pred" { Primitive::Predecessor } else { Primitive::IsInt };
                let operand = self.expression(a, depth)?;
                self.out.strict([operand], &[], |[a]| Code::Primitive(primitive, [a, a]))
            }
            ("blame", &[]) => self.out.syntax.code(Code::Blame, &[]),
            ("test", &[needed, yes, no]) => {
                let needed = self.permissions(needed)?;
                let [yes, no] = self.expressions([yes, no], depth)?;
                self.out.permissions.extend(&needed);
                self.out.syntax.code(Code::Test { needed, yes, no }, &[yes, no])
            }
            (word @ ("grant" | "frame"), &[named, body]) => {
                let form = if word == "grant" { Code::Grant } else { Code::Only };
                let named = self.permissions(named)?;
                let body = self.expression(body, depth)?;
                self.out.syntax.code(form(named, body), &[body])
            }
            ("with-mark", &[key, value, body]) => {
                let key = self.key(key)?;
                let [value, body] = self.expressions([value, body], depth)?;
                self.out.strict([value], &[body], |[value]| Code::WithMark { key, value, body })
            }
            ("mark", &[key, above]) => {
                let key = self.key(key)?;
                let Datum::Number(Number::Int(above)) = self.data[above] else {
                    return Err(malformed);
                };
                let above = u8::try_from(above).map_err(|_| malformed)?;
                self.out.syntax.code(Code::Mark(key, above), &[])
            }
            ("reset", &[body]) => {
                let body = self.expression(body, depth)?;
                self.out.syntax.code(Code::Reset(body), &[body])
            }
            ("shift", &[name, body]) => {
                let name = self.bind(name)?;
                let body = self.expression(body, depth)?;
                let stack = self.out.syntax.variable(Binding::Assigned);
                let value = self.out.variable();
                let compose = self.out.syntax.code(Code::Compose { stack, value }, &[stack, value]);
                let procedure = self.out.lambda(value, compose);
                let shift = Code::Shift { stack, name, procedure, body };
                self.out.syntax.binder(shift, &[stack, name], &[procedure, body])
            }
            (word, _) if KEYWORDS.split(' ').any(|keyword| keyword == word) => {
                return Err(malformed);
            }
            (_, &[operand]) => {
                let both = self.expressions([head, operand], depth)?;
                self.out.strict(both, &[], |[operator, operand]| Code::Apply { operator, operand })
            }
            _ => return Err(malformed),
        })
    }
}
