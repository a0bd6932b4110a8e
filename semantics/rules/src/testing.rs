//! Tests of a file: its examples, and its analyses against its interpreter.

use std::ops::Range;

use aam_analyses::prelude::*;
use aam_analyses::search::StateId;
use aam_analyses::{ContextChoice, StoreChoice, ValuesChoice, budget};
use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::ending::EndingKind;
use crate::error::{Error, Result, counted};
use crate::example::{Example, Expectation};
use crate::generate::Generator;
use crate::integers::Precision;
use crate::load::Rules;
use crate::program::{Program, Run, run};

/// An example's run may take so many steps; one that `diverges` must take at least so many.
const MAX_STEPS: u64 = 10_000_000;
const ENDLESS: u64 = 100_000;

/// So many first steps of a run are looked for in the graph of an analysis. A generated program takes
/// no more, and has these limits too.
const FOLLOWED: usize = 1000;
const GENERATED_STATES: usize = 2000;
const GENERATED_CALLS: u32 = 20_000;

/// What [`Rules::test`] has found. Its places are in the text of the rules.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tested {
    /// Each example's name, and why it has failed, if it has.
    pub examples: Vec<(String, Option<Error>)>,
    /// The rules that no example's run has used, each with the place of its name.
    pub unused: Vec<(String, Range<usize>)>,
    /// How many programs were generated.
    pub programs: usize,
    /// How many analyses of those were held against a run.
    pub compared: usize,
    /// How many more were too large to finish.
    pub passed_over: usize,
    /// A generated program whose run an analysis does not cover: its text, the analysis, and the gap.
    pub unsound: Option<(String, Choice, String)>,
    /// Why no analysis was tried, if the rules have none.
    pub unbounded: Option<Error>,
}

impl Tested {
    /// Whether every example has passed, and every analysis has covered its run.
    pub fn holds(&self) -> bool {
        self.unsound.is_none() && self.examples.iter().all(|(_, failure)| failure.is_none())
    }
}

/// A run, with the rules of its first steps and the rules that it used.
struct Observed {
    run: Run,
    limit: Option<Limit>,
    history: Vec<u16>,
    used: Vec<bool>,
}

impl Observed {
    fn new(program: &Program, runner: Runner, steps: u64, fuel: Option<u32>) -> Self {
        let (mut stepper, start) = program.stepper(Precision::Exact);
        stepper.log.history = Vec::with_capacity(FOLLOWED);
        stepper.fuel = fuel.unwrap_or(stepper.fuel);
        let interpreter = runner.stack().policy(Fresh).max_steps(steps + 1);
        let (limit, run) = Stopped::split(run(&mut stepper, start, interpreter));
        Observed { run, limit, history: stepper.log.history, used: stepper.log.used }
    }

    fn outcome(&self) -> String {
        match (&self.run.ending, &self.run.problem, self.limit) {
            (Some(ending), ..) => match ending.misses.first() {
                Some(miss) => format!(
                    "the run is {ending}, since in the rule `{}`, {}",
                    miss.rule, miss.reason
                ),
                None => format!("the run gives {ending}"),
            },
            (_, Some(problem), _) => problem.to_string(),
            (.., limit) => format!("the run {}", limit.unwrap_or(Limit::GaveUp)),
        }
    }

    /// What the run does that a finished analysis lacks. Its steps must be a path of the graph, to an
    /// ending that covers its own.
    fn gap(&self, analysis: &Analysis) -> Option<String> {
        let graph = &analysis.graph;
        let after = |states: &[StateId], rule: Option<u16>| {
            let edges = states.iter().flat_map(|&state| graph.successors(state));
            let edges = edges.filter(|&&edge| analysis.step_of(edge).map(|it| it.0) == rule);
            Vec::from_iter(edges.map(|edge| edge.to).collect::<FxHashSet<_>>())
        };
        let mut states = after(&Vec::from_iter(graph.first()), None);
        for (step, &rule) in (1..).zip(&self.history) {
            states = after(&states, Some(rule));
            if states.is_empty() {
                return Some(format!("the analysis lacks step {step} of the run"));
            }
        }
        let ending = self.run.ending.as_ref()?;
        let is_followed = self.history.len() as u64 == self.run.steps;
        let last = if is_followed {
            [after(&states, None), states].concat()
        } else {
            graph.states().collect()
        };
        let mut endings = last.iter().filter_map(|&state| graph[state].ending.as_ref());
        let is_covered = endings.any(|it| it.kind == ending.kind && it.value.covers(&ending.value));
        (!is_covered).then(|| format!("the analysis lacks the run's {ending}"))
    }

    /// How the run differs from what is expected of it.
    fn differs(&self, expectation: &Expectation) -> Option<String> {
        let Run { ending, steps, events, .. } = &self.run;
        match expectation {
            Expectation::Ends(kind, value) => {
                let ending = ending.as_ref().filter(|it| it.kind == *kind);
                let is_met = ending.is_some_and(|it| value.iter().all(|value| it.value.is(value)));
                (!is_met).then(|| self.outcome())
            }
            Expectation::Diverges => {
                (!matches!(self.limit, Some(Limit::Steps(_)))).then(|| self.outcome())
            }
            Expectation::Steps(wanted) => (steps != wanted)
                .then(|| format!("the run takes {}", counted(*steps as usize, "step"))),
            Expectation::Events(wanted) => {
                let is_met =
                    events.len() == wanted.len() && events.iter().zip(wanted).all(|(a, b)| a.is(b));
                let shown: String =
                    events.iter().take(20).map(|event| format!(" {event}")).collect();
                (!is_met).then(|| {
                    format!(
                        "the run has (events{shown}{})",
                        if events.len() > 20 { " …" } else { "" }
                    )
                })
            }
            Expectation::Verified => None,
        }
    }
}

