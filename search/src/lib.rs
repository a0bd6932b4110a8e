//! State graphs, search and model checking, for any [`Transitions`](aam_monads::Transitions).

mod actor;
mod dot;
mod explorer;
mod graph;
mod ltl;
mod matches;
mod tree;
mod truth;

pub use aam_monads::Edge;
pub use actor::Actor;
pub use dot::quoted;
pub use explorer::Explorer;
pub use graph::Graph;
pub use ltl::{Checked, Fairness, Formula, FormulaError, Lasso};
pub use matches::{Match, Matches};
pub use tree::Path;
pub use truth::Truth;
