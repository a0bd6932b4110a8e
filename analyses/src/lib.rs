//! Write a semantics once; stack monad transformers to get an interpreter or a static analysis.
//!
//! This crate is all that the author of a language needs, and knows no language itself. Start from
//! its [`prelude`] and a [`Runner`]. The crate `monadic-aam` has the same items, with a tutorial, and
//! with Scheme.

mod choice;
mod context;
mod evaluate;
mod explore;
mod explores;
mod model;
mod outcome;
mod plain;
mod programs;
mod runner;
mod settings;
mod solution;
mod solve;
mod stacks;
mod transformer;

// Running.
#[doc(inline)]
pub use aam_monads::budget;
pub use aam_monads::{Engine, Limit, Mistake, Named, Stats};
pub use choice::{Choice, ContextChoice, StoreChoice, Types, ValuesChoice};
pub use evaluate::Evaluates;
pub use explore::Explored;
#[expect(deprecated, reason = "it is exported under its older name too")]
pub use explores::Chosen;
pub use explores::{ChoiceRunner, Explores, ExploresGraph, ExploresTerm};
pub use outcome::{Outcome, Stopped, take_mistake};
pub use programs::{Analyzes, AnalyzesAs, Interprets};
pub use runner::{Interpreter, Runner};
pub use settings::DEFAULT_MAX_HEAP;

// Asking what a run has found.
pub use solution::{Calls, Link, Solution};

// Stacks.
pub use aam_machine::{Env, Store, Time, Transformer, With};
pub use aam_monads::{FlowT, Id, NondetT, Point, StateT, Tag};
pub use stacks::{Collected, Concrete, PerPath, PerPoint, Pushdown, Widened};
pub use transformer::{Count, CountT, Gc, GcT, Summary, SummaryT};

// Policies.
pub use aam_machine::{Aam, Context, FlatEnv, Invocation, MapEnv, NoEnv, Registers};
pub use context::{Cpa, Fresh, KCfa, MCfa, ObjectSensitive, ZeroCfa};

// Lattices.
#[doc(inline)]
pub use aam_domains as domain;
pub use aam_monads::{Flat, IdMap, IdSet, Interner, Lattice, Marks, Split};

// What a language is written against.
pub use aam_machine::{
    Arguments, Binding, ControlEffects, Effects, Language, OnStack, Resolver, Scopes, Syntax,
    TermEffects, TermLanguage, Unbound,
};
pub use aam_monads::{
    Addr, Closure, End, Heap, Label, Monad, MonadPlus, MonadState, Scope, Semantics, Tracer,
};

// What a recursive evaluator is written against.
pub use aam_machine::{Direct, Eval, Evaluate, Evaluated, Exit, NoValue};

/// Monadic actions as values, under the paper's names. A step function needs none: its `bind` is
/// Rust's `;`.
pub mod action {
    pub use aam_monads::{Action, bind, get, mplus, mzero, pure, put};
}

/// What the hooks of a [`Transformer`] are given.
pub mod hook {
    pub use aam_machine::{
        Continuation, Flags, Machine, Optional, Reachable, Roots, Setup, Start, StateView, View,
        Waiting, Write,
    };
}

/// What a stack is made of, for the author of a new layer.
pub mod layer {
    pub use aam_machine::{Joins, MachineStack};
    pub use aam_monads::{
        Cell, Flowing, Keyed, MonadStep, Owned, Register, Running, Shared, Stack, StateId, Table,
        place,
    };
}

/// State graphs, search and model checking. [`Runner::model`] and [`Runner::machine`] give a
/// [`search::Model`], which answers the questions.
pub mod search {
    pub use aam_monads::{Ends, StateId, Turn};
    pub use aam_search::{
        Actor, Checked, Edge, Fairness, Formula, FormulaError, Graph, Lasso, Match, Matches, Path,
        Truth,
    };

    pub use crate::model::{Model, Viewed};
    pub use crate::plain::Solved;
}

/// What most programs need: `use aam_analyses::prelude::*`.
pub mod prelude {
    pub use crate::search::{Actor, Checked, Fairness, Formula, Model, Truth, Turn};
    pub use crate::{
        Aam, Addr, Binding, Choice, Closure, Collected, Concrete, ControlEffects, CountT, Cpa,
        Direct, Effects, End, Engine, Env, Eval, Evaluate, Evaluates, Exit, Explores, ExploresTerm,
        Flat, FlatEnv, FlowT, Fresh, GcT, Heap, Id, Interpreter, KCfa, Label, Language, Lattice,
        Limit, MCfa, MapEnv, Monad, MonadPlus, MonadState, NoEnv, NoValue, NondetT,
        ObjectSensitive, OnStack, Outcome, PerPath, PerPoint, Point, Pushdown, Resolver, Runner,
        Scopes, Semantics, Solution, Split, StateT, Stopped, Store, SummaryT, Syntax, Tag,
        TermEffects, TermLanguage, Time, Tracer, Transformer, Types, Unbound, Widened, With,
        ZeroCfa,
    };
}
