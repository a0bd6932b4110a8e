//! Released names that newer ones have replaced. Each forwards to [`Runner::fixpoint`](crate::Runner::fixpoint)
//! or [`Runner::model_of`](crate::Runner::model_of), and stays for as long as the crate does.
//!
//! | released | now |
//! |---|---|
//! | `explore`, `Explores` | `fixpoint(SmallStep::new(..))`, `Solves` |
//! | `explore_and` | `Fixpoint::look` |
//! | `explore_graph`, `ExploresGraph` | `fixpoint(SmallStep::new(..).drawn())` |
//! | `explore_term`, `ExploresTerm` | `fixpoint(TermMachine::new(..))` |
//! | `eval`, `Evaluates`, `Evaluated` | `fixpoint(BigStep::new(..))`, `Fixpoint` |
//! | `machine`, `term_machine`, `model` | `model_of` |
//! | `solve` | `model_of(Plain::new(..)).solve()` |
//! | `analyze_as`, `graph_as`, `AnalyzesAs` | `choose(choice).analyze(..)`, `choose(choice).graph(..)` |
//! | `run`, `evaluate`, `observe`, `Interprets` | Scheme's `Run::of`, `Run::with_value`, `Report::observe` |

#![expect(deprecated, reason = "this module defines those names")]

mod evaluate;
mod explore;
mod models;
mod programs;

use aam_monads::{Here, There};
pub use evaluate::{Evaluated, Evaluates};
pub use explore::{Explores, ExploresGraph, ExploresTerm};
pub use programs::{AnalyzesAs, Interprets};

/// The older name of [`ChoiceRunner`](crate::ChoiceRunner).
#[deprecated = "renamed to `ChoiceRunner`"]
pub type Chosen<'a> = crate::ChoiceRunner<'a>;

// The released traits have no indices to infer for a `ChoiceRunner`, so they are spelled out: those of
// the environment, the time and the store in each stack, and none for the semantics.
type StoreLast = ((Here, There<Here>, There<There<Here>>), ());
type TimeLast = ((Here, There<There<Here>>, There<Here>), ());
type MachineIndices = (StoreLast, StoreLast, TimeLast);
type EvaluatorIndices = (StoreLast, StoreLast, StoreLast);