impl Rules {
    /// Runs and analyses each example, and then so many programs that the seed generates from the
    /// grammar. `runner` gives the limits of each run and each analysis.
    ///
    /// An example gets the analysis `choice`. A generated program gets that one, and another at random.
    pub fn test<'a>(
        &self,
        choice: Choice,
        programs: usize,
        seed: u64,
        runner: &dyn Fn() -> Runner<'a>,
    ) -> Tested {
        let rules = &self.definition.rules;
        let mut used = vec![false; rules.len()];
        let examples = self
            .examples
            .iter()
            .map(|it| (it.name.clone(), self.try_example(it, choice, &mut used, runner).err()));
        let mut tested = Tested { examples: examples.collect(), ..Tested::default() };
        let unused = rules.iter().zip(used).filter(|(_, used)| !used);
        tested.unused = unused.map(|(rule, _)| (rule.name.clone(), rule.span.range())).collect();
        tested.unbounded = self.definition.grammar.unbounded.clone();
        if tested.unbounded.is_none() {
            tested.unsound = self.try_generated(&mut tested, choice, programs, seed, runner).err();
        }
        tested
    }

    fn try_example<'a>(
        &self,
        example: &Example,
        choice: Choice,
        used: &mut [bool],
        runner: &dyn Fn() -> Runner<'a>,
    ) -> Result<()> {
        let program = Program::new(&self.definition, &example.program)?;
        let find = |is: fn(&Expectation) -> bool| example.expectations.iter().find(|it| is(&it.1));
        let steps = if find(|it| matches!(it, Expectation::Diverges)).is_some() {
            ENDLESS
        } else {
            MAX_STEPS
        };
        let observed = Observed::new(&program, runner(), steps, None);
        used.iter_mut().zip(&observed.used).for_each(|(all, own)| *all |= own);
        for (span, expectation) in &example.expectations {
            if let Some(message) = observed.differs(expectation) {
                let is_limit = observed.limit.is_some_and(|it| !matches!(it, Limit::Steps(_)));
                return Err(Error { is_limit, ..span.error(message) });
            }
        }
        let verified = find(|it| matches!(it, Expectation::Verified)).map(|it| it.0);
        let analyzer = match program.analyzer(choice) {
            Err(_) if verified.is_none() => return Ok(()),
            analyzer => analyzer?,
        };
        let analysis = analyzer.analyze(runner()).map_err(|stopped| {
            let message = format!("the analysis {stopped}");
            stopped.incomplete().problem.unwrap_or(example.span.error(message).at_limit())
        })?;
        let fault = analysis.findings.iter().find(|it| it.ending.kind != EndingKind::Result);
        match (observed.gap(&analysis), verified.zip(fault)) {
            (Some(gap), _) => Err(example.span.error(gap)),
            (_, Some((span, fault))) => {
                Err(span.error(format!("the analysis finds {}", fault.ending)))
            }
            _ => Ok(()),
        }
    }

    fn try_generated<'a>(
        &self,
        tested: &mut Tested,
        choice: Choice,
        programs: usize,
        seed: u64,
        runner: &dyn Fn() -> Runner<'a>,
    ) -> Result<(), (String, Choice, String)> {
        let examples = self.examples.iter().map(|example| &example.program);
        let mut generator =
            Generator::new(&self.definition.grammar, self.definition.programs, examples, seed);
        for index in 0..programs {
            // After an interrupt, or past a limit around the whole test, nothing more would finish.
            if budget::charge(0).is_err() {
                break;
            }
            // Small programs come first, so that a failure is shown on one.
            let Some(text) = generator.program((5 + 50 * index / programs) as u32) else {
                continue;
            };
            let Ok(program) = self.program(&text) else { continue };
            tested.programs += 1;
            let observed =
                Observed::new(&program, runner(), FOLLOWED as u64, Some(GENERATED_CALLS));
            for choice in [choice, any_choice(&mut generator.rng)] {
                let Ok(mut analyzer) = program.analyzer(choice) else { continue };
                analyzer.fuel = GENERATED_CALLS;
                let runner =
                    runner().max_states(GENERATED_STATES).max_steps(4 * GENERATED_STATES as u64);
                let gap = match analyzer.analyze(runner) {
                    Ok(analysis) => observed.gap(&analysis),
                    Err(stopped) if matches!(stopped.limit(), Limit::Mistake(_)) => {
                        Some(stopped.to_string())
                    }
                    Err(_) => {
                        tested.passed_over += 1;
                        continue;
                    }
                };
                tested.compared += 1;
                gap.map_or(Ok(()), |gap| Err((text.clone(), choice, gap)))?;
            }
        }
        Ok(())
    }
}

fn any_choice(rng: &mut fastrand::Rng) -> Choice {
    let mut choice = Choice::default();
    choice.context = ContextChoice::KCfa(rng.usize(..3) / 2);
    choice.store = [StoreChoice::Shared, StoreChoice::Flow, StoreChoice::Path][rng.usize(..3)];
    choice.values =
        [ValuesChoice::Types, ValuesChoice::Signs, ValuesChoice::Constants][rng.usize(..3)];
    choice.gc = rng.u8(..4) > 0;
    choice.count = rng.u8(..4) > 0;
    choice
}
