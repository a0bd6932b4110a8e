//! What a built-in name stands for. A definition of the prelude is read when it is first needed.

use std::rc::Rc;

use aam_datum::{FileId, Source, Span, Symbol, read_all};
use aam_primitives::Builtin;

use super::index::{INDEX, Meaning};
use crate::error::Result;
use crate::expand::Expander;
use crate::expand::body::Value;
use crate::expand::forms::Record;
use crate::expand::keyword::{Form, Keyword};
use crate::expand::syntax::Syntax;
use crate::tree::ExprId;

/// The prelude is none of the program's sources, and no node keeps a span in it.
const PRELUDE_FILE: FileId = FileId(u32::MAX);

/// The macro for a procedure that is not copied.
const SHARED: &str = "%shared-lambda";

#[derive(Clone)]
pub enum Definition {
    Primitive(Builtin),
    /// One of the procedures of a record type.
    Record(Rc<Record>, usize),
    /// A `define` of a procedure, which is copied.
    Procedure(Defined),
    /// A public `define` of a literal, which takes the name's place.
    Constant(Defined),
    /// Any other `define`, which is one global.
    Shared(Defined),
    Missing,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Defined {
    /// The name that it defines, which an alias leads to.
    pub name: Symbol,
    form: Syntax,
}

impl Expander<'_> {
    /// The `define-syntax` of a built-in macro.
    pub(in crate::expand) fn builtin_macro(&mut self, index: u32) -> Result<Form> {
        let form = self.read_prelude(INDEX.macros[index as usize])?;
        self.form(Keyword::DefineSyntax, form)
    }

    pub(super) fn builtin_definition(&mut self, name: Symbol) -> Result<Definition> {
        if let Some(definition) = self.linker.definitions.get(&name) {
            return Ok(definition.clone());
        }
        let text = match INDEX.entries.get(name.as_str()).map(|entry| entry.meaning) {
            Some(Meaning::Form(text)) => Some(text.into()),
            Some(Meaning::Lacking) => {
                Some(format!("(define ({name} . all) (%apply %lacking all))"))
            }
            _ => None::<String>,
        };
        let definition = match text {
            Some(text) => self.read_prelude(&text).and_then(|form| self.classify(name, form))?,
            None => {
                Builtin::named(name.as_str()).map_or(Definition::Missing, Definition::Primitive)
            }
        };
        self.linker.definitions.insert(name, definition.clone());
        Ok(definition)
    }

    /// Expands the value of a `define` anew.
    pub(super) fn expand_defined(&mut self, defined: Defined) -> Result<ExprId> {
        let value = self.defined_value(defined.form)?;
        self.value(value, Span::default())
    }

    /// For a `case-lambda`, the same definition with only the clause that takes so many arguments.
    pub(super) fn narrowed(&mut self, defined: Defined, arity: usize) -> Option<Defined> {
        let [define, name, value] = self.syntax.items(defined.form)?[..] else { return None };
        if !self.starts_with(value, Keyword::CaseLambda) {
            return None;
        }
        let parts = self.syntax.items(value)?;
        let &clause = parts[1..].iter().find(|&&clause| {
            self.syntax.pair(clause).is_some_and(|(list, _)| match self.parameters(list) {
                (required, None) => required.len() == arity,
                (required, Some(_)) => required.len() <= arity,
            })
        })?;
        let value = self.syntax.list(&[parts[0], clause], None, Span::default());
        let form = self.syntax.list(&[define, name, value], None, Span::default());
        Some(Defined { form, ..defined })
    }

    fn defined_value(&mut self, form: Syntax) -> Result<Value> {
        let form = self.form(Keyword::Define, form)?;
        Ok(self.definition(form)?.1)
    }

    fn read_prelude(&mut self, text: &str) -> Result<Syntax> {
        let source = Source::new("prelude", text);
        let data = read_all(&source, PRELUDE_FILE, false, self.syntax.data_mut())?;
        Ok(self.syntax.adopt(&data)[0])
    }

    fn classify(&mut self, name: Symbol, form: Syntax) -> Result<Definition> {
        if self.starts_with(form, Keyword::DefineRecordType) {
            let form = self.form(Keyword::DefineRecordType, form)?;
            let record = Rc::new(self.declare_record(&form, None, true)?);
            for (index, (procedure, _)) in record.procedures.iter().enumerate() {
                let name = self.identifier(&form, *procedure)?.name;
                self.linker.definitions.insert(name, Definition::Record(Rc::clone(&record), index));
            }
            return Ok(self.linker.definitions[&name].clone());
        }
        let Value::Expression(value) = self.defined_value(form)? else {
            return Ok(Definition::Procedure(Defined { name, form }));
        };
        // A macro may stand for a `case-lambda`, unless it is there to hide a `lambda`.
        let is_shared =
            self.syntax.pair(value).and_then(|it| self.syntax.name(it.0)) == Some(SHARED);
        let value = if is_shared { value } else { self.expand_head(value)?.0 };
        let parts = self.syntax.unfold(form).0;
        let form = self.syntax.list(&[parts[0], parts[1], value], None, Span::default());
        let defined = Defined { name, form };
        if let Some(original) = self.syntax.id(value) {
            return self.builtin_definition(original.name);
        }
        let is_literal =
            self.syntax.atom(value).is_some() || self.starts_with(value, Keyword::Quote);
        if is_literal && !name.as_str().starts_with('%') {
            return Ok(Definition::Constant(defined));
        }
        let keywords = [Keyword::Lambda, Keyword::CaseLambda];
        let is_procedure = keywords.into_iter().any(|keyword| self.starts_with(value, keyword));
        Ok(if is_procedure { Definition::Procedure(defined) } else { Definition::Shared(defined) })
    }

    fn starts_with(&mut self, form: Syntax, keyword: Keyword) -> bool {
        let head = self.syntax.pair(form).and_then(|(head, _)| self.syntax.name(head));
        head == Some(keyword.name())
    }
}
