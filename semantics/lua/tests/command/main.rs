//! The `aam-lua` command, run as a user runs it.

mod calls;
mod errors;
mod library;
mod lua;
mod read;
mod read_ahead;
mod run;
