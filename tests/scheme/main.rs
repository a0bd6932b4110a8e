//! Scheme as people write it: text in, and output or findings out.

#[path = "../common/mod.rs"]
mod common;

mod conversion;
mod faults;
mod library;
mod narrowing;
mod prelude;
