//! Finding the calls that a program can make.

use std::collections::BTreeSet;

use aam_analyses::{Calls, Choice, Label, Runner, Solution};

use crate::eval::Lua;
use crate::syntax::Program;

/// The calls between the functions of a program's files.
pub struct CallGraph<'a> {
    program: &'a Program,
    calls: Calls,
}

impl<'a> CallGraph<'a> {
    /// Analyses a program, or says why the analysis has stopped.
    pub fn of(program: &'a Program, choice: Choice) -> Result<Self, String> {
        let mut solution = Solution::default();
        Lua::new(program, None).evaluate(<Runner>::new().with(&mut solution).choose(choice))?;
        let all_calls = solution.call_graph(program.syntax.scopes());
        // A call that the library or loaded text makes belongs to the function that has set it off.
        let calls = all_calls.bypassing(|function| !program.place(function).is_in_file());
        Ok(CallGraph { program, calls })
    }

    /// A line such as `main.lua:0 -> list.lua:31` for each caller and callee, in order.
    pub fn to_text(&self) -> String {
        let mut lines = BTreeSet::new();
        for (caller, _site, callee) in self.calls.edges() {
            // To start the program or to load a module is not to call a function.
            let is_chunk = self.program.place(callee).function_line == 0;
            if let Some(caller) = caller
                && !is_chunk
            {
                lines.insert(format!("{} -> {}\n", self.name(caller), self.name(callee)));
            }
        }
        String::from_iter(lines)
    }

    /// A drawing, in Graphviz's language.
    pub fn to_dot(&self) -> String {
        self.calls.dot(|function| self.name(function)).to_string()
    }

    /// A function is known by its file, without the folders, and by its first line.
    fn name(&self, function: Label) -> String {
        let place = self.program.place(function);
        let file = place.chunk.rsplit('/').next().unwrap_or_default();
        format!("{file}:{}", place.function_line)
    }
}
