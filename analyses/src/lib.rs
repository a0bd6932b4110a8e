//! Write a semantics once; stack monad transformers to get an interpreter or a static analysis.
//!
//! This crate is all that the author of a language needs, and knows no language itself. Start from
//! the module for your way of writing it: [`direct`], [`machine`] or [`terms`]. The crate `monadic-aam` has the same items, with a tutorial, and
//! with Scheme.

mod choice;
mod chosen;
#[doc(hidden)]
pub mod compat;
mod context;
mod fixpoint;
mod model;
mod outcome;
pub mod outside;
mod problem;
mod programs;
mod runner;
mod settings;
mod solution;
pub mod solver;
mod stacks;
mod tables;
mod transformer;

// Running.
#[doc(inline)]
pub use aam_monads::budget;
pub use aam_monads::{DeadEnd, Growth, Limit, Mistake, Named, Stats, Widening};
pub use choice::{Choice, ContextChoice, StoreChoice, Types, ValuesChoice};
pub use chosen::ChoiceRunner;
#[doc(hidden)]
pub use compat::*;
pub use fixpoint::{Explored, Fixpoint};
pub use outcome::{Outcome, Stopped, take_mistake};
pub use problem::{BigStep, Drawn, Plain, Problem, SmallStep, Solves, TermMachine};
pub use programs::Analyzes;
pub use runner::{Interpreter, Runner};
pub use settings::DEFAULT_MAX_HEAP;
pub use solver::Engine;

// Asking what a run has found.
pub use solution::{Calls, Link, Observer, Solution};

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
pub use aam_domains::Lattice;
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
pub use aam_machine::{Direct, DirectControl, Eval, Evaluate, Exit, NoValue};
pub use tables::{Contents, HoldsTables, Tables};

/// Monadic actions as values, under the paper's names. A step function needs none: its `bind` is
/// Rust's `;`.
pub mod action {
    pub use aam_monads::{Action, bind, get, mplus, mzero, pure, put};
}

/// What the hooks of a [`Transformer`] are given.
pub mod hook {
    pub use aam_machine::{
        Continuation, Event, Flags, Machine, Optional, Reachable, Roots, Setup, Start, StateView,
        View, Waiting, Write,
    };
}

/// What a stack is made of, for the author of a new layer.
pub mod layer {
    pub use aam_machine::{Joins, MachineStack};
    pub use aam_monads::{
        Cell, Flowing, Keyed, MonadStep, Owned, Register, Request, Running, Shared, Stack, StateId,
        Table, place,
    };
}

/// State graphs, search and model checking. [`Runner::model_of`] gives a [`search::Model`], which
/// answers the questions.
pub mod search {
    pub use aam_monads::{Ends, StateId, Turn};
    pub use aam_search::{
        Actor, Checked, Edge, Fairness, Formula, FormulaError, Graph, Lasso, Match, Matches, Path,
        Truth, quoted,
    };

    pub use crate::model::{Model, Models, Viewed};
    pub use crate::problem::Solved;
}

/// What a recursive evaluator needs: `use aam_analyses::direct::*`.
pub mod direct {
    pub use crate::{
        Addr, BigStep, Binding, Closure, Direct, Eval, Evaluate, Exit, Heap, Interpreter, Label,
        Language, Lattice, NoValue, Outcome, Resolver, Runner, Solution, Solves, Stopped, Syntax,
        Tracer, Unbound,
    };
}

/// What a small-step machine on labelled code needs: `use aam_analyses::machine::*`.
pub mod machine {
    pub use crate::{
        Addr, Binding, Closure, Effects, End, Heap, Interpreter, Label, Language, Lattice, Monad,
        MonadPlus, Outcome, Resolver, Runner, Semantics, SmallStep, Solution, Solves, Stopped,
        Syntax, Tracer, Unbound,
    };
}

/// What a machine whose control is a term needs: `use aam_analyses::terms::*`.
pub mod terms {
    pub use crate::{
        Addr, End, Heap, Interpreter, Label, Language, Lattice, Monad, MonadPlus, MonadState,
        Outcome, Plain, Runner, Semantics, Solves, Stopped, Tag, TermEffects, TermLanguage,
        TermMachine, Tracer,
    };
}

/// Many names at once: the stacks, the policies, and the effects of every style.
pub mod prelude {
    #[doc(hidden)]
    #[expect(deprecated, reason = "the prelude is released, and stays whole")]
    pub use crate::compat::{Evaluates, Explores, ExploresTerm};
    pub use crate::search::{Actor, Checked, Fairness, Formula, Model, Truth, Turn};
    pub use crate::{
        Aam, Addr, Binding, Choice, Closure, Collected, Concrete, ControlEffects, CountT, Cpa,
        Direct, Effects, End, Engine, Env, Eval, Evaluate, Exit, Flat, FlatEnv, FlowT, Fresh, GcT,
        Heap, Id, Interpreter, KCfa, Label, Language, Lattice, Limit, MCfa, MapEnv, Monad,
        MonadPlus, MonadState, NoEnv, NoValue, NondetT, ObjectSensitive, OnStack, Outcome, PerPath,
        PerPoint, Point, Pushdown, Resolver, Runner, Scopes, Semantics, Solution, Split, StateT,
        Stopped, Store, SummaryT, Syntax, Tag, TermEffects, TermLanguage, Time, Tracer,
        Transformer, Types, Unbound, Widened, With, ZeroCfa,
    };
}
