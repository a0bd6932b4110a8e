//! The domains, held against their laws and against concrete values.

mod atoms;
mod key;
