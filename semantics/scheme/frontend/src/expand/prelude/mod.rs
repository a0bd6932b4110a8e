//! Linking the built-in procedures: primitives, and the prelude, which is written in Scheme.
//!
//! A prelude procedure is copied for each reference, so that an analysis keeps its uses apart. What
//! a copy holds can depend on the whole program (`%if-uses`), and so can what a built-in name means
//! (`set!`). References are therefore left open until all the user's code is expanded.

mod copy;
mod definition;
mod forms;
mod index;
mod link;

#[cfg(test)]
pub use self::index::{INDEX, Meaning};
pub use self::index::{builtin, builtin_names, defined_in, macro_count, unqualified};
pub use self::link::Linker;
