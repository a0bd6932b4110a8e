//! What a run or an analysis has found. Each answer is a question to the library's `Solution`.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use aam_analyses::domain::Numeric;
use aam_analyses::{Label, Solution};

use crate::code::{NO_LINE, Program};
use crate::parser::{RESULT, SINK};
use crate::value::Value;

pub struct Report<'p, N> {
    pub program: &'p Program,
    pub solution: Solution<Value<N>>,
}

impl<N: Numeric> Report<'_, N> {
    /// The name of a variable or a function. Any other place that holds a value is a field.
    pub fn name(&self, label: Label) -> &'static str {
        self.program.syntax.scopes().named(label).name.unwrap_or("a field")
    }

    /// The variables that have this name.
    pub fn variables(&self, name: &str) -> impl Iterator<Item = Label> {
        let scopes = self.program.syntax.scopes();
        let labels = (0..scopes.labels() as u32).map(Label);
        labels.filter(move |&label| scopes.binding(label).is_some() && self.name(label) == name)
    }

    /// The values that the program can end with.
    pub fn result(&self) -> Value<N> {
        let variable = self.variables(RESULT).next().expect("the parser binds the result");
        self.solution.value(variable).clone()
    }

    /// The lines on which a run can be stuck.
    pub fn stuck_lines(&self) -> BTreeSet<usize> {
        self.solution.stuck().map(|code| self.program.line(code)).collect()
    }

    /// For each source of input that reaches each sink, the way that it takes.
    pub fn leaks(&self) -> Vec<String> {
        let mut leaks = Vec::new();
        for sink in self.variables(SINK) {
            for source in self.solution.value(sink).text.taint.sources() {
                leaks.push(self.leak(source, sink));
            }
        }
        leaks
    }

    /// Each place that the input passes on its way, with the line that puts it there.
    fn leak(&self, source: Label, sink: Label) -> String {
        let mut text = format!("input ({})", self.program.line(source));
        for link in self.solution.why(sink, |value| value.text.taint.contains(source)) {
            text += &format!(" → {} ({})", self.name(link.target), self.program.line(link.code));
        }
        text
    }
}

impl<N: Numeric> Display for Report<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "returns {}", self.result())?;
        for line in self.stuck_lines() {
            match line {
                // `Program::throw_again` has found no frame left.
                NO_LINE => write!(f, "; an exception is not caught")?,
                _ => write!(f, "; stuck on line {line}")?,
            }
        }
        for leak in self.leaks() {
            write!(f, "; {leak}")?;
        }
        Ok(())
    }
}
