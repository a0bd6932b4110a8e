//! Write an abstract machine as rewrite rules, and get its interpreter and its analyses.
//!
//! A file holds a grammar, rules and metafunctions, much as in PLT Redex. The recursive positions of
//! the grammar are found and put in the store. Then one evaluator runs the rules on the library's
//! stacks: with fresh addresses it interprets, and with finitely many it analyses, and ends. This is
//! the design of Limp, in chapters 5 to 7 of Dionna Glaze's dissertation. `docs/rules.md` describes the
//! language.
//!
//! ```
//! use aam_analyses::{Interpreter, Runner};
//! use aam_rules::{EndingKind, Rules};
//!
//! let rules = Rules::load(
//!     "(define-language (n ::= zero (succ n)) (s ::= (up n) (down n)))
//!      (start : n -> s (up n))
//!      (final (down zero) zero)
//!      (--> (up n) (down n) turn)
//!      (--> (up n) (up (succ n)) climb)
//!      (--> (down (succ n)) (down n) fall)",
//! )?;
//! let program = rules.program("(succ zero)")?;
//! assert_eq!(program.run(Interpreter::new())?.steps, 2);
//!
//! // The machine can climb for ever, and its analysis ends.
//! let analysis = program.analyzer(rules.choice())?.analyze(Runner::new())?;
//! assert!(analysis.is_clean());
//! assert_eq!(analysis.endings(EndingKind::Result).count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod analyzer;
mod check;
mod code;
mod ending;
mod error;
mod eval;
mod example;
mod external;
mod generate;
mod grammar;
mod integers;
mod load;
mod packed;
mod program;
mod rule;
mod sexp;
mod stepper;
mod term;
mod term_set;
mod testing;
mod value;

pub use analysis::{Analysis, Finding};
pub use analyzer::{Analyzer, Property, Verdict};
pub use ending::{Ending, EndingKind, Miss, Step};
pub use error::Error;
pub use eval::{MAX_CALLS, MAX_DEPTH};
pub use external::{Atom, Domain, External, Externals};
pub use load::Rules;
pub use program::{Program, Run};
pub use sexp::{MAX_BYTES, MAX_NESTING};
pub use stepper::{MAX_EVENTS, State, Stepper};
pub use term_set::TermSet;
pub use testing::Tested;
pub use value::Value;

/// The former name of [`TermSet`].
#[deprecated = "use `TermSet`"]
pub type Cell = TermSet;
