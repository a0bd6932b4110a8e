//! Narrowing: at each use of a variable, the kinds that the way there leaves possible.
//!
//! The pass walks each procedure once, forwards. It gives a name to each value that the code
//! handles, so that `(cdr x)` here and `(cdr x)` there are one value, and collects [facts] about
//! the names from tests and from calls that have returned. Every fact is true of every real run,
//! which is what makes it sound in every analysis. Its limits only ever drop facts.

mod arrival;
mod block;
mod facts;
mod knowledge;
mod primitive;
mod summary;

use std::mem::{replace, take};
use std::rc::Rc;

use aam_cps::{Builder, Call, Clause, Program, Stmt};
use aam_monads::Label;
use aam_primitives::Kinds;
use rustc_hash::{FxHashMap, FxHashSet};

use super::deeper;
use arrival::Arrivals;
use facts::{Point, Value};
use knowledge::{Knowledge, Place};
use summary::{Start, Summary};

pub(super) use knowledge::Field;
pub(super) use primitive::assigned_field;

/// The most procedures whose walks wait for the summary of a procedure that is defined later.
const MOST_WAITING: usize = 64;

/// What narrowing needs to know of a program, beside its code.
pub(super) struct Outline {
    pub entry: Label,
    /// The globals that are defined by a `lambda`, each with its procedure.
    pub procedures: Vec<(Label, Label)>,
    /// The variables that can hold one value and later another.
    pub changing: FxHashSet<Label>,
    /// The fields whose mutators the program mentions.
    pub mutable: FxHashSet<Field>,
}

/// Fills in the kinds of the variables in the program's atoms.
pub(super) fn narrow(builder: &mut Builder, outline: &Outline) {
    let mut known = Knowledge::new(&outline.changing, outline.mutable.clone());
    let literals = builder.program().literals().iter().map(|it| known.literal(it)).collect();
    let labels = builder.program().scopes().labels();
    let mut walk = Walk {
        builder,
        known,
        literals,
        procedures: FxHashMap::default(),
        arrivals: FxHashMap::default(),
        returns: None,
        body: outline.entry,
        binders: vec![None; labels],
        seen: vec![false; labels],
        waiting: 0,
    };
    // These may be called from code that stands before them, so they are walked first.
    let steady = |&(global, _): &(Label, Label)| !outline.changing.contains(&global);
    walk.fix(&outline.procedures.iter().copied().filter(steady).collect::<Vec<_>>());
    walk.code(outline.entry);
}

/// How far the walk of a procedure has come.
enum Progress {
    /// It is made at this point.
    Made(Point),
    Started,
    Done(Rc<[Summary]>),
}

struct Walk<'a> {
    builder: &'a mut Builder,
    known: Knowledge<'a>,
    literals: Vec<Value>,
    procedures: FxHashMap<Label, Progress>,
    arrivals: FxHashMap<Label, Option<Arrivals>>,
    /// The arrivals at the current procedure's own continuation.
    returns: Option<Arrivals>,
    /// The first block of the current clause.
    body: Label,
    /// For each local variable, the first block of the clause that binds it.
    binders: Vec<Option<Label>>,
    /// The blocks that have been put in order.
    seen: Vec<bool>,
    waiting: usize,
}

impl Walk<'_> {
    /// A new value for a closure that is made here.
    fn closure(&mut self, lambda: Label) -> Value {
        self.procedures.entry(lambda).or_insert(Progress::Made(self.known.facts.here()));
        let value = self.known.new_value(Kinds::PROCEDURE);
        self.known.about_mut(value).lambda = Some(lambda);
        value
    }

    fn bind(&mut self, variable: Label, value: Value) {
        self.binders[variable.index()] = Some(self.body);
        self.known.remember(Place::Variable(variable), value);
    }

    fn fix(&mut self, procedures: &[(Label, Label)]) {
        for &(variable, lambda) in procedures {
            let closure = self.closure(lambda);
            self.bind(variable, closure);
        }
        procedures.iter().for_each(|&(_, lambda)| self.procedure(lambda));
    }

    /// The summaries of a procedure's clauses. A recursive call has none.
    fn summaries(&mut self, lambda: Label) -> Option<Rc<[Summary]>> {
        if let Progress::Made(point) = self.procedures[&lambda]
            && self.waiting < MOST_WAITING
            && self.known.facts.is_near(point)
        {
            self.waiting += 1;
            self.procedure(lambda);
            self.waiting -= 1;
        }
        match &self.procedures[&lambda] {
            Progress::Done(summaries) => Some(summaries.clone()),
            _ => None,
        }
    }

    /// Walks a procedure, unless that has been started, with the facts at the point that makes it.
    fn procedure(&mut self, lambda: Label) {
        let Progress::Made(made) = self.procedures[&lambda] else { return };
        self.procedures.insert(lambda, Progress::Started);
        let (point, recent) = (self.known.facts.here(), take(&mut self.known.recent));
        let outer = (self.known.disturbed, self.body, self.returns.take());
        let clauses = self.builder.program().lambda(lambda).clauses.clone();
        let summaries = clauses.iter().map(|clause| deeper(|| self.clause(clause, made))).collect();
        (self.known.disturbed, self.body, self.returns) = outer;
        self.known.resume(point, recent);
        self.procedures.insert(lambda, Progress::Done(summaries));
    }

    fn clause(&mut self, clause: &Clause, point: Point) -> Summary {
        self.known.resume(point, Vec::new());
        self.known.disturbed = false;
        self.body = clause.body;
        self.known.epoch += 1;
        let first_value = self.known.next_value();
        for &param in clause.params.iter().chain(&clause.rest) {
            self.binders[param.index()] = Some(clause.body);
        }
        self.code(clause.body);
        let returns = self.returns.take();
        let binds = |variable: Label| self.binders[variable.index()] == Some(clause.body);
        let start = Start { point, first_value, params: &clause.params, binds: &binds };
        self.known.summarize(&start, returns)
    }

    /// Walks the blocks of a clause, or of the top level, each after all that lead to it.
    fn code(&mut self, first: Label) {
        let order = postorder(self.builder.program(), first, &mut self.seen);
        self.block(first);
        for &label in order.iter().rev().skip(1) {
            let arrivals = self.arrivals.remove(&label).flatten();
            if let Some(value) = arrivals.and_then(|arrivals| self.known.depart(arrivals)) {
                if let Some(param) = self.builder.program().block(label).param {
                    self.bind(param, value);
                }
                self.block(label);
            }
        }
    }
}

/// The blocks that a block leads to, itself included, each after all that it leads to.
fn postorder(program: &Program, first: Label, seen: &mut [bool]) -> Vec<Label> {
    let (mut order, mut pending) = (Vec::new(), vec![(first, false)]);
    while let Some((label, successors_done)) = pending.pop() {
        if successors_done {
            order.push(label);
        } else if !replace(&mut seen[label.index()], true) {
            pending.push((label, true));
            let block = program.block(label);
            let captured = block.stmts.iter().filter_map(|stmt| match *stmt {
                Stmt::Capture(_, kont) => kont.frame(),
                _ => None,
            });
            let next = match block.call {
                Call::If(_, yes, no) => [Some(yes), Some(no)],
                Call::App { kont, .. } | Call::Ret(kont, _) => [kont.frame(), None],
                _ => [None; 2],
            };
            pending.extend(captured.chain(next.into_iter().flatten()).map(|next| (next, false)));
        }
    }
    order
}
