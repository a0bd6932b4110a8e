//! The domains, held against their laws and against concrete values.

mod atoms;
mod derives;
mod dictionary;
mod key;
mod objects;
mod strings;
