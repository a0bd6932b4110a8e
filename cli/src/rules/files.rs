//! From paths to rules and programs, and from their errors to diagnostics.

use std::ops::Range;
use std::path::Path;

use monadic_aam::Limit;
use monadic_aam::datum::{Source, Span};
use monadic_aam::rules::{Error, Program, Rules};

use super::args::SubjectArgs;
use crate::diagnostic::{Diagnostic, note};
use crate::input::{Input, notes};
use crate::location::Location;
use crate::{Outcome, Status, Trouble, limits, output};

pub struct Machine {
    pub source: Source,
    pub rules: Rules,
}

/// A program, with the machine that it is for.
pub struct Subject<'m> {
    pub machine: &'m Machine,
    pub program: Program<'m>,
    /// The text of a program that is no example.
    own_source: Option<Source>,
}

pub fn locate(source: &Source, range: &Range<usize>) -> Location {
    Location::new(
        source,
        Span { start: range.start as u32, end: range.end as u32, ..Span::default() },
    )
}

pub fn diagnostic(source: &Source, error: &Error) -> Diagnostic {
    Diagnostic::error(&error.message).at(locate(source, &error.span)).help(error.help.as_ref())
}

pub fn refusal(source: &Source, error: &Error) -> Trouble {
    let status = if error.is_limit { Status::AtLimit } else { Status::BadInput };
    Trouble::new(status, diagnostic(source, error))
}

fn read(path: &Path) -> Outcome<Source> {
    let input = Input::new(path);
    let source = Source::decode(&input.name, input.bytes()?).map_err(|error| {
        let status = if error.is_limit { Status::AtLimit } else { Status::BadInput };
        Trouble::new(status, Diagnostic::error(format!("{}: {error}", input.name)))
    })?;
    notes(std::slice::from_ref(&source)).iter().for_each(|text| note(text));
    Ok(source)
}

impl Machine {
    pub fn load(path: &Path) -> Outcome<Machine> {
        let source = read(path)?;
        let rules = Rules::load(source.text()).map_err(|error| refusal(&source, &error))?;
        Ok(Machine { source, rules })
    }

    pub fn subject(&self, args: &SubjectArgs) -> Outcome<Subject<'_>> {
        let own_source = args.program.as_deref().map(read).transpose()?;
        let names = [&self.source].into_iter().chain(&own_source).map(Source::name);
        output::spare(args.output.as_deref(), names)?;
        let program = match &own_source {
            Some(source) => self.rules.program(source.text()).map_err(|it| refusal(source, &it))?,
            None => self.example(args.example.as_deref())?,
        };
        Ok(Subject { machine: self, program, own_source })
    }

    fn example(&self, name: Option<&str>) -> Outcome<Program<'_>> {
        let names: Vec<&str> = self.rules.examples().collect();
        let program = name.or(names.first().copied()).and_then(|name| self.rules.example(name));
        program.ok_or_else(|| {
            let (file, wanted) = (self.source.name(), name.map(|name| format!(" `{name}`")));
            let help = match names.is_empty() {
                true => "name a file that holds a program, or - for standard input".to_owned(),
                false => format!("its examples are {}", names.join(", ")),
            };
            let error =
                Diagnostic::error(format!("{file} has no example{}", wanted.unwrap_or_default()));
            Trouble::new(Status::BadInput, error.help(Some(help)))
        })
    }

    /// Why a run or an analysis stopped. With a `problem`, it stopped inside a step.
    pub fn trouble(&self, limit: Limit, problem: Option<&Error>) -> Trouble {
        match (limit, problem) {
            (Limit::GaveUp, Some(problem)) => refusal(&self.source, problem),
            (Limit::Steps(_), _) => {
                Trouble::new(Status::AtLimit, Diagnostic::error(format!("{limit} (--max-steps)")))
            }
            _ => {
                let span = problem.map(|problem| &problem.span).filter(|span| !span.is_empty());
                limits::trouble_at(limit, span.map(|span| locate(&self.source, span)))
            }
        }
    }
}

impl Subject<'_> {
    /// The text that the program's places are in.
    pub fn source(&self) -> &Source {
        self.own_source.as_ref().unwrap_or(&self.machine.source)
    }
}
