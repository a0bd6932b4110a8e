//! Which calls an analysis of Lua tells apart, and its log of calls.

use aam_analyses::hook::{Machine, View};
use aam_analyses::{Context, Label, Transformer};
use rustc_hash::FxHashSet;

use crate::syntax::Program;

/// A call that an analysis has seen.
#[derive(PartialEq, Eq, Hash)]
pub struct Call {
    pub site: Label,
    pub context: Context,
    pub callee: Label,
    pub callee_context: Context,
}

/// A transformer that has the last word on the context of each call, and notes the call.
pub struct Contexts<'a> {
    program: &'a Program,
    /// Whether the library's helpers get their caller's context, whatever the policy says.
    overrules: bool,
    pub calls: FxHashSet<Call>,
}

impl<'a> Contexts<'a> {
    pub fn new(program: &'a Program, overrules: bool) -> Self {
        Contexts { program, overrules, calls: FxHashSet::default() }
    }
}

impl<M: Machine> Transformer<M> for Contexts<'_> {
    type State = ();
    const SEES_READS: bool = false;

    fn call(&mut self, m: &mut View<M>, site: Label, callee: Label, time: Context) -> Context {
        let context = m.now();
        let is_in_library = |code| self.program.place(code).is_in_library();
        let callee_context =
            if self.overrules && site != callee && is_in_library(site) && is_in_library(callee) {
                // The library's helpers are all one built-in to the program, which has called it from one site.
                context
            } else {
                time
            };
        self.calls.insert(Call { site, context, callee, callee_context });
        callee_context
    }
}
