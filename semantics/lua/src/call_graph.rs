//! Finding the calls that a program can make.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use aam_analyses::outside::Signatures;
use aam_analyses::search::quoted;
use aam_analyses::{Choice, Context, Label, Runner};

use crate::chains::Chains;
use crate::contexts::{Call, Contexts};
use crate::eval::{Lua, Stop};
use crate::syntax::{Node, Program};

/// A function, by its chunk and its first line.
type Name<'a> = (&'a str, usize);

/// How calls are told apart, and where the store stands.
pub enum Analysis {
    Chosen(Choice),
    /// This policy, on a shared store.
    Chains(Chains),
}

/// The calls between the functions of a program's files.
pub struct CallGraph<'a> {
    /// A caller that is `None` is unseen code.
    edges: BTreeSet<(Option<Name<'a>>, Name<'a>)>,
    /// What the analysis has had to guess, each with its place.
    pub assumptions: Vec<String>,
}

impl<'a> CallGraph<'a> {
    /// Analyses a program within the limits of `runner`, or says why the analysis has stopped.
    pub fn of(
        program: &'a Program,
        runner: Runner,
        analysis: Analysis,
        signatures: Signatures,
    ) -> Result<Self, Stop> {
        let lua = Lua::new(program, None, signatures);
        let mut contexts = Contexts::new(program, matches!(analysis, Analysis::Chosen(_)));
        let runner = runner.with(&mut contexts);
        let dead_ends = match analysis {
            Analysis::Chosen(choice) => lua.evaluate(runner.choose(choice))?.dead_ends().to_vec(),
            Analysis::Chains(chains) => lua.evaluate(runner.policy(chains))?.dead_ends().to_vec(),
        };

        let guesses = lua.assumptions.to_vec().into_iter().map(|guess| (guess.at, guess.text));
        let dead_ends = dead_ends.iter().map(|end| (end.code.label, end.to_string()));
        let mut assumptions: Vec<String> = guesses
            .chain(dead_ends)
            .map(|(at, text)| {
                let place = program.place(at);
                format!("{}:{}: assumption: {text}", place.chunk, place.line)
            })
            .collect();
        assumptions.dedup();

        let calls = Calls::of(program, &contexts.calls);
        let mut edges = calls.between_visible();
        edges.extend(calls.by_unwinding(&lua.protected_calls.borrow()));
        // To start the program or to load a module is not to call a function.
        edges.retain(|(_, (_, line))| *line != 0);
        Ok(CallGraph { edges, assumptions })
    }

    /// Each caller and callee, as they are shown.
    fn shown(&self) -> BTreeSet<(String, String)> {
        // A function is known by its file, without the folders, and by its first line.
        let show = |(chunk, line): Name| {
            format!("{}:{line}", chunk.rsplit('/').next().unwrap_or_default())
        };
        let edges = self.edges.iter();
        edges
            .map(|&(caller, callee)| (caller.map_or("outside".into(), show), show(callee)))
            .collect()
    }

    /// A line such as `main.lua:0 -> list.lua:31` for each caller and callee, in order.
    pub fn to_text(&self) -> String {
        self.shown().iter().map(|(caller, callee)| format!("{caller} -> {callee}\n")).collect()
    }

    /// A drawing, in Graphviz's language.
    pub fn to_dot(&self) -> String {
        let mut text = String::from("digraph calls {\n  node [shape=box, fontname=monospace];\n");
        for (caller, callee) in self.shown() {
            _ = writeln!(text, "  {} -> {};", quoted(&caller), quoted(&callee));
        }
        text + "}\n"
    }
}

/// A function of a file; or one of the library or of loaded text, in one context.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Vertex<'a> {
    Visible(Name<'a>),
    Hidden(Name<'a>, Context),
    Outside,
}

/// All the calls that an analysis has seen.
struct Calls<'a> {
    program: &'a Program,
    /// By caller: each site, with its callee.
    callees: BTreeMap<Vertex<'a>, Vec<(Label, Vertex<'a>)>>,
}

