//! The `aam-lua` command, run as a user runs it.

mod calls;
mod errors;
mod lua;
mod run;
