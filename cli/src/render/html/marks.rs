//! What the page knows at each place of the source.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;
use monadic_aam::datum::{FileId, Span};
use monadic_aam::{CallGraph, Finding, Possible, Program};
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::advice::Adviser;
use crate::escape::printable;
use crate::location::{Place, text_of};
use crate::render::Analysis;

/// The id of the mark at the start of a span.
pub fn anchor(span: Span) -> String {
    format!("at{}-{}", span.file.0, span.start)
}

pub fn certainty(error: &Finding) -> &'static str {
    if error.certain { "certain" } else { "possible" }
}

/// The span of a use's name. That of an assignment is of the whole `(set! name value)`.
fn name_in(program: &Program, span: Span) -> Span {
    let Some(rest) = text_of(program, span).strip_prefix("(set!") else { return span };
    let rest = rest.trim_start();
    let start = span.end - rest.len() as u32;
    Span { start, end: start + rest.find(is_delimiter).unwrap_or(0) as u32, ..span }
}

fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "()[]\";'`,".contains(c)
}

/// A token of the source that has facts to show.
#[derive(Default)]
pub struct Mark {
    pub end: u32,
    pub classes: IndexSet<&'static str>,
    pub facts: IndexSet<usize>,
}

/// A line of a fact, and the anchor that it links to.
type Item = (String, Option<String>);

/// What the script reads. Many variables hold the same values, so each thing is written once.
#[derive(Default)]
pub struct Tables {
    items: IndexSet<Item>,
    lists: IndexSet<Vec<usize>>,
    /// A title, and a list.
    facts: IndexSet<(String, usize)>,
}

impl Serialize for Tables {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("items", &Vec::from_iter(&self.items))?;
        map.serialize_entry("lists", &Vec::from_iter(&self.lists))?;
        map.serialize_entry("facts", &Vec::from_iter(&self.facts))?;
        map.end()
    }
}

pub struct Marks<'p> {
    program: &'p Program,
    pub at: BTreeMap<(FileId, u32), Mark>,
    /// The procedures and calls, and whether each can run. Where they nest, the innermost decides.
    pub live: BTreeMap<Span, bool>,
    pub tables: Tables,
}

impl<'p> Marks<'p> {
    pub fn new(analysis: &Analysis<'p>, graph: &CallGraph, errors: &[Finding]) -> Self {
        let (at, live, tables) = Default::default();
        let mut marks = Marks { program: analysis.report.program(), at, live, tables };
        marks.errors(analysis, errors);
        marks.procedures(graph);
        marks.calls(analysis);
        marks.variables(analysis);
        marks
    }

    fn errors(&mut self, analysis: &Analysis, errors: &[Finding]) {
        let adviser = Adviser::new(self.program);
        for (error, causes) in errors.iter().zip(analysis.report.causes(errors)) {
            let mut items = Vec::new();
            for cause in causes {
                self.mark(cause.span);
                items.push(self.link(&cause.message, cause.span));
            }
            items.extend(adviser.on(error.fault, &error.message, error.span).map(|it| (it, None)));
            let title = if error.certain { "Certain error" } else { "Possible error" };
            let fact = self.fact(format!("{title}: {}", error.message), items);
            self.add(error.span, certainty(error), fact);
            self.live.insert(error.span, true);
        }
    }

    fn procedures(&mut self, graph: &CallGraph) {
        let name = |index: usize| graph.procedures[index].name.map_or("lambda", |it| it.as_str());
        let mut callers = vec![Vec::new(); graph.procedures.len()];
        for edge in &graph.edges {
            let through = edge.through.map(|it| format!(", through {it}")).unwrap_or_default();
            callers[edge.callee].push(match edge.caller {
                Some(it) => self.link(&format!("{}{through}", name(it)), graph.procedures[it].span),
                None => (format!("the top level{through}"), None),
            });
        }
        for (index, (procedure, callers)) in graph.procedures.iter().zip(callers).enumerate() {
            let says = if callers.is_empty() { "is never called" } else { "is called from" };
            let fact = self.fact(format!("{} {says}", name(index)), callers);
            self.add(procedure.span, "procedure", fact);
            *self.live.entry(procedure.span).or_default() |= procedure.reachable;
        }
    }

    fn calls(&mut self, analysis: &Analysis) {
        for call in analysis.report.calls() {
            let is_made = !call.callees.is_empty();
            let title = if is_made { "This calls" } else { "This never calls anything" };
            let fact = self.fact(title.to_owned(), self.values(&call.callees));
            self.add(call.span, "call", fact);
            *self.live.entry(call.span).or_default() |= is_made;
        }
    }

    fn variables(&mut self, analysis: &Analysis) {
        let mut facts = HashMap::new();
        for variable in analysis.report.variables() {
            let says = if variable.values.is_empty() { "never holds a value" } else { "can hold" };
            let fact =
                self.fact(format!("{} {says}", variable.name), self.values(&variable.values));
            self.add(variable.span, "variable", fact);
            facts.insert(variable.span, fact);
        }
        for &(label, span) in self.program.references() {
            let (variable, span) = (self.program.variable(label), name_in(self.program, span));
            // An operator is part of its call's mark, and code that a macro made has no text.
            let before = self.at.range(..(span.file, span.start)).next_back();
            let is_operator =
                before.is_some_and(|(at, it)| at.0 == span.file && it.end > span.start);
            let is_written = text_of(self.program, span).trim_matches('|').to_lowercase()
                == variable.name.as_str().to_lowercase();
            if let Some(&fact) = variable.spans.first().and_then(|span| facts.get(span))
                && is_written
                && !is_operator
            {
                self.add(span, "variable", fact);
            }
        }
    }

    fn values(&self, all: &[Possible]) -> Vec<Item> {
        let item = |value: &Possible| match value.span {
            Some(span) => self.link(value.name.unwrap_or("lambda"), span),
            None => (value.to_string(), None),
        };
        all.iter().map(item).collect()
    }

    fn link(&self, text: &str, to: Span) -> Item {
        (format!("{text} ({})", Place::of(self.program, to)), Some(anchor(to)))
    }

    fn fact(&mut self, title: String, items: Vec<Item>) -> usize {
        let Tables { items: known, lists, facts } = &mut self.tables;
        let list = items.into_iter().map(|(text, to)| known.insert_full((printable(&text), to)).0);
        facts.insert_full((printable(&title), lists.insert_full(list.collect()).0)).0
    }

    fn add(&mut self, span: Span, class: &'static str, fact: usize) {
        let mark = self.mark(span);
        mark.classes.insert(class);
        mark.facts.insert(fact);
    }

    /// A list is marked at its bracket and the name after that, and anything else as a whole.
    fn mark(&mut self, span: Span) -> &mut Mark {
        let text = text_of(self.program, span);
        let length = match text.strip_prefix(['(', '[']) {
            Some(inside) => 1 + inside.find(is_delimiter).unwrap_or(inside.len()),
            None => text.find('\n').unwrap_or(text.len()),
        };
        let end = span.start + length as u32;
        self.at.entry((span.file, span.start)).or_insert(Mark { end, ..Mark::default() })
    }
}