impl<'a> Calls<'a> {
    fn of<'c>(program: &'a Program, all: impl IntoIterator<Item = &'c Call>) -> Self {
        let vertex = |code: Label, context| {
            let place = program.place(code);
            let name = (&*place.chunk, place.function_line);
            if place.is_in_file() { Vertex::Visible(name) } else { Vertex::Hidden(name, context) }
        };
        let mut callees = BTreeMap::<_, Vec<_>>::new();
        let mut outside = None;
        let all: Vec<&Call> = all.into_iter().collect();
        // Only `outside` is its own call site among the library's functions.
        for call in all.iter().filter(|call| call.site == call.callee) {
            let place = program.place(call.callee);
            if place.is_in_library() && place.function_line != 0 {
                outside = Some(vertex(call.callee, call.callee_context));
            }
        }
        for call in all {
            let caller = vertex(call.site, call.context);
            let caller = if Some(caller) == outside { Vertex::Outside } else { caller };
            let callee = vertex(call.callee, call.callee_context);
            if Some(callee) != outside {
                callees.entry(caller).or_default().push((call.site, callee));
            }
        }
        Calls { program, callees }
    }

    fn callees(&self, caller: Vertex<'a>) -> impl Iterator<Item = Vertex<'a>> {
        self.callees.get(&caller).into_iter().flatten().map(|&(_, callee)| callee)
    }

    /// What the `first` lead to, by way of the vertices that pass a test.
    fn reached(
        &self,
        first: impl Iterator<Item = Vertex<'a>>,
        goes_through: impl Fn(Vertex) -> bool,
    ) -> BTreeSet<Vertex<'a>> {
        let mut seen: BTreeSet<Vertex> = first.collect();
        let mut pending = Vec::from_iter(seen.iter().copied());
        while let Some(vertex) = pending.pop() {
            if goes_through(vertex) {
                pending.extend(self.callees(vertex).filter(|&callee| seen.insert(callee)));
            }
        }
        seen
    }

    /// A call that the library or loaded text makes belongs to the function that has set it off.
    fn between_visible(&self) -> BTreeSet<(Option<Name<'a>>, Name<'a>)> {
        let mut edges = BTreeSet::new();
        for &caller in self.callees.keys() {
            let name = match caller {
                Vertex::Visible(name) => Some(name),
                Vertex::Outside => None,
                Vertex::Hidden(..) => continue,
            };
            let callees =
                self.reached(self.callees(caller), |vertex| matches!(vertex, Vertex::Hidden(..)));
            edges.extend(visible(&callees).map(|callee| (name, callee)));
        }
        edges
    }

    /// Lua calls the handler of `xpcall` from the function that raises the error. And it closes variables
    /// after an error from the function that catches it. The evaluator does each of those from the other.
    fn by_unwinding(
        &self,
        protected_calls: &BTreeSet<(Label, Option<Label>)>,
    ) -> Vec<(Option<Name<'a>>, Name<'a>)> {
        let name = |code: Label| {
            let place = self.program.place(code);
            place.is_in_file().then_some((&*place.chunk, place.function_line))
        };
        let has_closing =
            self.program.syntax.iter().any(|(_, node)| matches!(node, Node::Close { .. }));
        let mut edges = Vec::new();
        for &(site, handler) in protected_calls {
            let (Some(catcher), handler) = (name(site), handler.and_then(name)) else { continue };
            if handler.is_none() && !has_closing {
                continue;
            }
            let calls = self.callees.get(&Vertex::Visible(catcher)).into_iter().flatten();
            let protected = calls.filter(|(at, _)| *at == site).map(|&(_, callee)| callee);
            let under = self.reached(protected, |_| true);
            if let Some(handler) = handler {
                edges.extend(visible(&under).map(|raiser| (Some(raiser), handler)));
            }
            let calls = under.iter().filter_map(|caller| self.callees.get(caller)).flatten();
            let closers =
                calls.filter(|&&(at, _)| matches!(self.program.syntax[at], Node::Close { .. }));
            let closers: BTreeSet<Vertex> = closers.map(|&(_, closer)| closer).collect();
            edges.extend(visible(&closers).map(|closer| (Some(catcher), closer)));
        }
        edges
    }
}

fn visible<'a>(vertices: &BTreeSet<Vertex<'a>>) -> impl Iterator<Item = Name<'a>> {
    vertices.iter().filter_map(|vertex| match *vertex {
        Vertex::Visible(name) => Some(name),
        _ => None,
    })
}
