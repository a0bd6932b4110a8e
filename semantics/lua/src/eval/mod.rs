//! The evaluator. It is the interpreter and every analysis.
//!
//! Throughout, `m` is the monad, and `at` is the node that is being evaluated. That node is the site
//! of each call and allocation that it makes, and the place of its errors.
//!
//! A value is a set, so a choice is an `m.join`, which evaluates a branch for each way that the
//! choice can go. In a concrete run there is always just one.

mod call;
mod close;
mod error;
mod expression;
mod guard;
mod index;
mod loops;
mod operator;
mod statement;
pub mod table;
mod unseen;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeSet, HashSet};

use aam_analyses::domain::Trace;
use aam_analyses::outside::{Assumptions, Signatures};
use aam_analyses::{
    BigStep, Binding, DirectControl, Eval, Evaluate, Exit, Fixpoint, Label, Language, Limit,
    Solves, Tracer,
};

pub use self::loops::{break_with, repeat};
pub use self::operator::are_same;
use crate::syntax::{Node, Program};
use crate::value::{Atom, Stored, list};
use crate::world::World;

/// Leaves the innermost loop.
const BREAK: Exit = Exit(0);
/// An error, which `pcall` catches.
pub const ERROR: Exit = Exit(1);
/// `os.exit`, which nothing catches.
pub const QUIT: Exit = Exit(2);
/// Unwinds a coroutine that is being closed.
pub const CLOSE: Exit = Exit(3);
/// Leaves an `if` once one of its arms has run.
const END_IF: Exit = Exit(4);

/// A `goto` to the target with this number.
fn goto(target: u32) -> Exit {
    Exit(END_IF.0 + 1 + target)
}

/// Any monad that can run Lua.
pub trait LuaMonad: DirectControl<Stored> {}

impl<M: DirectControl<Stored>> LuaMonad for M {}

pub struct Lua<'a> {
    pub program: &'a Program,
    /// An analysis has none.
    pub world: Option<World<'a>>,
    /// What is known of the functions and modules that we lack.
    pub signatures: Signatures,
    pub assumptions: Assumptions,
    /// The calls in which errors are caught, and the functions that `xpcall` gives them to there.
    pub protected_calls: RefCell<BTreeSet<(Label, Option<Label>)>>,
    /// Why the evaluator has given up, once it has met something that is not supported.
    refusal: OnceCell<String>,
    /// How many built-ins and `__call`s are under way within the current function.
    builtin_depth: Cell<u32>,
    /// The strings in the program's text.
    literals: HashSet<Atom>,
    /// The variables that are assigned, and that a function closes over.
    shared_variables: HashSet<Label>,
}

impl<'a> Lua<'a> {
    pub fn new(program: &'a Program, world: Option<World<'a>>, signatures: Signatures) -> Self {
        let (mut literals, mut shared_variables) = (HashSet::new(), HashSet::new());
        let scopes = program.syntax.scopes();
        // Only an analysis asks for these.
        for (label, node) in program.syntax.iter().filter(|_| world.is_none()) {
            match node {
                Node::Constant(value) => literals.extend(value.known()),
                Node::Function(_) => {
                    let is_assigned = |x: &&Label| scopes.binding(**x) == Some(Binding::Assigned);
                    shared_variables.extend(scopes.free(label).iter().filter(is_assigned));
                }
                _ => {}
            }
        }
        Lua {
            program,
            world,
            signatures,
            assumptions: Assumptions::default(),
            protected_calls: RefCell::default(),
            refusal: OnceCell::new(),
            builtin_depth: Cell::new(0),
            literals,
            shared_variables,
        }
    }

    /// Evaluates the whole program on an interpreter or an analysis, or says why that has stopped.
    pub fn evaluate<'r, I: 'r>(
        &'r self,
        runner: impl Solves<BigStep<'r, Self>, I> + 'r,
    ) -> Result<Fixpoint<'r, &'r Self>, Stop> {
        let problem = BigStep::new(self, self.program.syntax.scopes(), self.program.start);
        runner.fixpoint(problem).map_err(|stopped| {
            let message = self.refusal.get().cloned().unwrap_or_else(|| stopped.to_string());
            Stop { message, limit: stopped.limit() }
        })
    }

    pub fn builtin_depth(&self) -> u32 {
        self.builtin_depth.get()
    }

    /// Does something in which no built-in is under way at first, such as a function's body.
    pub fn afresh<R>(&self, work: impl FnOnce() -> R) -> R {
        let depth = self.builtin_depth.replace(0);
        let result = work();
        self.builtin_depth.set(depth);
        result
    }

    fn node(&self, at: Label) -> &'a Node {
        &self.program.syntax[at]
    }
}

/// Why a run or an analysis has stopped short: a limit, or something that we lack.
pub struct Stop {
    pub message: String,
    pub limit: Limit,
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
        self.check_stack(m, body)?;
        // An analysis shares a body's result among its callers, so it must not depend on their depth.
        self.afresh(|| self.execute(m, body))?;
        Ok(list([]).into())
    }
}
