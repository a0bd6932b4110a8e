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
    /// The functions that get no context, whatever the policy.
    monovariant: FxHashSet<Label>,
    pub calls: FxHashSet<Call>,
}

impl<'a> Contexts<'a> {
    /// It leaves the program's own functions to the policy.
    pub fn new(program: &'a Program) -> Self {
        Contexts { program, monovariant: FxHashSet::default(), calls: FxHashSet::default() }
    }

    /// It gives contexts only to the small functions of the program.
    pub fn selective(program: &'a Program) -> Self {
        let most: usize = std::env::var("MOST").map_or(60, |x| x.parse().unwrap());
        let scopes = program.syntax.scopes();
        let is_large = |function: Label| {
            let (mut pending, mut size) = (vec![function], 0);
            while let Some(code) = pending.pop().filter(|_| size <= most) {
                size += 1;
                pending.extend(
                    scopes.mentions(code).iter().filter(|&&part| scopes.binding(part).is_none()),
                );
            }
            size > most
        };
        let functions = program
            .syntax
            .iter()
            .filter(|(_, node)| matches!(node, crate::syntax::Node::Function(_)));
        let functions = functions.map(|(function, _)| function);
        let monovariant = functions
            .filter(|&function| !program.place(function).is_in_library() && is_large(function));
        Contexts { monovariant: monovariant.collect(), ..Contexts::new(program) }
    }
}

impl<M: Machine> Transformer<M> for Contexts<'_> {
    type State = ();
    const SEES_READS: bool = false;

    fn call(&mut self, m: &mut View<M>, site: Label, callee: Label, time: Context) -> Context {
        let context = m.now();
        let is_in_library = |code| self.program.place(code).is_in_library();
        let callee_context = if self.monovariant.contains(&callee) {
            Context::default()
        } else if site != callee && is_in_library(site) && is_in_library(callee) {
            // The library's helpers are all one built-in to the program, which has called it from one site.
            context
        } else {
            time
        };
        self.calls.insert(Call { site, context, callee, callee_context });
        callee_context
    }
}
