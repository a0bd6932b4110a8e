//! A recursive evaluator, which is its analyses too.
//!
//! A language of your own needs only `aam-analyses`, the part of this library that knows no Scheme.
//! `monadic-aam` has all the same names, so the later pages work with either. The module
//! [`direct`](crate::direct) has those that an evaluator needs.
//!
//! ```sh
//! cargo new lambda && cd lambda
//! cargo add aam-analyses --git URL   # the URL of this repository
//! ```
//!
//! # The syntax
//!
//! An analysis names each variable and each piece of code by a [`Label`](crate::Label). A
//! [`Resolver`](crate::Resolver) gives out the labels, and works out what each closure captures.
//!
//! ```
#![doc = include_str!("../../examples/direct/syntax.rs")]
//! ```
//!
//! # The evaluator
//!
//! It is the usual `eval`, with the environment and the store in a monad `m`. An analysis may not know
//! which way a test goes, or which closure is called, so two things go through that monad as well:
//!
//! - [`join`](crate::Direct::join) takes a branch for each choice, and joins their results. A concrete
//!   run has one choice.
//! - [`call_any`](crate::Direct::call_any) enters each closure. An analysis caches the results, so it
//!   ends even where the program does not.
//!
//! A value is a set of numbers and a set of closures. Deriving `Lattice` lets two values be joined, and
//! deriving `Trace` shows the collector its closures. `Err(NoValue)` is an evaluation that gives
//! nothing: here, a sum of what is no number.
//!
//! ```
//! # use aam_tutorial::direct::syntax;
//! # mod eval {
#![doc = include_str!("../../examples/direct/eval.rs")]
//! # }
//! # fn main() {}
//! ```
//!
//! # The analyses
//!
//! A [`BigStep`](crate::BigStep) is the problem of evaluating a program.
//! [`Runner::fixpoint`](crate::Runner::fixpoint) solves it, and the [`Fixpoint`](crate::Fixpoint) that
//! it gives has the program's value. The runner's types say which analysis this is:
//!
//! ```
//! # use aam_tutorial::direct::{eval::Lambda, programs::{Program, twice}};
//! # use std::marker::PhantomData;
//! use aam_analyses::direct::*;
//! use aam_analyses::domain::Interval;
//! use aam_analyses::{Widened, ZeroCfa};
//!
//! // let k = λx. λy. x in let u = k 1 in k 2 0
//! let Program(syntax, start) = Program::new(&twice())?;
//! let language = Lambda(&syntax, PhantomData::<Interval>);
//! let problem = BigStep::new(&language, syntax.scopes(), start);
//! let fixpoint = Runner::<Widened, ZeroCfa>::new().fixpoint(problem)?;
//! assert_eq!(fixpoint.value().unwrap().number.to_string(), "[1, 2]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `Program::run` does just that, on any runner that [`Solves`](crate::Solves) the problem:
//!
//! ```
//! # use aam_tutorial::direct::programs;
//! # use programs::*;
//! use aam_analyses::direct::*;
//! use aam_analyses::domain::{Constant, Exact, Interval, Numeric};
//! use aam_analyses::{Concrete, Fresh, GcT, PerPoint, Widened, ZeroCfa};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let program = Program::new(&twice())?;
//!
//! // The interpreter: one path, and a new address for each binding.
//! let found: Exact = program.run(Runner::<Concrete, Fresh>::new())?;
//! assert_eq!(found, Exact::of(2));
//!
//! // 0CFA gives `x` one address, which comes to hold two constants.
//! let found: Constant = program.run(Runner::<Widened, ZeroCfa>::new())?;
//! assert_eq!(found, Constant::any());
//!
//! // Intervals say more.
//! let found: Interval = program.run(Runner::<Widened, ZeroCfa>::new())?;
//! assert_eq!(found.to_string(), "[1, 2]");
//!
//! // With a store for each point, garbage collection empties `x` before the second call.
//! let found: Interval = program.run(Runner::<GcT<PerPoint>, ZeroCfa>::new())?;
//! assert_eq!(found, Interval::of(2));
//!
//! // Recursion that is deep does not overflow Rust's stack, and one that is endless meets a limit.
//! assert_eq!(Program::new(&double(100_000))?.run(Interpreter::new()).ok(), Some(Exact::of(200_000)));
//! assert!(Program::new(&double(-1))?.run::<Exact, _>(Interpreter::new().max_steps(1000)).is_err());
//! # Ok(())
//! # }
//! ```
//!
//! The evaluator lists no roots for the collector, although `callees` is only in a Rust local while
//! the operand is evaluated. The monad knows what it has handed out.
//!
//! # Checking it
//!
//! An analysis is sound if it covers the concrete run. The test kit tries that on generated programs, on
//! every stack that applies, and shrinks a program on which it fails. Add it with
//! `cargo add --dev aam-testkit --git URL`.
//!
//! ```
//! # use aam_tutorial::direct::{programs::*, syntax::Term::*};
//! use aam_analyses::direct::*;
//! use aam_analyses::domain::Interval;
//! use aam_testkit::proptest::prelude::*;
//! use aam_testkit::{Kit, every_direct_stack};
//!
//! let leaves = prop_oneof![(-2..3i64).prop_map(Number), Just(Var('x'))];
//! let terms = leaves.prop_recursive(4, 20, 3, |term| {
//!     let (two, three) = ([term.clone(), term.clone()], [term.clone(), term.clone(), term]);
//!     prop_oneof![
//!         two.clone().prop_map(|parts| Add(parts.into())),
//!         two.prop_map(|[body, operand]| apply(lambda('x', body), operand)),
//!         three.prop_map(|parts| IfZero(parts.into())),
//!     ]
//! });
//!
//! Kit::new().cases(20).soundness(terms, |term, trial| {
//!     let program = Program::new(&apply(lambda('x', term.clone()), Number(1))).unwrap();
//!     // A run that is stopped has no value to cover.
//!     let Ok(run) = program.run::<Interval, _>(Interpreter::new().max_steps(1000)) else { return };
//!     for choice in every_direct_stack() {
//!         trial.covers_value(choice, program.run(<Runner>::new().choose(choice)), &run);
//!     }
//! })?;
//! # Ok::<(), aam_testkit::Counterexample>(())
//! ```
//!
//! # Going on
//!
//! [`Direct`](crate::Direct) also has assignment, a heap, loops, and exits such as `break`, `return`
//! and `throw`. [`DirectControl`](crate::DirectControl) adds `finally`, `goto` and coroutines. A
//! [`Solution`](crate::Solution) records the values of variables and the call graph.
//! `docs/direct.md` describes them, and `semantics/lua` is a whole language that uses them.
//!
//! Next: [a machine](super::_1_machine).
