//! From a term and a store to a [`Value`].

use aam_analyses::Addr;
use rustc_hash::FxHashSet;

use super::Evaluator;
use crate::error::{Span, deeper};
use crate::grammar::Form;
use crate::integers::Precision;
use crate::sexp::MAX_NESTING;
use crate::term::{Head, Term};
use crate::value::{Tree, Value};

/// The most atoms and lists that are shown of the result of a run.
const FULL: usize = 1_000_000;
/// The most that are shown of the result of an analysis, and of anything else.
const AMPLE: usize = 200;
const BRIEF: usize = 50;
const BRIEF_DEPTH: usize = 12;

/// Follows the addresses in a term, and builds a tree of at most `room` items.
struct Unfolder<'e, 'a> {
    eval: &'e mut Evaluator<'a>,
    room: usize,
    /// The addresses that are being shown, each inside the one before.
    open: FxHashSet<Addr>,
}

impl Evaluator<'_> {
    pub fn full(&mut self, term: &Term) -> Value {
        match self.scratch.precision {
            Precision::Exact => Value(self.unfolder(FULL).tree(term, MAX_NESTING)),
            Precision::Finite(_) => self.within(term, AMPLE),
        }
    }

    pub fn brief(&mut self, term: &Term) -> Value {
        self.within(term, BRIEF)
    }

    pub(super) fn show_call(&mut self, name: &str, args: &[Term]) -> String {
        let args: String = args.iter().map(|arg| format!(" {}", self.brief(arg))).collect();
        format!("({name}{args})")
    }

    /// A term down to the greatest depth at which it fits, so that its first part does not crowd out
    /// the others.
    fn within(&mut self, term: &Term, room: usize) -> Value {
        let mut depth = BRIEF_DEPTH;
        loop {
            let mut unfolder = self.unfolder(room);
            let tree = unfolder.tree(term, depth);
            if unfolder.room > 0 || depth == 1 {
                return Value(tree);
            }
            depth -= depth.div_ceil(6);
        }
    }
}

impl<'a> Evaluator<'a> {
    fn unfolder(&mut self, room: usize) -> Unfolder<'_, 'a> {
        Unfolder { eval: self, room, open: FxHashSet::default() }
    }
}

impl Unfolder<'_, '_> {
    fn tree(&mut self, term: &Term, depth: usize) -> Tree {
        if self.room == 0 || !self.may_work(1 + self.eval.code.fields(term).len()) {
            return Tree::Elided;
        }
        self.room -= usize::from(term.head().is_some());
        let word = |word: &str| Tree::Word(word.to_owned());
        match term {
            Term::Integer(n) => Tree::Integer(*n),
            Term::Integers(some) => Tree::Integers(*some),
            Term::Word(Head::NIL) => Tree::List(Vec::new(), None),
            Term::Word(Head::FALSE) => word("#f"),
            Term::Word(Head::TRUE) => word("#t"),
            Term::Word(head) => word(&self.eval.definition.grammar[*head].name),
            Term::Symbol(it) => word(it.first().as_str()),
            Term::Address(it) => Tree::Address(it.first().0),
            Term::Weak(_) => word("#<weak>"),
            Term::External(value) => Tree::External(value.1.clone()),
            Term::Stored(it) => self.stored(it.first(), depth),
            _ if depth == 0 => Tree::Elided,
            Term::Code(code) => deeper(|| self.compound(code.first(), term, depth - 1)),
            Term::Node(node) => deeper(|| self.compound(node.head, term, depth - 1)),
        }
    }

    /// Charges the budget. After a refusal the run is stopped, so the rest of the tree is left out.
    fn may_work(&mut self, work: usize) -> bool {
        self.eval.charge(Span::default(), work).is_ok()
    }

    fn stored(&mut self, addr: Addr, depth: usize) -> Tree {
        if !self.open.insert(addr) {
            return Tree::Elided;
        }
        let cell = self.eval.memory.fetch(addr);
        let mut trees = self.sorted(cell.terms(), depth);
        self.open.remove(&addr);
        match trees.len() {
            _ if trees.contains(&Tree::Elided) => Tree::Elided,
            1 => trees.remove(0),
            _ => Tree::OneOf(trees),
        }
    }

    /// The order of terms depends on that in which symbols were first read, and so is not shown.
    fn sorted(&mut self, terms: &[Term], depth: usize) -> Vec<Tree> {
        let room = self.room;
        let mut trees: Vec<Tree> = terms.iter().map(|term| self.tree(term, depth)).collect();
        if trees.len() > 1 && self.may_work(trees.len() + room.saturating_sub(self.room)) {
            trees.sort_by_cached_key(Tree::order);
            trees.dedup();
        }
        trees
    }

    fn compound(&mut self, head: Head, term: &Term, depth: usize) -> Tree {
        let (fields, constructor) =
            (self.eval.code.fields(term), &self.eval.definition.grammar[head]);
        match head {
            Head::CONS => self.list(Vec::new(), term.clone(), depth),
            Head::SET => Tree::Set(self.sorted(fields, depth)),
            Head::MAP => {
                // A key is always shown, so that two maps with the same keys are in the same order.
                let mut entries =
                    Vec::from_iter(fields.as_chunks::<2>().0.iter().map(|[key, value]| {
                        self.room += 1;
                        (self.tree(key, 0), value)
                    }));
                entries.sort_by_cached_key(|entry| entry.0.order());
                let mut items = vec![Tree::Word("map-of".to_owned())];
                for (key, value) in entries {
                    if self.room == 0 {
                        return Tree::List(items, Some(Box::new(Tree::Elided)));
                    }
                    items.push(Tree::List(vec![key, self.tree(value, depth)], None));
                }
                Tree::List(items, None)
            }
            _ => {
                let is_named = matches!(constructor.form, Form::Named);
                let mut items =
                    Vec::from_iter(is_named.then(|| Tree::Word(constructor.name.clone())));
                let (fixed, spliced) = fields.split_at(constructor.fixed().len());
                items.extend(fixed.iter().map(|field| self.tree(field, depth)));
                self.list(items, spliced.first().cloned().unwrap_or(Term::NIL), depth)
            }
        }
    }

    /// Some items, and then those of a list.
    fn list(&mut self, mut items: Vec<Tree>, mut list: Term, depth: usize) -> Tree {
        let mut opened = Vec::new();
        let rest = loop {
            list = match (&list, self.eval.code.fields(&list)) {
                (Term::Word(_), _) => break None,
                (Term::Stored(it), _) => match self.eval.memory.fetch(it.first()).terms() {
                    [only] if self.open.insert(it.first()) => {
                        opened.push(it.first());
                        only.clone()
                    }
                    _ => break Some(self.stored(it.first(), depth)),
                },
                (_, [first, rest]) if self.room > 0 => {
                    items.push(self.tree(first, depth));
                    rest.clone()
                }
                _ => break Some(Tree::Elided),
            };
        };
        for addr in &opened {
            self.open.remove(addr);
        }
        Tree::List(items, rest.map(Box::new))
    }
}
