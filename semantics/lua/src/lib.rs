//! Lua 5.4, as one recursive evaluator that is both its interpreter and its call-graph analyses.

mod eval;
mod library;
mod lower;
mod lua;
mod operators;
mod source;
mod syntax;
mod tables;
mod tool;
mod value;

// The modules share one vocabulary, and each takes it by `use crate::*`.
use std::collections::{BTreeSet, HashMap};
use std::{cell, cmp::Ordering, fmt::Display, io::Write, mem::replace, rc::Rc, slice::from_ref};

use aam_analyses::domain::{Atom as _, Trace, Truths};
use aam_analyses::prelude::*;

use crate::library::{format::*, pure::*};
use crate::{eval::*, lua::*, operators::*, syntax::*, tables::*, value::Atom::*, value::*};

type Eval<T = Value> = aam_analyses::Eval<T>;

/// Runs the command that the process's arguments name.
pub fn main() -> std::process::ExitCode {
    let words = Vec::from_iter(std::env::args_os().map(|it| it.to_string_lossy().into_owned()));
    let status = tool::command(&words, &mut std::io::BufWriter::new(std::io::stdout()));
    status.inspect_err(|message| eprintln!("{message}")).unwrap_or(1).into()
}
