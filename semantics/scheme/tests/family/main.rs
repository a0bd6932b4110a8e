//! Evidence that every analysis of the family is sound, and as precise as the manual says.
//!
//! `AAM_CASES=50` runs fifty times as many generated cases, and `AAM_SEED=n` runs other ones.

mod frontier;
mod generator;
mod grammar;
mod harness;
mod laws;
mod manual;
mod open;
mod primitives;
mod samples;
mod shortcuts;
mod teeth;
mod transformers;
mod traps;
mod twin;
mod widening;
