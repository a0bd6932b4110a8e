//! Reports, in each format.

mod json;
mod text;

pub use json::json;
use monadic_aam::datum::Span;
use monadic_aam::primitives::Fault;
use monadic_aam::{Program, ValuesChoice, scheme};
use serde::Serialize;
pub use text::text;

pub type Report<'p> = monadic_aam::Report<'p, ValuesChoice>;

/// The start of a span. The main file goes without saying.
#[derive(Clone, Copy, Serialize)]
struct Place<'p> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'p str>,
    line: u32,
    column: u32,
}

impl<'p> Place<'p> {
    fn of(program: &'p Program, span: Span) -> Self {
        let source = &program.sources()[span.file.0 as usize];
        let position = source.position(span.start);
        let file = (span.file.0 != 0).then(|| source.name());
        Place { file, line: position.line, column: position.column }
    }
}

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let file = self.file.map(|file| format!("{file}:")).unwrap_or_default();
        f.pad(&format!("{file}{}:{}", self.line, self.column))
    }
}

/// Advice on a failure, from its message.
pub fn hint(fault: Fault, message: &str) -> Option<&'static str> {
    let name = message.split(' ').next().filter(|_| fault == Fault::Unbound)?;
    let folded = name.to_lowercase();
    (folded != name && scheme::builtin_names().into_iter().any(|known| known == folded))
        .then_some("names are case-sensitive; for old upper-case code, pass --fold-case")
}
