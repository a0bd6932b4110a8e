//! Messages with their places in the source, in the manner of a compiler.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::Serialize;

use crate::escape::printable;
use crate::location::{Location, Quoted};

/// A place, and what there is to say of it.
#[derive(Clone, Serialize)]
pub struct Label {
    #[serde(flatten)]
    pub location: Location,
    pub message: String,
}

#[derive(Clone)]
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

    /// Starts the message with the name of its file, unless it has a place.
    pub fn name_file(&mut self, name: &str) {
        if self.labels.is_empty() {
            self.message = format!("{name}: {}", self.message);
        }
    }

    /// The text, in colours that `anstream` drops where they are not wanted.
    pub fn render(&self) -> String {
        let title = self.level.clone().primary_title(printable(&self.message));
        let mut group = Group::with_title(title);
        let mut left: Vec<(usize, &Label)> = self.labels.iter().enumerate().collect();
        while let Some(&(_, Label { location: first, message })) = left.first() {
            let (line, path) = (first.line as usize, printable(&first.file));
            let Some(Quoted { text, .. }) = &first.quoted else {
                let origin = Origin::path(path).line(line).char_column(first.column as usize);
                let label = (!message.is_empty()).then(|| Level::NOTE.message(printable(message)));
                group = group.element(origin).elements(label);
                left.remove(0);
                continue;
            };
            let mut marks = Vec::new();
            left.retain(|&(index, Label { location: it, message })| {
                let is_here = (it.line, &it.file) == (first.line, &first.file);
                let quoted = it.quoted.as_ref().filter(|quoted| is_here && quoted.text == *text);
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let message = (!message.is_empty()).then(|| printable(message));
                marks.extend(quoted.map(|quoted| kind.span(quoted.marked.clone()).label(message)));
                quoted.is_none()
            });
            let snippet = Snippet::source(text).line_start(line).path(path);
            group = group.element(snippet.annotations(marks));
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
