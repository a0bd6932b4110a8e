//! A whole CPS program.

use aam_datum::{Data, Source, Span};
use aam_machine::Scopes;
use aam_monads::Label;
use aam_primitives::{Literal, RecordType};

use crate::{Block, BuiltinCall, Lambda, LitId, Site, Variable};

/// What a label stands for: an index into one of the program's tables.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Reserved,
    Block(u32),
    Lambda(u32),
    Variable(u32),
    Site(u32),
}

/// A program in partitioned CPS, with the sources that it came from.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) scopes: Scopes,
    pub(crate) nodes: Vec<Node>,
    pub(crate) blocks: Vec<(Label, Block)>,
    pub(crate) insides: Vec<Label>,
    pub(crate) lambdas: Vec<(Label, Lambda)>,
    pub(crate) variables: Vec<(Label, Variable)>,
    pub(crate) sites: Vec<(Label, Site)>,
    pub(crate) builtin_calls: Vec<BuiltinCall>,
    pub(crate) literals: Vec<Literal>,
    pub(crate) literal_spans: Vec<Option<Span>>,
    pub(crate) references: Vec<(Label, Span)>,
    pub(crate) records: Vec<RecordType>,
    pub(crate) data: Data,
    pub(crate) sources: Vec<Source>,
    pub(crate) entry: Label,
    pub(crate) handler: Option<Label>,
    pub(crate) is_open: bool,
    pub(crate) forks: Vec<(Span, [Label; 2])>,
    pub(crate) milestones: Vec<(Span, Label)>,
}

macro_rules! table {
    ($what:literal, $node:ident, $item:ty, $one:ident, $all:ident) => {
        #[doc = concat!("The ", $what, " with this label. Panics if the label is of anything else.")]
        #[inline]
        pub fn $one(&self, label: Label) -> &$item {
            match self.nodes[label.index()] {
                Node::$node(at) => &self.$all[at as usize].1,
                _ => panic!(concat!("{:?} is no ", $what), label),
            }
        }

        #[doc = concat!("Every ", $what, ".")]
        pub fn $all(&self) -> impl Iterator<Item = (Label, &$item)> {
            self.$all.iter().map(|(label, item)| (*label, item))
        }
    };
}

impl Program {
    table!("block", Block, Block, block, blocks);
    table!("procedure", Lambda, Lambda, lambda, lambdas);
    table!("variable", Variable, Variable, variable, variables);
    table!("site", Site, Site, site, sites);

    /// The label of a block once its parameter is bound. This is the control of a state.
    #[inline]
    pub fn inside(&self, block: Label) -> Label {
        match self.nodes[block.index()] {
            Node::Block(at) => self.insides[at as usize],
            _ => panic!("{block:?} is no block"),
        }
    }

    /// The first block.
    pub fn entry(&self) -> Label {
        self.entry
    }

    /// The global variable whose procedure gets each failure, if the program handles exceptions.
    pub fn handler(&self) -> Option<Label> {
        self.handler
    }

    /// Whether some of the program is unseen, and unknown values stand for what that part supplies.
    /// Only an analysis with a shared store can finish on such a program.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Each place in the user's source that makes a choice, with the blocks that it chooses from.
    pub fn forks(&self) -> &[(Span, [Label; 2])] {
        &self.forks
    }

    /// Top-level forms in the order they run, each with a block that starts when it has returned.
    /// A front end need not note any.
    pub fn milestones(&self) -> &[(Span, Label)] {
        &self.milestones
    }

    /// The labels, and which code mentions which variables.
    pub fn scopes(&self) -> &Scopes {
        &self.scopes
    }

    /// The user's calls of known built-ins.
    pub fn builtin_calls(&self) -> &[BuiltinCall] {
        &self.builtin_calls
    }

    /// The literals, by [`LitId`].
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    /// Where a literal is written, if it is in the user's source.
    pub fn literal_span(&self, literal: LitId) -> Option<Span> {
        self.literal_spans[literal.0 as usize]
    }

    /// The places where the user's source reads or assigns a variable.
    pub fn references(&self) -> &[(Label, Span)] {
        &self.references
    }

    /// The record types, by [`RecordId`](aam_primitives::RecordId).
    pub fn records(&self) -> &[RecordType] {
        &self.records
    }

    /// The quoted data.
    pub fn data(&self) -> &Data {
        &self.data
    }

    /// The files, by [`FileId`](aam_datum::FileId). A program built from Rust may have none.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }
}
