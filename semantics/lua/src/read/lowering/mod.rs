//! From the parser's tree to labelled nodes. This file has chunks, functions, scopes and places.

mod block;
mod expression;
mod statement;

use std::convert::Infallible;
use std::mem::replace;
use std::rc::Rc;

use aam_analyses::{Label, Resolver};

use super::clues::{Clues, Loader};
use super::lexer::without_file_header;
use super::parser::parse;
use super::tree;
use crate::syntax::{Chunk, Function, LIBRARY, Node, Origin, Place, registry};
use crate::value::Atom;

/// The resolver is lent anew to the closure that makes each node, so it is kept apart from the rest.
pub struct Lowering<'a> {
    pub names: &'a mut Resolver<Node>,
    pub state: &'a mut State,
}

#[derive(Default)]
pub struct State {
    /// The place of each node so far, by the index of its label.
    pub places: Vec<Place>,
    pub clues: Clues,
    /// The chunk and the function that are being lowered.
    place: Place,
    function: EnclosingFunction,
    goto_targets: Vec<u32>,
    /// The innermost loop, as long as it may turn out to copy fields.
    pair_loop: Option<PairLoop>,
}

/// The function whose body is being lowered.
#[derive(Clone, Copy, Default)]
struct EnclosingFunction {
    label: Label,
    /// The variable for `...`.
    varargs: Option<Label>,
    /// Whether a `return` here has a `<close>` variable or a generic `for` to close.
    must_close: bool,
}

/// A `for key, value in`.
#[derive(Clone, Copy)]
struct PairLoop {
    key: Label,
    value: Label,
    copies_fields: bool,
}

impl Lowering<'_> {
    /// Makes `function(_ENV) return function(...) source end end`. A faulty chunk gets no labels.
    pub fn chunk(&mut self, name: &str, origin: Origin, source: &[u8]) -> Chunk {
        let chunk = Rc::<str>::from(name);
        let source = if origin == Origin::File { without_file_header(source) } else { source };
        let tree = parse(chunk.clone(), source)?;
        self.state.place = Place { chunk, origin, ..Place::default() };
        self.state.goto_targets = tree.goto_targets;
        Ok(self.scope(0, |this| {
            let parameters = vec![this.names.bind("_ENV")];
            let body = this.body(0, |this| Node::Return(vec![this.function(&tree.main)]));
            Node::Function(Function { parameters, varargs: None, body })
        }))
    }

    pub fn start(&mut self, library: Label, main: Label) -> Label {
        self.state.place = Place { chunk: LIBRARY.into(), ..Place::default() };
        self.body(0, |_| Node::Start { library, main })
    }

    fn function(&mut self, function: &tree::Function) -> Label {
        let outer_function = self.state.function;
        let outer_line = replace(&mut self.state.place.function_line, function.line);
        let label = self.scope(function.line, |this| {
            let parameters = this.bind_all(&function.parameters);
            let varargs = function.has_varargs.then(|| this.names.bind("..."));
            let label = this.names.here();
            this.state.function = EnclosingFunction { label, varargs, must_close: false };
            let body = this.body(function.line, |this| this.block_node(&function.body));
            Node::Function(Function { parameters, varargs, body })
        });
        self.state.function = outer_function;
        self.state.place.function_line = outer_line;
        label
    }

    /// Any body may call a built-in that reads the registry, so each one mentions it.
    fn body(&mut self, line: usize, make: impl FnOnce(&mut Lowering) -> Node) -> Label {
        self.scope(line, |this| {
            for variable in registry::ALL {
                this.names.mention(variable);
            }
            make(this)
        })
    }

    /// Labels the node that `make` gives. The variables that `make` binds end with that node.
    fn scope(&mut self, line: usize, make: impl FnOnce(&mut Lowering) -> Node) -> Label {
        let Lowering { names, state } = self;
        let Ok(label) = names.node::<Infallible>(|names| Ok(make(&mut Lowering { names, state })));
        if state.places.len() <= label.index() {
            state.places.resize(label.index() + 1, state.place.clone());
        }
        state.places[label.index()] = Place { line, ..state.place.clone() };
        label
    }

    /// Labels a node whose parts have been lowered already.
    fn add(&mut self, line: usize, node: Node) -> Label {
        self.scope(line, |_| node)
    }

    /// As [`add`](Self::add), for a node whose value an error message names, as in `global 'x'`.
    fn add_named(&mut self, line: usize, node: Node, role: &str, name: &str) -> Label {
        let label = self.add(line, node);
        self.state.places[label.index()].description = Some([role, " '", name, "'"].concat());
        label
    }

    fn constant(&mut self, line: usize, atom: Atom) -> Label {
        if let Atom::Str(_, bytes) = &atom {
            self.state.clues.mentions.extend(Loader::named(bytes));
        }
        self.add(line, Node::Constant(atom.into()))
    }

    fn bind_all(&mut self, names: &[&str]) -> Vec<Label> {
        names.iter().map(|name| self.names.bind(name)).collect()
    }
}
