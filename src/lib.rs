//! Write a semantics once; stack monad transformers to get an interpreter or a static analysis.

pub use aam_analyses::*;
pub use aam_monads::*;
pub use aam_semantics::*;

/// The CPS language: its syntax, its step function and its value domains.
pub mod cps {
    pub use aam_analyses::{Abstract, Events, Exact, Val};
    pub use aam_semantics::{
        Args, Atom, Block, Builder, BuiltinCall, Call, Callee, Clause, Cps, Delta, Forms, Kont,
        Lambda, LitId, Log, Op, Origin, Problem, Site, Stmt, Variable,
    };
}

/// Scheme's numbers and written data, and the reader.
pub use aam_datum as datum;
/// Scheme's primitive procedures.
pub use aam_primitives as primitives;
/// The Scheme front end.
#[cfg(feature = "scheme")]
pub use aam_scheme as scheme;
/// Property tests for lattices, layers and languages.
#[cfg(feature = "testkit")]
pub use aam_testkit as testkit;

/// What most programs need: `use monadic_aam::prelude::*`.
pub mod prelude {
    pub use aam_analyses::{
        Choice, Collected, Concrete, Constants, CountT, Ending, Env, Explores, FlatEnv, Fresh, GcT,
        Interpreter, KCfa, MCfa, MapEnv, Model, NoEnv, Numbers, Outcome, PerPath, PerPoint,
        Pushdown, Report, Runner, Signs, Stopped, Store, SummaryT, Time, Types, Widened, ZeroCfa,
    };
    pub use aam_monads::{
        Actor, Addr, Closure, End, Engine, Flat, FlowT, Heap, Id, Label, Lattice, Limit, Monad,
        MonadPlus, MonadState, NondetT, Point, Semantics, StateT, Tag, Tracer, Truth, Turn,
    };
    pub use aam_primitives::World;
    #[cfg(feature = "scheme")]
    pub use aam_scheme::parse;
    pub use aam_semantics::{Aam, Binding, Delta, Effects, Language, Program, Scopes, Syntax};
}
