//! The same machine as 0CFA, as k-CFA, with garbage collection and with summaries.
//!
//! A [`Runner`](crate::Runner) names a stack and an allocation policy. The term below calls the
//! identity on `λa.a`, and then on `λb.b`, which is its result:
//!
//! ```text
//! let i = λx.x in (λu. i (λb.b)) (i (λa.a))
//! ```
//!
//! ```
//! # use aam_tutorial::lambda::{machine::Labelled, terms::*};
//! use monadic_aam::machine::*;
//! use monadic_aam::{Concrete, Fresh, GcT, KCfa, PerPath, SummaryT, Widened, ZeroCfa};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let term = Labelled::new(&twice()).unwrap();
//! assert_eq!(term.run(Runner::<Concrete, Fresh>::new())?, ['b'].into());
//!
//! // 0CFA gives `x` one address, which comes to hold both arguments.
//! assert_eq!(term.run(Runner::<Widened, ZeroCfa>::new())?, ['a', 'b'].into());
//!
//! // 1CFA gives it an address for each call site. `.policy(KCfa(2))` remembers two sites.
//! assert_eq!(term.run(Runner::<Widened, KCfa>::new())?, ['b'].into());
//!
//! // Garbage collection empties the one address before the second call.
//! assert_eq!(term.run(Runner::<GcT<PerPath>, ZeroCfa>::new())?, ['b'].into());
//!
//! // With the calls in the other order, the first call's result is the answer. The second call
//! // returns to the first one's frame too, unless summaries match each return with its call.
//! let call = |name| apply(var('i'), lambda(name, var(name)));
//! let first = apply(lambda('r', apply(lambda('u', var('r')), call('b'))), call('a'));
//! let first = Labelled::new(&apply(lambda('i', first), lambda('x', var('x')))).unwrap();
//! assert_eq!(first.run(Runner::<PerPath, ZeroCfa>::new())?, ['a', 'b'].into());
//! assert_eq!(first.run(Runner::<SummaryT<PerPath>, ZeroCfa>::new())?, ['a'].into());
//!
//! // A run that reaches a limit is an `Err`. An analysis ends even where the program does not.
//! let half = || lambda('x', apply(var('x'), var('x')));
//! let omega = Labelled::new(&apply(half(), half())).unwrap();
//! assert!(omega.run(Runner::<Concrete, Fresh>::new().max_steps(1000)).is_err());
//! assert!(omega.run(Runner::<Widened, ZeroCfa>::new())?.is_empty());
//!
//! // The test kit holds an analysis to the concrete run, here on 96 stacks chosen at run time.
//! use monadic_aam::testkit::{Kit, every_stack, proptest::sample::select};
//! let terms = select(vec![twice(), apply(half(), half())]);
//! Kit::new().cases(4).soundness(terms, |term, trial| {
//!     let term = Labelled::new(term).unwrap();
//!     let (_, run) = Stopped::split(term.run(Runner::<Concrete, Fresh>::new().max_steps(1000)));
//!     for choice in every_stack() {
//!         trial.covers(choice, term.run(<Runner>::new().choose(choice)), &run);
//!     }
//! })?;
//! # Ok(())
//! # }
//! ```
//!
//! `tests/machine/tutorial.rs` gives the kit generated terms.
//!
//! # The fixed point
//!
//! `Labelled::run` keeps only the results. The [`Fixpoint`](crate::Fixpoint) also has the states and
//! their stores, which can be asked and drawn. [`certify`](crate::Fixpoint::certify) steps each state once
//! more, with every cache and shortcut off, and fails if anything grows. So you need not trust the solver.
//!
//! ```
//! # use aam_tutorial::lambda::{machine::Labelled, terms::twice};
//! use monadic_aam::machine::*;
//! use monadic_aam::{KCfa, Widened};
//!
//! let term = Labelled::new(&twice()).unwrap();
//! let mut fixpoint = Runner::<Widened, KCfa>::new().fixpoint(term.problem())?;
//! fixpoint.certify()?;
//! assert_eq!(fixpoint.language().results, ['b'].into());
//! assert_eq!(fixpoint.graph()?.ending(End::Final).count(), 1);
//!
//! // A model answers questions about paths. Here, no run gets stuck.
//! let mut model = Runner::<Widened, KCfa>::new().model_of(term.problem());
//! assert!(model.outcomes()?.found().iter().all(|outcome| !outcome.ends.has(End::Stuck)));
//! # Ok::<(), monadic_aam::Limit>(())
//! ```
//!
//! Those are two of the four ways to run:
//!
//! | for | a result | its states |
//! |---|---|---|
//! | a problem: your semantics, and where it starts | [`fixpoint`](crate::Runner::fixpoint) | [`model_of`](crate::Runner::model_of) |
//! | a program whose language has reports, such as Scheme | [`analyze`](crate::Runner::analyze) | [`graph`](crate::Runner::graph) |
//!
//! # The stacks
//!
//! The named stacks are aliases. They differ in where the store stands:
//!
//! ```text
//! PerPath  = StateT<Env, StateT<Store, StateT<Time, NondetT<Id>>>>
//! PerPoint = StateT<Env, StateT<Time, FlowT<Store, NondetT<Id>>>>
//! Widened  = StateT<Env, StateT<Time, NondetT<StateT<Store, Id>>>>
//! ```
//!
//! | a cell in | is kept | and needs |
//! |---|---|---|
//! | `StateT` above `NondetT` | for each path, as part of the state | `Clone + Eq + Hash` |
//! | `FlowT` | for each state, joined where paths meet | `Lattice` |
//! | `StateT` under `NondetT` | once, joined over all paths | `Lattice` |
//!
//! [`GcT`](crate::GcT), [`CountT`](crate::CountT) and [`SummaryT`](crate::SummaryT) go outside the
//! cells, in any order. An order that has no meaning does not compile, and the error says why.
//!
//! Next: [parts of your own](super::_3_parts).
