//! The search backwards from a use of a value, shortest paths and nearest sources first.

use std::collections::VecDeque;

use aam_analyses::Label;
use aam_cps::Atom;
use aam_datum::{Datum, DatumId, Span};
use aam_primitives::{Kinds, Literal, Value};
use rustc_hash::FxHashSet;

use super::Cause;
use super::flows::{Flows, Operands, Source};
use super::path::{Path, Step};
use crate::{Numbers, Report};

/// The most causes that a search finds.
const MOST_CAUSES: usize = 3;
/// How much more work it does for further causes, once it has one.
const EXTRA_WORK: usize = 500;
/// The most steps between a value and the part of it that is sought.
const LONGEST_PATH: usize = 10;

/// The procedure whose result is being followed, and the site that called it.
type Within = Option<(Label, Label)>;

pub struct Walk<'a, 'p, D: Numbers> {
    pub report: &'a Report<'p, D>,
    flows: &'a Flows<'p>,
    /// Whether the search leaves a procedure only by the call through which it came in.
    matches_calls: bool,
    /// Whether it keeps out of fields, and of variables that get values in several places.
    is_direct: bool,
    within: Within,
    /// By the length of the path.
    pending: [VecDeque<(Label, Path, Within)>; LONGEST_PATH + 1],
    seen: FxHashSet<(Label, Path, Within)>,
    /// How many more sources the search may look at.
    work: usize,
    causes: Vec<Cause>,
}

impl<'a, 'p, D: Numbers> Walk<'a, 'p, D> {
    pub fn new(
        report: &'a Report<'p, D>,
        flows: &'a Flows<'p>,
        matches_calls: bool,
        work: usize,
    ) -> Self {
        let (within, pending, seen, causes) = Default::default();
        Walk { report, flows, matches_calls, is_direct: false, within, pending, seen, work, causes }
    }

    pub fn only_directly(self) -> Self {
        Walk { is_direct: true, ..self }
    }

    pub fn finish(mut self) -> Vec<Cause> {
        let flows = self.flows;
        while let Some((label, path, within)) =
            self.pending.iter_mut().find_map(VecDeque::pop_front)
        {
            for &source in flows.sources.get(&label).into_iter().flatten() {
                if !self.goes_on() {
                    return self.causes;
                }
                self.within = within;
                self.source(source, &path);
            }
            self.within = None;
            self.writes(label, &path);
        }
        self.causes
    }

    fn goes_on(&mut self) -> bool {
        self.work = self.work.saturating_sub(1);
        self.work > 0 && self.causes.len() < MOST_CAUSES
    }

    fn source(&mut self, source: Source, path: &Path) {
        match source {
            Source::Atom(atom) => self.atom(atom, path),
            Source::Quote(datum) => self.datum(datum, path),
            Source::Prim(prim, operands) => self.primitive(prim, operands, path),
            Source::Operand(procedure, index, operands) => {
                if self.leave(procedure, operands.site) {
                    self.operand(operands, index, path);
                }
            }
            Source::Rest(procedure, from, operands) => {
                if self.leave(procedure, operands.site) {
                    self.list(operands, from, path, "this call");
                }
            }
            Source::Result { procedure, site } => {
                self.within = self.matches_calls.then_some((procedure, site));
                self.visit(procedure, path.clone());
            }
            Source::Thrown(continuation) => self.visit(continuation, path.clone()),
        }
    }

    fn leave(&mut self, procedure: Label, site: Label) -> bool {
        let entry = self.within.take_if(|&mut (entered, _)| entered == procedure);
        entry.is_none_or(|(_, from)| from == site)
    }

    fn visit(&mut self, label: Label, path: Path) {
        let is_merged =
            || self.flows.assigned.contains(&label) && self.flows.sources[&label].len() > 1;
        if self.is_direct && (path.len() > 0 || is_merged()) {
            return;
        }
        let query = (label, path, self.within);
        if let Some(queue) = self.pending.get_mut(query.1.len())
            && self.seen.insert(query.clone())
        {
            queue.push_back(query);
        }
    }

    /// Follows the assignments to the field that the path starts with, in a variable's objects.
    fn writes(&mut self, variable: Label, path: &Path) {
        let (flows, report) = (self.flows, self.report);
        let Some(step) = path.first().filter(|_| !flows.writes.is_empty()) else { return };
        let (field, rest) = path.after_cdr().map_or((step, path.rest()), |rest| (Step::Cdr, rest));
        for object in report.value(variable).objects.iter() {
            for &(value, steps) in flows.writes.get(&(object, field)).into_iter().flatten() {
                if self.goes_on() {
                    self.atom(value, &rest.behind(steps));
                }
            }
        }
    }

