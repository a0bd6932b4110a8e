//! The source, line by line, with its marks and its dead code.

use std::cmp::Reverse;
use std::io::{self, Write};

use monadic_aam::Program;
use monadic_aam::datum::{FileId, Span};

use super::marks::{Marks, anchor};
use crate::escape::{html, visible};

/// A browser lays out only the chunks that are in view.
const CHUNK: usize = 200;

pub fn write(out: &mut dyn Write, program: &Program, marks: &Marks) -> io::Result<()> {
    for (file, source) in (0..).map(FileId).zip(program.sources()) {
        if program.sources().len() > 1 {
            writeln!(out, "<h2>{}</h2>", super::text(source.name()))?;
        }
        let text = source.text();
        let listing = Listing { file, text, marks, dead: dead_bytes(marks, file, text.len()) };
        let lines: Vec<&str> = text.split_terminator('\n').collect();
        let (mut number, mut start) = (0, 0);
        for chunk in lines.chunks(CHUNK) {
            writeln!(out, "<div class=\"chunk\" style=\"--lines:{}\">", chunk.len())?;
            for line in chunk {
                number += 1;
                write!(out, "<div data-line=\"{number}\">")?;
                listing.line(out, start, start + line.len())?;
                writeln!(out, "</div>")?;
                start += line.len() + 1;
            }
            writeln!(out, "</div>")?;
        }
    }
    Ok(())
}

/// For each byte, whether the innermost procedure or call around it never runs.
fn dead_bytes(marks: &Marks, file: FileId, length: usize) -> Vec<bool> {
    let mut regions: Vec<_> = marks.live.iter().filter(|(span, _)| span.file == file).collect();
    regions.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
    let (mut regions, mut around) = (regions.into_iter().peekable(), Vec::<(&Span, &bool)>::new());
    let is_dead = |at| {
        around.extend(std::iter::from_fn(|| regions.next_if(|(span, _)| span.start <= at)));
        while around.pop_if(|(span, _)| span.end <= at).is_some() {}
        around.last().is_some_and(|(_, live)| !**live)
    };
    (0..length as u32).map(is_dead).collect()
}

struct Listing<'a> {
    file: FileId,
    text: &'a str,
    marks: &'a Marks<'a>,
    dead: Vec<bool>,
}

impl Listing<'_> {
    fn line(&self, out: &mut dyn Write, mut at: usize, end: usize) -> io::Result<()> {
        let on_line = (self.file, at as u32)..(self.file, end as u32);
        let mut marks = self.marks.at.range(on_line).peekable();
        while let Some((&(file, start), mark)) = marks.next() {
            self.plain(out, at, start as usize)?;
            at = marks.peek().map_or(mark.end, |((_, next), _)| mark.end.min(*next)) as usize;
            let dead = self.dead[start as usize].then_some("dead");
            let classes: Vec<&str> = mark.classes.iter().copied().chain(dead).collect();
            let facts: Vec<String> = mark.facts.iter().map(ToString::to_string).collect();
            write!(
                out,
                "<span id=\"{}\" class=\"{}\" data-facts=\"{}\" tabindex=\"-1\">{}</span>",
                anchor(Span { file, start, end: mark.end }),
                classes.join(" "),
                facts.join(" "),
                html(&visible(&self.text[start as usize..at])),
            )?;
        }
        self.plain(out, at, end)
    }

    fn plain(&self, out: &mut dyn Write, mut at: usize, end: usize) -> io::Result<()> {
        for run in self.dead[at..end].chunk_by(|a, b| a == b) {
            let text = html(&visible(&self.text[at..at + run.len()]));
            at += run.len();
            if run[0] && !text.trim().is_empty() {
                write!(out, "<span class=\"dead\">{text}</span>")?;
            } else {
                out.write_all(text.as_bytes())?;
            }
        }
        Ok(())
    }
}
