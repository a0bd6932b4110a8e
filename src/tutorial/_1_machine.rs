//! A CESK machine for the lambda calculus.
//!
//! A [recursive evaluator](super::_0_evaluator) keeps its continuation on Rust's stack. A machine
//! makes it data. Write one for `call/cc`, for threads, for a store for each path, or to search the
//! states of a program.
//!
//! A CESK machine has a control, an environment, a store and a continuation. You write what a step
//! does with them. The library keeps the last three, and the stack that you run on decides how.
//!
//! # Labels
//!
//! The control of a state is a [`Label`](crate::Label). So is a variable, and so is a frame of the
//! continuation: a frame is code that waits for a value. A [`Syntax`](crate::Syntax) gives out the
//! labels, and keeps your node for each. You tell it what each node mentions and binds. From that
//! the library works out what a closure captures, and what garbage collection must keep. If a run
//! needs something that you have not mentioned, it stops and says so. For a loop, take a
//! [`label`](crate::Syntax::label) first and define it later.
//!
//! An application has two frames: one waits for the operator, and one for the operand. A frame
//! holds variables and no values, so the first frame binds the operator to a variable of its own.
//!
//! # The step
//!
//! Implement [`Semantics`](crate::Semantics) for every monad that has the
//! [`Effects`](crate::Effects).
//!
//! | to | call |
//! |---|---|
//! | read or bind a variable | `lookup`, `bind` |
//! | make a closure, or start its body | `close`, `enter` |
//! | push a frame, or return to one | `push`, `pop` |
//! | do something for each of several things | `msum` |
//! | finish the step | `goto`, `end` |
//!
//! An analysis may not know which closure is called, or which frame is on top. So `msum` and `pop`
//! take the rest of the step as a Rust closure, and run it once for each possibility. A branch that
//! reaches neither `goto` nor `end` is one that cannot happen.
//!
//! # Values
//!
//! An analysis joins the values that it puts at one address, so a value is a
//! [`Lattice`](crate::Lattice). A `BTreeSet` is one, and serves a concrete run too.
//! [`Language::trace`](crate::Language::trace) shows the collector the closures in a value.
//!
//! # The whole machine
//!
//! Note results as they happen, as `Cesk` does: a collected store has forgotten them by the end.
//! A [`SmallStep`](crate::SmallStep) is the problem of running a machine from some code. It takes the
//! machine, and [`into_language`](crate::Fixpoint::into_language) gives that back after the run. The
//! bound [`Solves`](crate::Solves) accepts any runner that fits the problem.
//!
//! ```
#![doc = include_str!("../../examples/lambda/machine.rs")]
//!
//! fn main() {
//!     use aam_analyses::{Concrete, Fresh};
//!
//!     // (λx. x) (λy. y)
//!     let identity = |name| Box::new(Term::Lambda(name, Box::new(Term::Var(name))));
//!     let term = Labelled::new(&Term::Apply(identity('x'), identity('y'))).unwrap();
//!     assert_eq!(term.run(Runner::<Concrete, Fresh>::new()).unwrap(), ['y'].into());
//! }
//! ```
//!
//! [`Concrete`](crate::Concrete) is the stack with one path, and [`Fresh`](crate::Fresh) the policy
//! that never gives an address twice. Together they make an interpreter, with proper tail calls and
//! a garbage collector.
//!
//! Next: [analyses](super::_2_analyses).
