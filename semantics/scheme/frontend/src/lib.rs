//! The Scheme front end of monadic-aam: R7RS-small text to a program in CPS.
//!
//! [`parse`] compiles one text. A [`Frontend`] compiles a file as it is saved, together with what
//! it includes and imports. This crate does no I/O: other files come through [`Files`].

mod convert;
mod error;
mod expand;
mod frontend;
mod open;
mod outside;
mod tree;

pub use error::{Error, Gap};
pub use expand::builtin_names;
pub use frontend::{Files, Frontend, parse};
pub use open::OpenProgram;
