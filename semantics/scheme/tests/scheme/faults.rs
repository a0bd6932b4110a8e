//! Faults planted in working programs: wherever a run then fails, the verdict has an error.

use std::ops::Range;

use monadic_aam::datum::{Data, Datum, DatumId, FileId, Source, read_all};
use monadic_aam::prelude::*;
use monadic_aam::primitives::Fault;
use monadic_aam::{Run, Verdict};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const PROGRAMS: [&str; 5] = [
    include_str!("../../../../examples/scheme/backtracking.scm"),
    include_str!("../../../../examples/scheme/bank.scm"),
    include_str!("../../../../examples/scheme/derivative.scm"),
    include_str!("../../../../examples/scheme/huffman.scm"),
    include_str!("../../../../examples/scheme/interpreter.scm"),
];

/// How many mutants of each program must fail in a run, for each kind of fault.
const FAILING: usize = 8;

const LITERALS: [&str; 6] = ["7", "\"text\"", "#\\c", "#f", "'word", "'()"];

/// A part of the text, and what takes its place.
type Edit = (Range<usize>, String);

/// A working program, as data.
struct Subject {
    data: Data,
    rng: TestRng,
}

impl Subject {
    fn read(text: &str) -> Subject {
        let mut data = Data::default();
        read_all(&Source::new("subject", text), FileId(0), false, &mut data).unwrap();
        Subject { data, rng: TestRng::deterministic_rng(RngAlgorithm::ChaCha) }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.next_u32() as usize % bound
    }

    fn any(&mut self) -> DatumId {
        DatumId(self.rng.next_u32() % self.data.len() as u32)
    }

    fn range(&self, id: DatumId) -> Range<usize> {
        self.data.span(id).start as usize..self.data.span(id).end as usize
    }

    /// Puts a name from nearby, which is often in scope, in place of another.
    fn swap_a_variable(&mut self) -> Option<Edit> {
        let id = self.any();
        let other = DatumId(id.0.checked_sub(self.below(16) as u32)?);
        let (Datum::Symbol(_), Datum::Symbol(name)) = (&self.data[id], &self.data[other]) else {
            return None;
        };
        Some((self.range(id), name.to_string()))
    }

    fn drop_an_argument(&mut self) -> Option<Edit> {
        let (call, index) = (self.any(), 1 + self.below(3));
        let Datum::List(items, None) = &self.data[call] else { return None };
        Some((self.range(*items.get(index)?), String::new()))
    }

    fn change_a_literal(&mut self) -> Option<Edit> {
        let (id, literal) = (self.any(), LITERALS[self.below(LITERALS.len())]);
        let is_literal = !matches!(self.data[id], Datum::Symbol(_) | Datum::List(..));
        is_literal.then(|| (self.range(id), literal.into()))
    }
}

/// Whether a run fails with a kind of error that reports list. If so, the verdict must have it.
fn is_caught(text: &str) -> bool {
    let Ok(program) = parse(text) else { return false };
    let run = Run::of(&program, World::captured("").0, Interpreter::new().max_steps(100_000));
    let (limit, run) = Stopped::split(run);
    assert!(!matches!(limit, Some(Limit::Mistake(_))), "{limit:?} in\n{text}");
    let Ending::Failure { fault, span, message, .. } = run.ending else {
        return false;
    };
    if !matches!(fault, Fault::Type | Fault::Arity | Fault::NotProcedure | Fault::Unbound) {
        return false;
    }
    let errors = Verdict::seek(&program, Runner::new).unwrap().errors;
    let flagged = errors.iter().any(|error| Some(error.span) == span && error.fault == fault);
    assert!(flagged, "not flagged: {message} at {span:?} in\n{text}");
    true
}

fn plant(fault: fn(&mut Subject) -> Option<Edit>) {
    for text in PROGRAMS {
        assert!(!is_caught(text), "this fails as it is:\n{text}");
        let mut subject = Subject::read(text);
        let mutants = (0..100_000)
            .filter_map(|_| fault(&mut subject))
            .map(|(range, new)| format!("{} {new} {}", &text[..range.start], &text[range.end..]));
        let caught = mutants.take(50 * FAILING).filter(|mutant| is_caught(mutant));
        assert_eq!(caught.take(FAILING).count(), FAILING, "too few mutants fail:\n{text}");
    }
}

#[test]
fn a_swapped_variable_is_found() {
    plant(Subject::swap_a_variable);
}

#[test]
fn a_dropped_argument_is_found() {
    plant(Subject::drop_an_argument);
}

#[test]
fn a_literal_of_another_type_is_found() {
    plant(Subject::change_a_literal);
}
