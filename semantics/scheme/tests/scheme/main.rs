//! Scheme as people write it: text in, and output or findings out.

mod conversion;
mod faults;
mod graphs;
mod library;
mod narrowing;
mod prelude;
