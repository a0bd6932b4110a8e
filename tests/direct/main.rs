//! Recursive evaluators: they are sound on every stack that applies, and each effect does what it says.

mod control;
mod domains;
mod effects;
mod explanations;
mod imperative;
mod language;
mod soundness;
mod stops;
mod tables;
mod tutorial;
