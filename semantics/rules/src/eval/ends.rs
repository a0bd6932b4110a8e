//! The first state of a run, and its last.

use super::{EvalResult, Evaluator, Fail, Frame, Oracle};
use crate::ending::{Ending, EndingKind, Miss};
use crate::error::Span;
use crate::term::{Place, Term};

/// The most rules that explain a stuck state.
const MAX_MISSES: usize = 3;

impl Evaluator<'_> {
    /// The first state, or the reason that there is none.
    #[cold]
    pub fn start(&mut self, program: &Term) -> EvalResult<Result<Term, Ending>> {
        self.scratch.rule = self.definition.rules.len() as u16;
        self.scratch.is_explaining = true;
        let tried = self.try_clause(&self.definition.start, program);
        self.scratch.is_explaining = false;
        match tried {
            Ok(Some((term, _))) => self.force(term).map(Ok),
            Ok(None) | Err(Fail::Stuck) => {
                let misses = Vec::from_iter(self.miss("start"));
                Ok(Err(Ending {
                    kind: EndingKind::Stuck,
                    value: self.brief(program),
                    place: None,
                    misses,
                }))
            }
            Err(other) => Err(other),
        }
    }

    fn miss(&mut self, rule: &str) -> Option<Miss> {
        let (span, reason) = self.scratch.why.take()?;
        Some(Miss { rule: rule.to_owned(), reason, span: span.range() })
    }

    /// How the run ends at a state to which no rule applies.
    #[cold]
    pub fn halt(&mut self, term: &Term) -> EvalResult<Ending> {
        self.scratch.rule = self.definition.rules.len() as u16;
        for halt in &self.definition.halts {
            match self.try_clause(&halt.clause, term) {
                Ok(None) | Err(Fail::Stuck) => {}
                Err(other) => return Err(other),
                Ok(Some((result, place))) => {
                    let result = self.force(result)?;
                    let kind = if halt.is_error { EndingKind::Error } else { EndingKind::Result };
                    let place = self.code.span(place).filter(|_| halt.is_error).map(Span::range);
                    return Ok(Ending {
                        kind,
                        value: self.full(&result),
                        place,
                        misses: Vec::new(),
                    });
                }
            }
        }
        let value = self.brief(term);
        let (place, misses) = self.nearest_rules(term);
        let place = self.code.span(place).map(Span::range);
        Ok(Ending { kind: EndingKind::Stuck, value, place, misses })
    }

    /// Tries the rules again, to see how far each gets. The guesses of this world still stand.
    fn nearest_rules(&mut self, term: &Term) -> (Place, Vec<Miss>) {
        let (definition, mut found) = (self.definition, Vec::new());
        let oracle = std::mem::replace(&mut self.scratch.oracle, Oracle::new(true));
        self.scratch.is_explaining = true;
        for &rule in term.head().iter().flat_map(|head| &definition.candidates[head.index()].rules)
        {
            let (rule, mut frame) =
                (&definition.rules[usize::from(rule)], self.scratch.begin_rule());
            let is_matched = self.matches(&mut frame, &rule.clause.patterns[0], term) == Ok(true);
            if !is_matched || !matches!(self.conclude(&mut frame, &rule.clause), Ok(Some(_))) {
                found.extend(
                    self.miss(&rule.name)
                        .map(|miss| ((is_matched, frame.progress), frame.at(), miss)),
                );
            }
        }
        self.undo(0);
        self.scratch.is_explaining = false;
        self.scratch.oracle = oracle;
        let nearest = found.iter().map(|it| it.0).max();
        found.retain(|it| Some(it.0) == nearest);
        let place = found.iter().fold(Place::NONE, |place, it| place.or(it.1));
        (
            place.or(self.first_place(term)),
            found.into_iter().take(MAX_MISSES).map(|it| it.2).collect(),
        )
    }

    /// The first node of the program that a state or one of its fields is, or was built at.
    fn first_place(&self, term: &Term) -> Place {
        let mut frame = Frame::default();
        [term].into_iter().chain(self.code.fields(term)).for_each(|term| frame.meet(term));
        frame.at()
    }
}
