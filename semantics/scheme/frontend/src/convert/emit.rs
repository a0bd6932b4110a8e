//! The state of the walk that makes blocks, and the labels that it hands out.
//!
//! One block is open at a time, and statements go to its end. Code that nothing can reach is
//! emitted too, into blocks that nothing goes to, since reports list its calls and procedures.

use std::mem::{replace, take};

use aam_cps::{Atom, Block, Builder, Call, Kont, Op, Origin, Site, Stmt, Variable};
use aam_datum::Symbol;
use aam_machine::Binding;
use aam_monads::Label;
use aam_primitives::Literal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::Survey;
use crate::tree::{Author, ExprId, Tree, VarId};

/// The most statements in a block. An analysis repeats a whole block when anything it read grows.
const BLOCK_SIZE: usize = 32;

/// A block that has no end yet.
#[derive(Default)]
pub(super) struct OpenBlock {
    pub label: Label,
    pub param: Option<Label>,
    pub stmts: Vec<Stmt>,
}

/// The copy of a library procedure that is being emitted.
#[derive(Clone, Copy)]
pub(super) struct LibraryCopy {
    pub name: Symbol,
    /// The lambda that the copy evaluates to.
    pub main: ExprId,
    pub label: Label,
    /// Whether the user takes it as a value, and does not call it on the spot.
    pub is_value: bool,
}

/// Where the open block stands in its procedure.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// Whether the procedure is the main one of a library copy, and has called nothing yet.
    pub at_start: bool,
    /// How many branches the code is inside.
    pub branches: usize,
}

pub(super) struct Emitter<'a> {
    pub tree: &'a Tree,
    pub survey: &'a Survey,
    pub builder: Builder,
    pub block: OpenBlock,
    pub progress: Progress,
    pub library: Option<LibraryCopy>,
    /// The global that holds each `Quote`.
    pub quotes: FxHashMap<ExprId, Label>,
    /// The variables that can hold one value and later another.
    pub changing: FxHashSet<Label>,
    /// The value that is passed where none is wanted.
    pub nothing: Atom,
    variables: Vec<Option<Label>>,
    temporary: Symbol,
}

impl<'a> Emitter<'a> {
    pub fn new(tree: &'a Tree, survey: &'a Survey, mut builder: Builder) -> Self {
        Emitter {
            nothing: builder.literal(Literal::Unspecified),
            tree,
            survey,
            builder,
            block: OpenBlock::default(),
            progress: Progress::default(),
            library: None,
            quotes: FxHashMap::default(),
            changing: FxHashSet::default(),
            variables: vec![None; tree.variables.len()],
            temporary: Symbol::from("t"),
        }
    }

    /// Starts a block. The one before must have been closed.
    pub fn open(&mut self, label: Label, param: Option<Label>) {
        self.block = OpenBlock { label, param, stmts: Vec::new() };
    }

    pub fn close(&mut self, call: Call) {
        let OpenBlock { label, param, stmts } = take(&mut self.block);
        self.builder.define_block(label, Block { param, stmts, call });
    }

    /// Closes the block by going to one that takes no value.
    pub fn jump(&mut self, to: Label) {
        self.close(Call::Ret(Kont::Block(to), self.nothing));
    }

    /// Goes on in a new block.
    pub fn cut(&mut self) {
        let next = self.builder.reserve();
        self.jump(next);
        self.open(next, None);
    }

    pub fn push(&mut self, stmt: Stmt) {
        if self.block.stmts.len() >= BLOCK_SIZE {
            self.cut();
        }
        self.block.stmts.push(stmt);
    }

    /// Emits blocks that are no part of the current procedure.
    pub fn aside(&mut self, progress: Progress, emit: impl FnOnce(&mut Self)) {
        let outer = (take(&mut self.block), replace(&mut self.progress, progress));
        emit(self);
        (self.block, self.progress) = outer;
    }

    /// A constant that reports show to come from an expression.
    pub fn literal(&mut self, literal: Literal, from: ExprId) -> Atom {
        self.builder.literal_at(literal, self.tree.nodes[from.0 as usize].span)
    }

    /// The label of a variable of the tree.
    pub fn variable(&mut self, id: VarId) -> Label {
        let usage = self.survey.usage(id);
        let binding = match self.tree.variables[id.0 as usize].global {
            true => Binding::Global,
            false if usage.changes || usage.declared => Binding::Assigned,
            false => Binding::Local,
        };
        self.variable_bound(id, binding)
    }

    /// The label of a variable of the tree, which is bound so if it has no label yet.
    pub fn variable_bound(&mut self, id: VarId, binding: Binding) -> Label {
        *self.variables[id.0 as usize].get_or_insert_with(|| {
            let source = &self.tree.variables[id.0 as usize];
            let variable = Variable { name: source.name, spans: source.spans.clone() };
            let label = self.builder.variable(variable, binding);
            if self.survey.usage(id).changes {
                self.changing.insert(label);
            }
            label
        })
    }

    pub fn temporary(&mut self, binding: Binding) -> Label {
        self.builder.variable(Variable { name: self.temporary, spans: Vec::new() }, binding)
    }

    /// Binds a temporary to the value of an operation.
    pub fn named(&mut self, op: Op) -> Atom {
        let temporary = self.temporary(Binding::Local);
        self.push(Stmt::Let(Some(temporary), op));
        temporary.into()
    }

    /// A new site for an expression. `own` is its origin if the user wrote the expression.
    pub fn site(&mut self, id: ExprId, own: Origin) -> Label {
        let node = &self.tree.nodes[id.0 as usize];
        let origin = match node.author {
            Author::User => own,
            Author::Form => Origin::Form,
            Author::Outside => Origin::Outside,
            Author::Library(name) => Origin::Library {
                name,
                first: self.progress.at_start && self.progress.branches == 0,
                value: self.library.filter(|copy| copy.is_value).map(|copy| copy.label),
            },
        };
        self.builder.site(Site { span: node.span, origin })
    }
}
