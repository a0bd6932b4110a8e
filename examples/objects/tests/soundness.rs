//! Each analysis of a random program covers a real run of it.

use monadic_aam::domain::{Interval, Numeric};
use monadic_aam::testkit::{Covers, Kit};
use monadic_aam::{Label, Lattice, Split, Stopped, StoreChoice};
use proptest::collection::vec;
use proptest::prelude::{Just, prop_oneof};

use super::{all_choices, generate};
use crate::analysis::{self, intervals, load, with_parity};
use crate::report::Report;
use crate::value::Value;

/// The answer to one question, in a form that does not depend on the stack.
struct Fact {
    question: String,
    /// The numbers, as an interval, and the strings and truth values.
    data: Value<Interval>,
    /// Addresses differ between stacks, so closures and objects are compared only by kind.
    kinds: u64,
}

impl Fact {
    fn of_value<N: Numeric>(question: String, value: &Value<N>) -> Fact {
        let data = Value {
            number: value.number.hull(),
            text: value.text.clone(),
            truth: value.truth,
            ..Value::default()
        };
        Fact { question, data, kinds: value.kinds() }
    }

    /// Something that happens is a set with one member, and something that does not is the empty set.
    fn of_event(question: String, happens: bool) -> Fact {
        let value: Value<Interval> = if happens { Value::nil() } else { Value::default() };
        Fact::of_value(question, &value)
    }

    fn covers(&self, other: &Fact) -> bool {
        other.data.leq(&self.data) && other.kinds & !self.kinds == 0
    }
}

/// Any two reports on one program answer the same questions, in the same order.
struct Facts(Vec<Fact>);

impl Facts {
    fn of<N: Numeric>(report: Report<N>) -> Facts {
        let solution = &report.solution;
        let scopes = report.program.syntax.scopes();
        let mut facts = Vec::new();
        for label in (0..scopes.labels() as u32).map(Label) {
            let question = format!("the value of {label:?}, {}", report.name(label));
            facts.push(Fact::of_value(question, solution.value(label)));
            facts.push(Fact::of_event(format!("reaching {label:?}"), solution.is_reachable(label)));
            let is_stuck = solution.stuck().any(|code| code == label);
            facts.push(Fact::of_event(format!("stuck at {label:?}"), is_stuck));
            for &variable in scopes.free(label) {
                let question = format!("{} at {label:?}", report.name(variable));
                facts.push(Fact::of_value(question, solution.value_at(label, variable)));
            }
        }
        Facts(facts)
    }
}

impl Covers for Facts {
    fn uncovered(&self, other: &Self) -> Option<String> {
        let mut pairs = self.0.iter().zip(&other.0);
        let (ours, theirs) = pairs.find(|(ours, theirs)| !ours.covers(theirs))?;
        Some(format!("{}: {} is not in {}", ours.question, theirs.data, ours.data))
    }
}

#[test]
fn it_is_sound_on_every_stack() {
    let inputs = vec(prop_oneof![3 => 0..3i64, 1 => Just(i64::MAX)], 0..8);
    let choices = all_choices();
    let outcome = Kit::new().cases(40).soundness((generate::program(), inputs), |case, trial| {
        let (text, input) = case;
        let program = load(text).unwrap();
        // What a run has done before it is stopped is real too.
        let (_limit, run) =
            Stopped::split(analysis::run::<Interval>(&program, input.clone(), 2000));
        let run = Facts::of(run);
        for &choice in &choices {
            let max_steps = if choice.store == StoreChoice::Path { 400 } else { 5000 };
            trial.covers(choice, intervals(&program, choice, max_steps).map(Facts::of), &run);
        }
        trial.covers("with parity", with_parity(&program).map(Facts::of), &run);
    });
    outcome.unwrap();
}
