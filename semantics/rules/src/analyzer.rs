//! The analyses of a program.

use std::time::Instant;

use aam_analyses::prelude::*;
use aam_analyses::search::{Edge, FormulaError, Graph, Models, Viewed};
use aam_analyses::{ContextChoice, Problem, Solves, Stats, TermMachine};

use crate::analysis::{Analysis, Vertex};
use crate::ending::{EndingKind, Step};
use crate::error::{Error, Result};
use crate::eval::{Evaluator, Fail, MAX_CALLS, OnMonad};
use crate::integers::Precision;
use crate::program::Program;
use crate::stepper::{Control, State, Stepper, eval};
use crate::term_set::TermSet;

/// One analysis of one program, from [`Program::analyzer`].
pub struct Analyzer<'p> {
    program: &'p Program<'p>,
    choice: Choice,
    pub(crate) fuel: u32,
}

/// A formula of linear temporal logic about the runs of some rules, from [`Analyzer::property`].
pub struct Property(Formula<String>);

/// Whether a [`Property`] holds of every run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// It does.
    Holds,
    /// An abstract run breaks it, which may or may not stand for a real one.
    MayFail {
        /// The first steps of that run.
        path: Vec<Step>,
        /// The steps that it then repeats for ever. There are none if it ends.
        cycle: Vec<Step>,
    },
}

enum Question<'q> {
    Graph { shows_terms: bool },
    Check(&'q Formula<String>),
}

enum Answer {
    Graph(Outcome<Graph<Vertex>>),
    Check(Result<Checked, Stopped<Stats>>),
}

impl Program<'_> {
    /// An analysis with this store, context, values, GC and counting. The rules keep their own stack
    /// and closures, so `summarize` has no effect, m-CFA is k-CFA, and any other context is 0CFA.
    /// Intervals are signs.
    ///
    /// It is an error, at its place in the rules, if the grammar has a position that no store can bound.
    pub fn analyzer(&self, choice: Choice) -> Result<Analyzer<'_>, Error> {
        match &self.definition.grammar.unbounded {
            Some(error) => Err(error.clone()),
            None => Ok(Analyzer { program: self, choice, fuel: MAX_CALLS }),
        }
    }
}

impl<'p> Analyzer<'p> {
    /// Finds how the program can end, within the runner's limits.
    pub fn analyze(&self, runner: Runner) -> Outcome<Analysis> {
        self.graph(runner, false)
    }

    /// The same, and keeps the outer part of each state for [`Analysis::dot`].
    pub fn draw(&self, runner: Runner) -> Outcome<Analysis> {
        self.graph(runner, true)
    }

    /// Reads a [`Formula`]. Its predicates are the file's, and `error`.
    pub fn property(&self, text: &str) -> Result<Property, FormulaError> {
        let predicate = |name: &str| {
            let mut known = self.program.definition.predicates.iter();
            match name == "error" || known.any(|it| it.0 == name) {
                true => Ok(name.to_owned()),
                false => Err(format!("the rules define no predicate `{name}`")),
            }
        };
        Formula::parse(text, predicate)?;
        // A run's first state follows the one that holds the bare program.
        Formula::parse(&format!("X ({text})"), predicate).map(Property)
    }

    /// Whether a property holds of every run. It is stopped with the [problem](Stepper::problem), if
    /// the rules have given up.
    pub fn check(
        &self,
        runner: Runner,
        property: &Property,
    ) -> Result<Verdict, Stopped<Option<Error>>> {
        let (stepper, answer) = self.ask(runner, Question::Check(&property.0));
        let Answer::Check(checked) = answer else { unreachable!("it was asked to check") };
        let limit =
            checked.as_ref().err().map(Stopped::limit).or(stepper.problem().map(|_| Limit::GaveUp));
        Stopped::unless(limit, stepper.problem().cloned())?;
        let steps =
            |edges: &[Edge]| edges.iter().filter_map(|&edge| stepper.step_of(edge)).collect();
        Ok(match checked.as_ref().ok().and_then(Checked::counterexample) {
            Some(lasso) => {
                Verdict::MayFail { path: steps(&lasso.path.edges), cycle: steps(&lasso.cycle) }
            }
            None => Verdict::Holds,
        })
    }

