//! The evaluator. It is the interpreter and every analysis.
//!
//! Throughout, `m` is the monad, and `at` is the node that is being evaluated. That node is the site
//! of each call and allocation that it makes, and the place of its errors.
//!
//! A value is a set, so a choice is an `m.join`, which evaluates a branch for each way that the
//! choice can go. In a concrete run there is always just one.

mod call;
mod error;
mod expression;
mod index;
mod loops;
mod operator;
mod statement;
pub mod table;

use std::cell::{Cell, OnceCell};

use aam_analyses::domain::Trace;
use aam_analyses::{BigStep, Direct, Eval, Evaluate, Exit, Label, Language, Solves, Tracer};

pub use self::loops::{break_with, repeat};
use crate::syntax::{Node, Program};
use crate::value::{Stored, list};
use crate::world::World;

/// Leaves the innermost loop.
const BREAK: Exit = Exit(0);
/// An error, which `pcall` catches.
pub const ERROR: Exit = Exit(1);
/// `os.exit`, which nothing catches.
pub const QUIT: Exit = Exit(2);

/// Any monad that can run Lua.
pub trait LuaMonad: Direct<Stored> {}

impl<M: Direct<Stored>> LuaMonad for M {}

/// Grows Rust's stack if little is left, since nodes can nest to any depth.
fn with_stack<T>(evaluate: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, evaluate)
}

pub struct Lua<'a> {
    pub program: &'a Program,
    /// An analysis has none.
    pub world: Option<World<'a>>,
    /// Why the evaluator has given up, once it has met something that is not supported.
    refusal: OnceCell<String>,
    /// How many built-ins and `__call`s are under way within the current function.
    builtin_depth: Cell<u32>,
}

impl<'a> Lua<'a> {
    pub fn new(program: &'a Program, world: Option<World<'a>>) -> Self {
        Lua { program, world, refusal: OnceCell::new(), builtin_depth: Cell::new(0) }
    }

    /// Evaluates the whole program on an interpreter or an analysis. Gives the exits that nothing
    /// catches, or says why the run has stopped.
    pub fn evaluate<I>(
        &self,
        runner: impl for<'p> Solves<BigStep<'p, Self>, I>,
    ) -> Result<Vec<(Exit, Stored)>, String> {
        // The resolver has worked out these scopes, so the machine need not check each use of them.
        let mut scopes = self.program.syntax.scopes().clone();
        scopes.trust();
        match runner.fixpoint(BigStep::new(self, &scopes, self.program.start)) {
            Ok(fixpoint) => Ok(fixpoint.exits().to_vec()),
            Err(stopped) => Err(self.refusal.get().cloned().unwrap_or_else(|| stopped.to_string())),
        }
    }

    pub fn builtin_depth(&self) -> u32 {
        self.builtin_depth.get()
    }

    fn node(&self, at: Label) -> &'a Node {
        &self.program.syntax[at]
    }
}

impl Language for Lua<'_> {
    type Val = Stored;

    fn trace(&self, stored: &Stored, tracer: &mut Tracer) {
        stored.trace(tracer);
    }

    fn gave_up(&self) -> bool {
        self.refusal.get().is_some()
    }
}

impl<M: LuaMonad> Evaluate<M> for Lua<'_> {
    /// Evaluates the body of a function. One that reaches its end returns no values.
    fn eval(&self, m: &mut M, body: Label) -> Eval<Stored> {
        // An analysis shares a body's result among its callers, so it must not depend on their depth.
        let callers_depth = self.builtin_depth.replace(0);
        let ended = self.execute(m, body);
        self.builtin_depth.set(callers_depth);
        ended?;
        Ok(list([]).into())
    }
}
