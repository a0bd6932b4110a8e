//! Write a semantics once; stack monad transformers to get an interpreter or a static analysis.
//!
//! A step function is written against effects: nondeterminism, tagged state, and a machine's
//! environment, store and stack. It never learns what provides them. A [`Runner`] does, from three
//! types, and a change to any of them is another analysis:
//!
//! ```
//! # #[cfg(feature = "scheme")] {
//! use monadic_aam::scheme::parse;
//! use monadic_aam::{Constants, KCfa, Runner, Signs, Widened, ZeroCfa};
//!
//! let program = parse("(define (id x) x) (id 1) (id -2)").unwrap();
//! let coarse = Runner::<Widened, ZeroCfa, Signs>::new().analyze(&program).unwrap();
//! let fine = Runner::<Widened, KCfa, Constants>::new().analyze(&program).unwrap();
//! assert_eq!(coarse.result()[0].to_string(), "number (negative or positive)");
//! assert_eq!(fine.result()[0].to_string(), "-2");
//! # }
//! ```
//!
//! | choice | ready-made | your own |
//! |---|---|---|
//! | where the store stands | [`Widened`], [`PerPoint`], [`PerPath`], [`Concrete`] | any order of [`StateT`], [`FlowT`] and [`NondetT`] |
//! | what works on it | [`GcT`], [`CountT`], [`SummaryT`] | a [`Transformer`], a [`Tag`], or a [`layer`] |
//! | how addresses are allocated | [`ZeroCfa`], [`KCfa`], [`MCfa`], [`Fresh`] | [`Aam`] |
//! | the order of the steps | [`Engine`] | a [`solver`] |
//! | how numbers are abstracted | [`Types`], [`Constants`], [`Signs`] | [`Numbers`] |
//!
//! A [`Choice`] makes the same choices at run time. A finished analysis covers every real run. One
//! that reaches a limit is a [`Stopped`], so that it is never read as an answer by accident.
//!
//! # Where to start
//!
//! | to | read |
//! |---|---|
//! | analyse a language of your own | the [`tutorial`] |
//! | analyse Scheme | [`Runner::analyze`], [`Report`] |
//! | run Scheme | [`Run::of`] |
//! | build a CPS program in Rust | [`Program::build`] |
//! | draw, search or check a machine's states | [`search`] |
//!
//! # Examples
//!
//! Each runs by `cargo run --example NAME`.
//!
//! | name | what it shows |
//! |---|---|
//! | `direct` | the tutorial's recursive evaluator |
//! | `lua` | Lua 5.4 in direct style: an interpreter, and its call graphs |
//! | `lambda` | the tutorial's machine |
//! | `paper` | small CPS programs on each stack |
//! | `pcf` | a typed language, from its parser to its state graph |
//! | `objects` | loops, objects and exceptions, with intervals, taint and object sensitivity |
//! | `control` | continuation marks, and shift and reset, with summaries |
//! | `simple` | threads: state search and temporal logic; types and units |
//! | `context` | a new allocation policy |
//! | `transformers` | three new transformers, on two languages |
//! | `intervals` | a new domain for Scheme, made of the library's |
//! | `solver` | a new solver, and its result certified |
//! | `effect` | a new cell, which checks the use of a lock |
//!
//! # Features
//!
//! This crate always links Scheme's analysis. `aam-analyses` is the same library without it.
//!
//! - `rules`, a default: machines that are written as rewrite rules.
//! - `scheme`, a default: the Scheme front end.
//! - `testkit`: property tests of laws and of soundness, for a crate's `dev-dependencies`.

// The README and the tutorial teach no name that has been replaced.
#![doc(test(attr(allow(unused), deny(deprecated))))]

pub mod tutorial;

// Running.
#[doc(hidden)]
pub use aam_analyses::compat;
#[doc(hidden)]
pub use aam_analyses::compat::*;
pub use aam_analyses::{
    Analyzes, BigStep, Choice, ChoiceRunner, ContextChoice, DEFAULT_MAX_HEAP, Drawn, Engine,
    Explored, Fixpoint, Growth, Interpreter, Limit, Mistake, Named, Outcome, Plain, Problem,
    Runner, SmallStep, Solves, Stats, Stopped, StoreChoice, TermMachine, Types, ValuesChoice,
    Widening, take_mistake,
};

// Asking what a run has found.
pub use aam_analyses::{Calls, Link, Observer, Solution};

// Stacks.
pub use aam_analyses::{
    Collected, Concrete, Count, CountT, Env, FlowT, Gc, GcT, Id, NondetT, PerPath, PerPoint, Point,
    Pushdown, StateT, Store, Summary, SummaryT, Tag, Time, Transformer, Widened, With,
};

// Policies.
pub use aam_analyses::{
    Aam, Context, Cpa, FlatEnv, Fresh, Invocation, KCfa, MCfa, MapEnv, NoEnv, ObjectSensitive,
    Registers, ZeroCfa,
};

// Lattices.
pub use aam_analyses::{Flat, IdMap, IdSet, Interner, Lattice, Marks, Split, domain};

// What a language is written against.
pub use aam_analyses::{
    Addr, Arguments, Binding, Closure, ControlEffects, Effects, End, Heap, Label, Language, Monad,
    MonadPlus, MonadState, OnStack, Resolver, Scope, Scopes, Semantics, Syntax, TermEffects,
    TermLanguage, Tracer, Unbound,
};
pub use aam_analyses::{
    Contents, DeadEnd, Direct, DirectControl, Eval, Evaluate, Exit, HoldsTables, NoValue, Tables,
};
pub use aam_analyses::{
    action, budget, direct, hook, layer, machine, outside, search, solver, terms,
};

// CPS programs, and what is found in them.
pub use aam_cps::Program;
pub use aam_scheme_analysis::{
    CallEdge, CallGraph, CallRow, Cause, Constants, Ending, Finding, Intervals, Numbers, Possible,
    ProcedureRow, Report, Run, Sign, Signs, Trial, VariableRow, Verdict,
};

/// Scheme's numbers and written data, and the reader.
pub use aam_datum as datum;
/// Machines that are written as rewrite rules.
#[cfg(feature = "rules")]
pub use aam_rules as rules;
/// The Scheme front end.
#[cfg(feature = "scheme")]
pub use aam_scheme as scheme;
/// Property tests for lattices, layers and languages.
#[cfg(feature = "testkit")]
pub use aam_testkit as testkit;

/// The CPS language: its syntax, its step function and its value domains.
pub mod cps {
    pub use aam_cps::{
        Args, Atom, Block, Builder, BuiltinCall, Call, Callee, Clause, Cps, Delta, Forms, Kont,
        Lambda, LitId, Log, Op, Origin, Problem, Site, Stmt, Variable,
    };
    pub use aam_scheme_analysis::{Abstract, Events, Exact, Val};
}

/// Scheme's primitive procedures, its concrete values, and the world that a run reads and writes.
pub mod primitives {
    pub use aam_primitives::{
        Arithmetic, Builtin, Contents, Failure, Fault, Kinds, Literal, Param, Prim, RecordId,
        RecordType, Relation, Rule, Sameness, Signature, Transcript, Value, World,
    };
}

/// What most programs need: `use monadic_aam::prelude::*`.
pub mod prelude {
    pub use aam_analyses::prelude::*;

    pub use crate::primitives::World;
    #[cfg(feature = "scheme")]
    pub use crate::scheme::parse;
    pub use crate::{Constants, Ending, Numbers, Program, Report, Signs};
}

#[cfg(all(doctest, feature = "scheme"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/guide.md")]
#[doc = include_str!("../docs/domains.md")]
struct Guides;
