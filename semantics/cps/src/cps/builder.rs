//! Makes a program, label by label.

use aam_datum::{Data, Source, Span};
use aam_machine::Binding;
use aam_monads::Label;
use aam_primitives::{Literal, RecordType};

use super::program::Node;
use crate::{
    Atom, Block, BuiltinCall, Call, Kont, Lambda, LitId, Op, Program, Site, Stmt, Variable,
};

/// Makes a [`Program`] label by label, for a front end. [`Program::build`] is the short way.
///
/// Blocks must not form a cycle: a loop is a procedure. Each variable is bound in one place.
#[derive(Debug, Default)]
pub struct Builder {
    program: Program,
}

impl Builder {
    /// A builder for a program with these files, quoted data and record types.
    pub fn new(sources: Vec<Source>, data: Data, records: Vec<RecordType>) -> Self {
        Builder { program: Program { sources, data, records, ..Program::default() } }
    }

    /// The program so far. Its scopes know the variables, but not yet the code.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// A constant.
    pub fn literal(&mut self, literal: Literal) -> Atom {
        self.add_literal(literal, None)
    }

    /// A constant that is written at a place.
    pub fn literal_at(&mut self, literal: Literal, span: Span) -> Atom {
        self.add_literal(literal, Some(span))
    }

    fn add_literal(&mut self, literal: Literal, span: Option<Span>) -> Atom {
        self.program.literals.push(literal);
        self.program.literal_spans.push(span);
        Atom::Lit(LitId(self.program.literals.len() as u32 - 1))
    }

    /// Notes a use of a variable, for reports.
    pub fn reference(&mut self, variable: Label, span: Span) {
        self.program.references.push((variable, span));
    }

    /// A new variable.
    pub fn variable(&mut self, variable: Variable, binding: Binding) -> Label {
        let label = self.program.scopes.variable(binding);
        self.program.nodes.push(Node::Variable(self.program.variables.len() as u32));
        self.program.variables.push((label, variable));
        label
    }

    /// A new site.
    pub fn site(&mut self, site: Site) -> Label {
        let label = self.reserve();
        self.program.nodes[label.index()] = Node::Site(self.program.sites.len() as u32);
        self.program.sites.push((label, site));
        label
    }

    /// A label for a block or a procedure that is defined later.
    pub fn reserve(&mut self) -> Label {
        self.program.nodes.push(Node::Reserved);
        self.program.scopes.label()
    }

    /// Defines a reserved label as a block.
    pub fn define_block(&mut self, label: Label, block: Block) {
        self.program.nodes[label.index()] = Node::Block(self.program.blocks.len() as u32);
        self.program.blocks.push((label, block));
    }

    /// Defines a reserved label as a procedure.
    pub fn define_lambda(&mut self, label: Label, lambda: Lambda) {
        self.program.nodes[label.index()] = Node::Lambda(self.program.lambdas.len() as u32);
        self.program.lambdas.push((label, lambda));
    }

    /// A block that is already defined, for a pass to change. Panics for any other label.
    pub fn block_mut(&mut self, label: Label) -> &mut Block {
        match self.program.nodes[label.index()] {
            Node::Block(at) => &mut self.program.blocks[at as usize].1,
            _ => panic!("{label:?} is no block"),
        }
    }

    /// Notes a call of a known built-in, for reports.
    pub fn builtin_call(&mut self, call: BuiltinCall) {
        self.program.builtin_calls.push(call);
    }

    /// Names the global variable whose procedure gets each failure. It is called with a symbol
    /// (`file`, `read` or `error`), a message and the site as a number, and must not return.
    pub fn handler(&mut self, variable: Label) {
        self.program.handler = Some(variable);
    }

    /// Makes the program an [open](Program::is_open) one.
    pub fn open(&mut self) {
        self.program.is_open = true;
    }

    /// Notes one of the [forks](Program::forks), for reports.
    pub fn fork(&mut self, span: Span, blocks: [Label; 2]) {
        self.program.forks.push((span, blocks));
    }

    /// Notes one of the [milestones](Program::milestones), for reports.
    pub fn milestone(&mut self, form: Span, after: Label) {
        self.program.milestones.push((form, after));
    }

    /// The program that starts at `entry`. Code outside every procedure ends in [`Call::Halt`].
    pub fn finish(self, entry: Label) -> Program {
        let mut program = Program { entry, ..self.program };
        for (label, lambda) in &program.lambdas {
            let clauses = lambda.clauses.iter();
            let params = clauses.clone().flat_map(|c| c.params.iter().copied().chain(c.rest));
            program.scopes.define(*label, clauses.map(|clause| clause.body), params);
        }
        let mut names = Names::default();
        for (label, block) in &program.blocks {
            let mut inside = *label;
            if let Some(param) = block.param {
                inside = program.scopes.label();
                program.nodes.push(program.nodes[label.index()]);
                program.scopes.define(*label, [inside], [param]);
            }
            program.insides.push(inside);
            names.block(block);
            names.mentions.extend(program.handler);
            program.scopes.define(inside, names.mentions.drain(..), names.binds.drain(..));
        }
        program.scopes.trust();
        program
    }
}

/// What a block mentions and binds.
#[derive(Default)]
struct Names {
    mentions: Vec<Label>,
    binds: Vec<Label>,
}

impl Names {
    fn block(&mut self, block: &Block) {
        block.stmts.iter().for_each(|stmt| self.stmt(stmt));
        match &block.call {
            Call::If(test, yes, no) => {
                self.atoms([test]);
                self.mentions.extend([yes, no]);
            }
            Call::App { f, args, spread, kont, .. } => {
                self.atoms(args.iter().chain([f]).chain(spread));
                self.kont(*kont);
            }
            Call::Ret(kont, value) => {
                self.atoms([value]);
                self.kont(*kont);
            }
            Call::Throw(variable, value) => {
                self.atoms([value]);
                self.mentions.push(*variable);
            }
            Call::Halt(value) => self.atoms([value]),
            Call::Unbound(..) => {}
        }
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let(variable, op) => {
                self.binds.extend(variable);
                match op {
                    Op::Atom(atom) => self.atoms([atom]),
                    Op::Prim(_, _, args) => self.atoms(args),
                    Op::Quote(..) => {}
                }
            }
            Stmt::Fix(procedures) => {
                self.binds.extend(procedures.iter().map(|(variable, _)| variable));
                self.mentions.extend(procedures.iter().map(|(_, lambda)| lambda));
            }
            Stmt::Declare(variable) => self.binds.push(*variable),
            Stmt::Set(variable, value) => {
                self.atoms([value]);
                self.mentions.push(*variable);
            }
            Stmt::Defined(_, variable) => self.mentions.push(*variable),
            Stmt::Capture(variable, kont) => {
                self.binds.push(*variable);
                self.kont(*kont);
            }
        }
    }

    fn atoms<'a>(&mut self, atoms: impl IntoIterator<Item = &'a Atom>) {
        self.mentions.extend(atoms.into_iter().filter_map(|atom| match atom {
            Atom::Lit(_) => None,
            Atom::Var(label, _) | Atom::Lam(label) => Some(label),
        }));
    }

    fn kont(&mut self, kont: Kont) {
        if let Kont::Block(block) = kont {
            self.mentions.push(block);
        }
    }
}
