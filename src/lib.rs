//! Write a semantics once; stack monad transformers to get an interpreter or a static analysis.
//!
//! A step function is written against effects: nondeterminism, tagged state, and a machine's
//! environment, store and stack. It never learns what provides them. A [`Runner`] does, from three
//! types, and a change to any of them is another analysis:
//!
//! ```
//! # #[cfg(feature = "scheme")] {
//! use monadic_aam::prelude::*;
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
//! | what works on it | [`GcT`], [`CountT`], [`SummaryT`] | a [`Tag`], or a [`layer`] |
//! | how addresses are allocated | [`ZeroCfa`], [`KCfa`], [`MCfa`], [`Fresh`] | [`Aam`] |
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
//! | run Scheme | [`Interpreter`] |
//! | build a CPS program in Rust | [`Program::build`] |
//! | draw, search or check a machine's states | [`search`] |
//!
//! # Examples
//!
//! Each runs by `cargo run --example NAME`.
//!
//! | name | what it shows |
//! |---|---|
//! | `lambda` | the tutorial's machine |
//! | `paper` | small CPS programs on each stack |
//! | `pcf` | a typed language, from its parser to its state graph |
//! | `control` | stack inspection, and shift and reset, with summaries |
//! | `simple` | threads: state search and temporal logic |
//! | `context` | a new allocation policy |
//! | `intervals` | a new domain, with widening |
//! | `effect` | a new cell, which checks the use of a lock |
//!
//! # Features
//!
//! - `scheme`, a default: the Scheme front end.
//! - `testkit`: property tests of laws and of soundness, for a crate's `dev-dependencies`.

pub mod tutorial;

// Running.
pub use aam_analyses::{
    Choice, Chosen, ContextChoice, DEFAULT_MAX_HEAP, Ending, Explored, Explores, Interpreter,
    Outcome, Run, Runner, Stopped, StoreChoice, ValuesChoice,
};
pub use aam_monads::{Engine, Limit, Stats};

// Stacks.
pub use aam_analyses::{
    Collected, Concrete, CountT, Env, GcT, PerPath, PerPoint, Pushdown, Store, SummaryT, Time,
    Widened,
};
pub use aam_monads::{FlowT, Id, NondetT, Point, StateT, Tag};

// Policies.
pub use aam_analyses::{FlatEnv, Fresh, KCfa, MCfa, MapEnv, NoEnv, ZeroCfa};
pub use aam_semantics::Aam;

// Lattices and domains.
pub use aam_analyses::{Constants, Numbers, Sign, Signs, Types};
pub use aam_monads::{Flat, IdMap, IdSet, Lattice};

// What a language is written against.
pub use aam_monads::{
    Addr, Closure, End, Heap, Label, Monad, MonadPlus, MonadState, Scope, Semantics, Tracer,
};
pub use aam_semantics::{Binding, Effects, Language, Scopes, Syntax};

// CPS programs, and what is found in them.
pub use aam_analyses::{
    CallEdge, CallGraph, CallRow, Cause, Finding, Possible, ProcedureRow, Report, VariableRow,
    Verdict,
};
pub use aam_semantics::Program;

/// Scheme's numbers and written data, and the reader.
pub use aam_datum as datum;
/// The Scheme front end.
#[cfg(feature = "scheme")]
pub use aam_scheme as scheme;
/// Property tests for lattices, layers and languages.
#[cfg(feature = "testkit")]
pub use aam_testkit as testkit;

/// Monadic actions as values, under the paper's names. A step function needs none: its `bind` is
/// Rust's `;`.
pub mod action {
    pub use aam_monads::{Action, bind, get, mplus, mzero, pure, put};
}

/// The CPS language: its syntax, its step function and its value domains.
pub mod cps {
    pub use aam_analyses::{Abstract, Events, Exact, Val};
    pub use aam_semantics::{
        Args, Atom, Block, Builder, BuiltinCall, Call, Callee, Clause, Cps, Delta, Forms, Kont,
        Lambda, LitId, Log, Op, Origin, Problem, Site, Stmt, Variable,
    };
}

/// What a stack is made of, for the author of a new layer.
pub mod layer {
    pub use aam_analyses::MachineStack;
    pub use aam_monads::{
        Cell, Flowing, Keyed, MonadStep, Owned, Register, Running, Shared, Stack, StateId, Table,
        place,
    };
}

/// Scheme's primitive procedures, its concrete values, and the world that a run reads and writes.
pub mod primitives {
    pub use aam_primitives::{
        Arithmetic, Builtin, Failure, Fault, Kinds, Literal, Param, Prim, RecordId, RecordType,
        Relation, Signature, Transcript, Value, World,
    };
}

/// State graphs, search and model checking. [`Runner::model`] and [`Runner::machine`] give a
/// [`search::Model`], which answers the questions.
pub mod search {
    pub use aam_analyses::{Model, Solved, Viewed};
    pub use aam_monads::{
        Actor, Checked, Edge, Ends, Fairness, Formula, FormulaError, Graph, Lasso, Match, Matches,
        Path, StateId, Truth, Turn,
    };
}

/// What most programs need: `use monadic_aam::prelude::*`.
pub mod prelude {
    pub use crate::primitives::World;
    #[cfg(feature = "scheme")]
    pub use crate::scheme::parse;
    pub use crate::search::{Actor, Checked, Fairness, Formula, Model, Truth, Turn};
    pub use crate::{
        Aam, Addr, Binding, Choice, Closure, Collected, Concrete, Constants, CountT, Effects, End,
        Ending, Engine, Env, Explores, Flat, FlatEnv, FlowT, Fresh, GcT, Heap, Id, Interpreter,
        KCfa, Label, Language, Lattice, Limit, MCfa, MapEnv, Monad, MonadPlus, MonadState, NoEnv,
        NondetT, Numbers, Outcome, PerPath, PerPoint, Point, Program, Pushdown, Report, Runner,
        Scopes, Semantics, Signs, StateT, Stopped, Store, SummaryT, Syntax, Tag, Time, Tracer,
        Types, Widened, ZeroCfa,
    };
}

#[cfg(all(doctest, feature = "scheme"))]
#[doc = include_str!("../README.md")]
struct Readme;
