//! Contexts, value domains, stores, garbage collection and summaries; the usual stacks of them;
//! and the [`Runner`] that turns a stack into a [`Report`].

mod choice;
mod context;
mod domain;
mod env;
mod explores;
mod interpreter;
mod machine;
mod numbers;
mod outcome;
mod report;
mod runner;
mod searching;
mod stacks;
mod store;
mod transformer;

pub use choice::{Choice, ContextChoice, StoreChoice, ValuesChoice};
pub use context::{Fresh, KCfa, MCfa, ZeroCfa};
pub use domain::{Abstract, Exact, Val};
pub use env::{FlatEnv, MapEnv, NoEnv, Registers};
pub use explores::{Chosen, Explores};
pub use interpreter::{Ending, Interpreter, Run};
pub use machine::{Env, Store, Time};
pub use numbers::{Constants, Numbers, Sign, Signs, Types};
pub use outcome::{Outcome, Stopped};
pub use report::*;
pub use runner::{DEFAULT_MAX_HEAP, Explored, Runner};
pub use searching::{Model, Solved, Viewed};
pub use stacks::{Collected, Concrete, PerPath, PerPoint, Pushdown, Widened};
pub use transformer::{CountT, GcT, MachineStack, SummaryT};
