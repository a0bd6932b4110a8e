//! The domains, held against their laws and against concrete values.

mod atoms;
mod derives;
mod dictionary;
mod floats;
mod key;
mod list;
mod objects;
mod strings;