    /// The step function and its first control, for a stack, a policy or a transformer of your own.
    /// Of the choice it keeps the values alone.
    ///
    /// ```
    /// use aam_analyses::{TermMachine, prelude::*};
    /// use aam_rules::Rules;
    ///
    /// let rules = Rules::load(
    ///     "(define-language (e ::= heads tails toss))
    ///      (start : e -> e e)
    ///      (final e e)
    ///      (--> toss heads one-way)
    ///      (--> toss tails another)",
    /// )?;
    /// let program = rules.program("toss")?;
    /// let (stepper, start) = program.analyzer(Choice::default())?.stepper();
    /// let runner = Runner::<GcT<StateT<Actor, PerPath>>>::new().policy(KCfa(2));
    /// let outcomes = runner.model_of(TermMachine::new(stepper, start)).outcomes()?;
    /// assert_eq!(outcomes.found().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stepper(&self) -> (Stepper<'p>, State) {
        let (mut stepper, start) = self.program.stepper(Precision::Finite(self.choice.values));
        stepper.fuel = self.fuel;
        (stepper, start)
    }

    fn graph(&self, runner: Runner, shows_terms: bool) -> Outcome<Analysis> {
        let began = Instant::now();
        let (stepper, answer) = self.ask(runner, Question::Graph { shows_terms });
        let Answer::Graph(graph) = answer else { unreachable!("it was asked for a graph") };
        let (limit, graph) = Stopped::split(graph);
        Stopped::unless(limit, Analysis::new(&stepper, graph, limit.is_none(), began.elapsed()))
    }

    fn ask(&self, runner: Runner, question: Question) -> (Stepper<'p>, Answer) {
        let depth = match self.choice.context {
            ContextChoice::KCfa(depth) | ContextChoice::MCfa(depth) => depth,
            _ => 0,
        };
        // The model has the one stepper, so its states are looked at with another.
        let ((mut stepper, start), (mut viewer, _)) = (self.stepper(), self.stepper());
        let machine = TermMachine::new(&mut stepper, start);
        let inquiry = Inquiry { machine, policy: KCfa(depth), viewer: &mut viewer, question };
        let (_, answer) = Stopped::split(runner.choose(self.choice).fixpoint(inquiry));
        stepper.scratch.stop = stepper.scratch.stop.or(viewer.scratch.stop);
        (stepper, answer)
    }
}

type Machine<'q, 'p> = TermMachine<&'q mut Stepper<'p>>;

/// A question about the states of a machine, to put on whichever stack is chosen.
struct Inquiry<'q, 'p> {
    machine: Machine<'q, 'p>,
    policy: KCfa,
    viewer: &'q mut Stepper<'p>,
    question: Question<'q>,
}

impl<'q, 'p> Problem for Inquiry<'q, 'p> {
    type Style = <Machine<'q, 'p> as Problem>::Style;
    type Answer<'r>
        = Answer
    where
        Self: 'r;
}

/// The chosen stack gets a cell that names the rule of each step. The answer says if it was stopped.
impl<'a, 'q, 'p, S, A, D, X, I> Solves<Inquiry<'q, 'p>, I> for Runner<'a, S, A, D, X>
where
    Runner<'a, StateT<Actor, S>, KCfa, D, X>: Models<'a, Machine<'q, 'p>, I, System: Viewed<Control = State, Monad: TermEffects<TermSet>>>,
{
    fn fixpoint<'r>(self, inquiry: Inquiry<'q, 'p>) -> Outcome<Answer>
    where
        Self: 'r,
        Inquiry<'q, 'p>: 'r,
        I: 'r,
    {
        let runner = self.stack::<StateT<Actor, S>>().policy(inquiry.policy);
        Ok(answer(runner.model_of(inquiry.machine), inquiry.viewer, inquiry.question))
    }
}

fn answer<S>(mut model: Model<S>, viewer: &mut Stepper, question: Question) -> Answer
where
    S: Viewed<Control = State, Monad: TermEffects<TermSet>>,
{
    match question {
        Question::Graph { shows_terms } => Answer::Graph(model.graph(|m, state| Vertex {
            ending: if let Control::Ended(_, ending) = &state.0 {
                Some(ending.clone())
            } else {
                None
            },
            term: shows_terms.then(|| eval!(viewer, m).brief(state.term())),
        })),
        Question::Check(formula) => Answer::Check(model.check(
            formula,
            Fairness::None,
            |m, state, name| holds(viewer, m, state, name),
        )),
    }
}

/// Whether a predicate holds of a state, in each of its worlds.
fn holds(
    viewer: &mut Stepper,
    m: &mut impl TermEffects<TermSet>,
    state: &State,
    name: &str,
) -> Truth {
    let clause = viewer.definition.predicates.iter().find(|it| it.0 == name);
    let Some((_, clause)) = clause.filter(|_| !matches!(state.0, Control::Start(_))) else {
        return state
            .ending()
            .is_some_and(|it| name == "error" && it.kind == EndingKind::Error)
            .into();
    };
    let mut can_be = [false; 2];
    viewer.scratch.fuel = viewer.fuel;
    loop {
        viewer.scratch.begin_world();
        m.fork(|m| match eval!(viewer, m).try_clause(clause, state.term()) {
            Ok(Some(_)) => can_be[1] = true,
            Ok(None) | Err(Fail::Stuck) => can_be[0] = true,
            Err(_) => {}
        });
        if !eval!(viewer, m).next_world() {
            return if can_be[0] == can_be[1] { Truth::Maybe } else { can_be[1].into() };
        }
    }
}
