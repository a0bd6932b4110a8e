//! Messages with their place in the source, on standard error.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use monadic_aam::Program;
use monadic_aam::datum::{Source, Span};

use crate::output::printable;

pub struct Diagnostic<'a> {
    level: Level<'static>,
    message: String,
    place: Option<(&'a Source, Span)>,
    help: Option<String>,
}

impl<'a> Diagnostic<'a> {
    pub fn error(message: impl AsRef<str>) -> Self {
        Diagnostic {
            level: Level::ERROR,
            message: printable(message.as_ref()),
            place: None,
            help: None,
        }
    }

    pub fn at(self, source: &'a Source, span: Span) -> Self {
        Diagnostic { place: Some((source, span)), ..self }
    }

    pub fn within(self, program: &'a Program, span: Span) -> Self {
        self.at(&program.sources()[span.file.0 as usize], span)
    }

    pub fn help(self, help: Option<impl AsRef<str>>) -> Self {
        Diagnostic { help: help.map(|help| printable(help.as_ref())), ..self }
    }

    pub fn show(self) {
        let mut group = Group::with_title(self.level.primary_title(&self.message));
        if let Some((source, span)) = self.place {
            let (text, start) = (source.text(), span.start as usize);
            let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
            let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
            let marked = start - line_start..line_end.min(span.end as usize) - line_start;
            let snippet = Snippet::source(&text[line_start..line_end])
                .line_start(source.position(span.start).line as usize)
                .path(printable(source.name()));
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked)));
        }
        let group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        // With standard error closed, there is nobody left to tell.
        _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[group]));
    }
}

pub fn note(message: &str) {
    Diagnostic { level: Level::NOTE, ..Diagnostic::error(message) }.show();
}
