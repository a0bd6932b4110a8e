//! A whole file.

use aam_analyses::{Choice, ContextChoice, ValuesChoice};

use crate::check::{check, forms};
use crate::error::{Result, Span};
use crate::example::{self, Example};
use crate::external::Externals;
use crate::program::Program;
use crate::rule::Definition;
use crate::sexp::{Sexp, read_all};

const FORMS: [&str; 12] = [
    "define-language",
    "define-metafunction",
    "define-external",
    "define-predicate",
    "define-term",
    "-->",
    "start",
    "final",
    "error",
    "inline",
    "analysis",
    "example",
];

/// A file of rules that has been read and checked.
pub struct Rules {
    pub(crate) definition: Definition,
    pub(crate) examples: Vec<Example>,
    choice: Choice,
}

impl Rules {
    /// Reads and checks the text of a file.
    pub fn load(text: &str) -> Result<Rules> {
        Rules::load_with(text, &Externals::new())
    }

    /// The same, for a file that uses domains and metafunctions that are written in Rust.
    pub fn load_with(text: &str, externals: &Externals) -> Result<Rules> {
        let file = read_all(text)?;
        for form in &file {
            let head = form.form().map_or("", |it| it.0);
            if !FORMS.contains(&head) {
                let error =
                    form.span.error(format!("{} is not a form of a file of rules", form.excerpt()));
                let error = error.with_help(format!("the forms are {}", FORMS.join(", ")));
                return Err(error.suggesting(head, FORMS.into_iter()));
            }
        }
        let (definition, choice) = (check(text, &file, externals)?, choice(&file)?);
        let rules = Rules { definition, examples: example::read(&file)?, choice };
        rules
            .examples
            .iter()
            .try_for_each(|it| Program::new(&rules.definition, &it.program).map(drop))?;
        Ok(rules)
    }

    /// Reads a program: one S-expression, of the sort that the file's `start` names.
    pub fn program(&self, text: &str) -> Result<Program<'_>> {
        match &read_all(text)?[..] {
            [sexp] => Program::new(&self.definition, sexp),
            [] => Err(Span::default().error("the program is empty")),
            [_, more, ..] => {
                Err(more.span.error("a program is one S-expression, and this is a second"))
            }
        }
    }

    /// The names of the file's examples, in their order.
    pub fn examples(&self) -> impl Iterator<Item = &str> {
        self.examples.iter().map(|example| example.name.as_str())
    }

    /// The program of an example. Its places are in the text of the rules.
    pub fn example(&self, name: &str) -> Option<Program<'_>> {
        let example = self.examples.iter().find(|example| example.name == name)?;
        Program::new(&self.definition, &example.program).ok()
    }

    /// The analysis that the file asks for, or the library's default.
    pub fn choice(&self) -> Choice {
        self.choice
    }

    /// The recursive positions, which are kept in the store: each is a production and the number of one
    /// of its fields, from 1. What lists and maps hold is kept there too.
    pub fn stored_fields(&self) -> impl Iterator<Item = (&str, usize)> {
        self.definition.grammar.stored_fields()
    }
}

/// The flags of `(analysis ...)`, which are those of the command.
fn choice(file: &[Sexp]) -> Result<Choice> {
    fn value<T: std::str::FromStr<Err = String>>(flag: &Sexp, value: Option<&Sexp>) -> Result<T> {
        let value = value.ok_or_else(|| flag.span.error(format!("`{flag}` needs a value")))?;
        value.to_string().parse().map_err(|message: String| value.span.error(message))
    }
    let mut choice = Choice::default();
    let mut words = forms(file, "analysis").flat_map(|(_, items)| items);
    while let Some(flag) = words.next() {
        match flag.word() {
            Some("--context") => {
                choice.context = value(flag, words.next())?;
                if !matches!(choice.context, ContextChoice::KCfa(_)) {
                    return Err(flag
                        .span
                        .error("expected 0cfa, 1cfa, 2cfa, ... after `--context`"));
                }
            }
            Some("--store") => choice.store = value(flag, words.next())?,
            Some("--values") => {
                choice.values = value(flag, words.next())?;
                if !matches!(
                    choice.values,
                    ValuesChoice::Types | ValuesChoice::Signs | ValuesChoice::Constants
                ) {
                    return Err(flag
                        .span
                        .error("expected types, signs or constants after `--values`"));
                }
            }
            Some("--gc") => choice.gc = true,
            Some("--count") => choice.count = true,
            _ => {
                return Err(flag
                    .span
                    .error("expected --context, --store, --values, --gc or --count"));
            }
        }
    }
    Ok(choice)
}
