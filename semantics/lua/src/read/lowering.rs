//! What the lowering of statements and of expressions share: labels, places, scopes and functions.

use std::collections::BTreeSet;
use std::mem::replace;
use std::rc::Rc;

use aam_analyses::{Label, Resolver};
use full_moon::ast;
use full_moon::node::Node as Parsed;
use full_moon::tokenizer::TokenReference;

use crate::syntax::{Chunk, Function, LIBRARY, Node, Place, SyntaxError, registry};
use crate::value::Atom;

/// The parser recurses on brackets, and has no bound of its own.
const MAX_BRACKET_DEPTH: i64 = 50_000;

/// The evaluator recurses on nodes.
const MAX_NODE_DEPTH: usize = 1000;

const TOO_DEEP: &str = "nested too deeply";

pub type Lowered<T> = Result<T, SyntaxError>;

/// The resolver is lent anew to the closure that makes each node, so it is kept apart from the rest.
pub struct Lowering<'a> {
    pub names: &'a mut Resolver<Node>,
    pub state: &'a mut State,
}

#[derive(Default)]
pub struct State {
    /// The place of each node so far, by the index of its label.
    pub places: Vec<Place>,
    /// Each string that is a constant of the program.
    pub literals: BTreeSet<Rc<[u8]>>,
    /// The place that the next finished node gets.
    pub place: Place,
    pub function: EnclosingFunction,
    depth: usize,
}

/// The function whose body is being lowered.
#[derive(Clone, Copy, Default)]
pub struct EnclosingFunction {
    pub label: Label,
    /// The variable for `...`.
    pub varargs: Option<Label>,
    /// Whether a `break` here has a loop to leave.
    pub is_in_loop: bool,
}

/// The text of a token, without the space and the comments around it.
pub fn text_of(token: &TokenReference) -> String {
    token.token().to_string()
}

fn parse(name: &str, source: &[u8]) -> Lowered<ast::Ast> {
    let source = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
    if has_too_many_open_brackets(source) {
        return Err(SyntaxError { chunk: name.into(), line: None, message: TOO_DEEP.into() });
    }
    // A Lua file need not be UTF-8, so the parser gets one `char` for each byte.
    let source: String = source.iter().copied().map(char::from).collect();
    full_moon::parse(&source).map_err(|errors| {
        let (start, _) = errors[0].range();
        let message = errors[0].error_message().into_owned();
        SyntaxError { chunk: name.into(), line: Some(start.line()), message }
    })
}

fn has_too_many_open_brackets(source: &[u8]) -> bool {
    let mut depth = 0;
    for byte in source {
        if depth >= MAX_BRACKET_DEPTH {
            return true;
        }
        match byte {
            b'(' | b'{' | b'[' => depth += 1,
            b')' | b'}' | b']' => depth -= 1,
            _ => {}
        }
    }
    false
}

impl Lowering<'_> {
    /// A chunk is a function of `...`.
    pub fn chunk(&mut self, name: &str, source: &[u8]) -> Chunk {
        let tree = parse(name, source)?;
        self.state.place = Place { chunk: name.into(), ..Place::default() };
        self.function(&["...".into()], tree.nodes())
    }

    pub fn start(&mut self, library: Label, main: Label) -> Lowered<Label> {
        self.state.place.chunk = LIBRARY.into();
        self.body(|_| Ok(Node::Start { library, main }))
    }

    /// A function that starts at the `function` keyword. A method has `self` as its first parameter.
    pub fn declared_function(
        &mut self,
        keyword: &TokenReference,
        is_method: bool,
        body: &ast::FunctionBody,
    ) -> Lowered<Label> {
        let mut parameters = Vec::new();
        if is_method {
            parameters.push("self".into());
        }
        parameters.extend(body.parameters().iter().flat_map(Parsed::tokens).map(text_of));
        self.move_to(keyword);
        self.function(&parameters, body.block())
    }

    fn function(&mut self, parameter_names: &[String], block: &ast::Block) -> Lowered<Label> {
        let outer_function = self.state.function;
        let line = self.state.place.line;
        let outer_line = replace(&mut self.state.place.function_line, line);
        let has_varargs = parameter_names.last().is_some_and(|name| name == "...");
        let function = self.scope(|this| {
            let mut parameters =
                Vec::from_iter(parameter_names.iter().map(|name| this.names.bind(name)));
            let varargs = if has_varargs { parameters.pop() } else { None };
            let label = this.names.here();
            this.state.function = EnclosingFunction { label, varargs, is_in_loop: false };
            let body = this.body(|this| this.statements(block).map(Node::Block))?;
            Ok(Node::Function(Function { parameters, varargs, body }))
        });
        self.state.function = outer_function;
        self.state.place.function_line = outer_line;
        function
    }

    /// Any body may call a built-in that reads the registry, so each one mentions it.
    fn body(&mut self, make: impl FnOnce(&mut Lowering) -> Lowered<Node>) -> Lowered<Label> {
        self.scope(|this| {
            for variable in registry::ALL {
                this.names.mention(variable);
            }
            make(this)
        })
    }

    /// Labels the node that `make` gives. The variables that `make` binds end with that node.
    pub fn scope(&mut self, make: impl FnOnce(&mut Lowering) -> Lowered<Node>) -> Lowered<Label> {
        self.deeper(1, |Lowering { names, state }| {
            let label = names.node(|names| make(&mut Lowering { names, state }))?;
            if state.places.len() <= label.index() {
                state.places.resize(label.index() + 1, Place::default());
            }
            state.places[label.index()] = state.place.clone();
            Ok(label)
        })
    }

    /// Lowers something that will lie under so many more nodes.
    pub fn deeper<T>(
        &mut self,
        levels: usize,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        if self.state.depth + levels > MAX_NODE_DEPTH {
            return self.error(TOO_DEEP);
        }
        self.state.depth += levels;
        let lowered = lower(self);
        self.state.depth -= levels;
        lowered
    }

    /// Labels a node whose parts have been lowered already.
    pub fn add(&mut self, node: Node) -> Lowered<Label> {
        self.scope(|_| Ok(node))
    }

    /// As [`add`](Self::add), for a node whose value an error message names, as in `global 'x'`.
    pub fn add_named(&mut self, node: Node, role: &str, name: &str) -> Lowered<Label> {
        let label = self.add(node)?;
        self.state.places[label.index()].description = Some(format!("{role} '{name}'"));
        Ok(label)
    }

    pub fn constant(&mut self, atom: Atom) -> Lowered<Label> {
        if let Atom::Str(_, bytes) = &atom {
            self.state.literals.insert(bytes.clone());
        }
        self.add(Node::Constant(atom.into()))
    }

    pub fn bind(&mut self, name: &TokenReference) -> Label {
        self.names.bind(name.token())
    }

    /// Moves the current place to the line on which a piece of the source starts.
    pub fn move_to(&mut self, piece: &impl Parsed) {
        self.state.place.line = piece.start_position().map_or(0, |position| position.line());
    }

    /// Moves to a token, and gives its text.
    pub fn read(&mut self, token: &TokenReference) -> String {
        self.move_to(token);
        text_of(token)
    }

    pub fn error<T>(&self, message: &str) -> Lowered<T> {
        let Place { chunk, line, .. } = &self.state.place;
        Err(SyntaxError { chunk: chunk.clone(), line: Some(*line), message: message.into() })
    }

    /// The parser's types have room for other dialects, which it has not been built to read.
    pub fn other_dialect<T>(&self) -> Lowered<T> {
        self.error("this is not Lua 5.4")
    }
}
