//! The soundness of a transformer.

use aam_analyses::{ChoiceRunner, Interpreter, Runner, SmallStep, Stopped};

use crate::kit::{Counterexample, Kit};
use crate::probe::{Labelled, Probe, programs};
use crate::soundness::every_stack;

impl Kit {
    /// Checks that [every stack](every_stack) is still sound under a transformer, which `make` gives
    /// afresh for each run. The programs are generated in a language of the kit's own, with closures,
    /// assignment, a heap and captured continuations.
    ///
    /// ```
    /// # use {aam_analyses::Gc, aam_testkit::Kit};
    /// Kit::new().cases(5).transformer(Gc::default).unwrap();
    /// ```
    #[expect(deprecated, reason = "the bound is released")]
    pub fn transformer<T>(self, make: impl Fn() -> T) -> Result<(), Counterexample>
    where
        for<'p> ChoiceRunner<'static, (T, ())>: aam_analyses::Explores<Probe<'p>, ()>,
    {
        self.soundness(programs(), |expr, trial| {
            let Labelled { syntax, entry } = Labelled::new(expr);
            let problem = SmallStep::new(Probe::new(&syntax), syntax.scopes(), entry);
            let (_, run) = Stopped::split(Interpreter::new().max_steps(1_000).fixpoint(problem));
            let observed = run.into_language().into_facts();
            for choice in every_stack() {
                if trial.has_failed() {
                    break;
                }
                let runner = <Runner>::new().max_states(1_000).with(make());
                let mut probe = Probe::new(&syntax);
                let outcome = aam_analyses::Explores::explore(
                    runner.choose(choice),
                    &mut probe,
                    syntax.scopes(),
                    entry,
                );
                trial.covers(choice, Stopped::map(outcome, |_| probe.into_facts()), &observed);
            }
        })
    }
}