    pub fn atom(&mut self, atom: Atom, path: &Path) {
        if path.first() == Some(Step::Cdrs) {
            self.atom(atom, &path.rest());
        }
        let program = self.report.program();
        match atom {
            Atom::Lit(id) => {
                let kind = Value::from(&program.literals()[id.0 as usize]).kind();
                self.written(program.literal_span(id), kind, path);
            }
            Atom::Lam(lambda) => self.written(program.lambda(lambda).span, Kinds::PROCEDURE, path),
            Atom::Var(x, narrowed) => {
                let kinds = self.report.value(x).kinds & narrowed;
                match path.first() {
                    Some(step) if kinds.meets(step.start()) => self.visit(x, path.clone()),
                    None if kinds.meets(path.kinds) => {
                        self.visit(x, Path::whole(kinds & path.kinds))
                    }
                    _ => {}
                }
            }
        }
    }

    pub fn operand(&mut self, operands: Operands, index: usize, path: &Path) {
        match (operands.first.get(index), operands.spread) {
            (Some(&atom), _) => self.atom(atom, path),
            (None, Some(list)) => {
                let skipped = vec![Step::Cdr; index - operands.first.len()];
                self.atom(list, &path.behind(&[Step::Car]).behind(&skipped));
            }
            (None, None) => {}
        }
    }

    /// Follows every operand from an index on.
    pub fn operands(&mut self, operands: Operands, from: usize, path: &Path) {
        operands.first.iter().skip(from).for_each(|&atom| self.atom(atom, path));
        if let Some(list) = operands.spread {
            self.atom(list, &path.behind(Step::elements(Kinds::LIST)));
        }
    }

    fn datum(&mut self, root: DatumId, path: &Path) {
        let data = self.report.program().data();
        // A place in a list is the list and the number of pairs that have been passed.
        let mut pending = VecDeque::from([(root, 0, path.clone())]);
        while let Some((id, passed, path)) = pending.pop_front().filter(|_| self.goes_on()) {
            let span = data.span(id);
            match (&data[id], path.first()) {
                (Datum::List(items, Some(tail)), _) if passed == items.len() => {
                    pending.push_back((*tail, 0, path));
                }
                (datum, Some(Step::Cdr | Step::Cdrs)) => {
                    if path.first() == Some(Step::Cdrs) {
                        pending.push_back((id, passed, path.rest()));
                    }
                    if matches!(datum, Datum::List(items, _) if passed < items.len()) {
                        pending.extend(path.after_cdr().map(|rest| (id, passed + 1, rest)));
                    }
                }
                (Datum::List(items, _), Some(Step::Car)) => {
                    pending.extend(items.get(passed).map(|&item| (item, 0, path.rest())));
                }
                (Datum::Vector(items), Some(Step::Item)) => {
                    pending
                        .extend(items.iter().take(self.work).map(|&item| (item, 0, path.rest())));
                }
                (Datum::List(items, _), None) if passed < items.len() => {
                    self.written(Some(span), Kinds::PAIR, &path);
                }
                (Datum::List(..), None) if passed > 0 => {
                    self.found(span, Kinds::NULL, &path, |what| format!("{what} ends this list"));
                }
                (datum, _) => {
                    let kind = Literal::of(datum).map(|literal| Value::from(&literal).kind());
                    self.written(Some(span), kind.unwrap_or(Kinds::VECTOR), &path);
                }
            }
        }
    }

    fn written(&mut self, span: Option<Span>, kind: Kinds, path: &Path) {
        if let Some(span) = span {
            self.found(span, kind, path, |what| format!("{what} comes from here"));
        }
    }

    /// A value of these kinds is made at a place. It is a cause if it is the value sought.
    pub fn found(
        &mut self,
        span: Span,
        made: Kinds,
        path: &Path,
        say: impl FnOnce(String) -> String,
    ) {
        let is_new = self.causes.iter().all(|cause| cause.span != span);
        if path.len() == 0 && made.meets(path.kinds) && is_new && self.causes.len() < MOST_CAUSES {
            let message = say((made & path.kinds).describe(self.report.program().records()));
            self.causes.push(Cause { span, message });
            self.work = self.work.min(EXTRA_WORK);
        }
    }
}
