//! Messages with their places in the source, in the manner of a compiler.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::Serialize;

use crate::escape::printable;
use crate::location::Location;

/// A place, and what there is to say of it.
#[derive(Clone, Serialize)]
pub struct Label {
    #[serde(flatten)]
    pub location: Location,
    pub message: String,
}

pub struct Diagnostic {
    level: Level<'static>,
    pub message: String,
    /// The first is the place of the diagnostic itself.
    pub labels: Vec<Label>,
    footers: Vec<(Level<'static>, String)>,
}

impl Diagnostic {
    pub fn new(level: Level<'static>, message: impl Into<String>) -> Self {
        Diagnostic { level, message: message.into(), labels: Vec::new(), footers: Vec::new() }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Diagnostic::new(Level::ERROR, message)
    }

    pub fn at(mut self, location: impl Into<Option<Location>>) -> Self {
        let label = |location| Label { location, message: String::new() };
        self.labels.extend(location.into().map(label));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.footers.push((Level::NOTE, note.into()));
        self
    }

    pub fn help(mut self, help: Option<impl Into<String>>) -> Self {
        self.footers.extend(help.map(|help| (Level::HELP, help.into())));
        self
    }

    /// The text, in colours that `anstream` drops where they are not wanted.
    pub fn render(&self) -> String {
        let title = self.level.clone().primary_title(printable(&self.message));
        let mut group = Group::with_title(title);
        let mut left: Vec<(usize, &Label)> = self.labels.iter().enumerate().collect();
        while let Some(&(_, Label { location: first, .. })) = left.first() {
            let on_line = left.extract_if(.., |(_, Label { location: it, .. })| {
                (it.line, &it.file, &it.quoted.text)
                    == (first.line, &first.file, &first.quoted.text)
            });
            let marks = on_line.map(|(index, label)| {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let message = (!label.message.is_empty()).then(|| printable(&label.message));
                kind.span(label.location.quoted.marked.clone()).label(message)
            });
            let (line, path) = (first.line as usize, printable(&first.file));
            let snippet = Snippet::source(&first.quoted.text).line_start(line).annotations(marks);
            group = if first.quoted.is_cut {
                let origin = Origin::path(path).line(line).char_column(first.column as usize);
                group.element(origin).element(snippet)
            } else {
                group.element(snippet.path(path))
            };
        }
        let footers =
            self.footers.iter().map(|(level, text)| level.clone().message(printable(text)));
        Renderer::styled().render(&[group.elements(footers)])
    }

    /// Writes to standard error. With that closed, there is nobody left to tell.
    pub fn show(&self) {
        _ = writeln!(anstream::stderr(), "{}", self.render());
    }
}

pub fn note(message: &str) {
    Diagnostic::new(Level::NOTE, message).show();
}
