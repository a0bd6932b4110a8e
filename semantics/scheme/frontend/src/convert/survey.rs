//! What conversion must know of the whole program before it emits any of it.

use aam_primitives::{Literal, Prim, Rule};
use rustc_hash::FxHashMap;

use super::schedule::{self, Effect, Entry, Mention, NEVER, Step};
use super::{deeper, expr};
use crate::tree::{Expr, ExprId, Tree, VarId};

/// How the program uses a variable.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// Whether it can hold one value and later another.
    pub changes: bool,
    /// Whether its location is made before its value, by `Declare`.
    pub declared: bool,
    /// Whether it is a global that holds its built-in until its definition has run.
    pub starts_as_builtin: bool,
    /// The primitive that it holds whenever it holds anything.
    pub primitive: Option<Prim>,
}

#[derive(Debug, Default)]
pub(super) struct Survey {
    usages: Vec<Usage>,
    may_call: Vec<bool>,
    premature: Vec<bool>,
    /// How to bind each `Letrec`.
    pub plans: FxHashMap<ExprId, Vec<Step>>,
    /// Each `Quote` in order, with the index of the top-level form before which it is made.
    pub quotes: Vec<(usize, ExprId)>,
}

impl Survey {
    pub fn of(tree: &Tree) -> Survey {
        let survey = Survey {
            usages: vec![Usage::default(); tree.variables.len()],
            may_call: vec![false; tree.nodes.len()],
            premature: vec![false; tree.nodes.len()],
            ..Survey::default()
        };
        let mut walk = Walk {
            tree,
            survey,
            homes: vec![None; tree.variables.len()],
            scopes: Vec::new(),
            lambdas: 0,
            form: 0,
            bindings: Vec::new(),
            reenters: reenters(tree),
        };
        walk.program();
        walk.survey
    }

    pub fn usage(&self, variable: VarId) -> Usage {
        self.usages[variable.0 as usize]
    }

    /// Whether evaluating the expression may call a closure or assign to anything.
    pub fn is_loud(&self, id: ExprId) -> bool {
        self.may_call[id.0 as usize]
    }

    /// Whether this `Ref` or `Set` can run while its variable holds nothing.
    pub fn is_premature(&self, id: ExprId) -> bool {
        self.premature[id.0 as usize]
    }

    /// The primitive that the expression evaluates to, if it evaluates to anything.
    pub fn primitive(&self, tree: &Tree, id: ExprId) -> Option<Prim> {
        match *expr(tree, id) {
            Expr::Literal(Literal::Prim(prim)) => Some(prim),
            Expr::Ref(variable) => self.usage(variable).primitive,
            _ => None,
        }
    }
}

/// A `Letrec` that the walk is inside, or the top level.
struct Scope {
    /// How many lambdas are around it.
    lambdas: usize,
    /// Its entries so far. The walk is in the last.
    entries: Vec<Entry>,
}

struct Walk<'a> {
    tree: &'a Tree,
    survey: Survey,
    /// For a variable of a scope, the scope's index and the variable's slot.
    homes: Vec<Option<(usize, usize)>>,
    scopes: Vec<Scope>,
    lambdas: usize,
    form: usize,
    /// Each variable that is bound to an expression, in the order in which they get their values.
    bindings: Vec<(VarId, ExprId)>,
    /// Whether a call can return more than once.
    reenters: bool,
}

impl Walk<'_> {
    fn usage(&mut self, variable: VarId) -> &mut Usage {
        &mut self.survey.usages[variable.0 as usize]
    }

    fn program(&mut self) {
        let tree = self.tree;
        let variables = || (0..).map(VarId).zip(&tree.variables);
        let mut entries: Vec<(Option<VarId>, ExprId)> =
            variables().filter_map(|(id, variable)| Some((Some(id), variable.builtin?))).collect();
        let builtins = entries.len();
        entries.extend(tree.forms.iter().map(|&form| match *expr(tree, form) {
            Expr::Define(variable, value) => (Some(variable), value),
            _ => (None, form),
        }));
        let undefined = Some((0, entries.len()));
        for (id, _) in variables().filter(|(_, variable)| variable.global) {
            self.homes[id.0 as usize] = undefined;
        }
        for (slot, &(variable, _)) in entries.iter().enumerate().skip(builtins) {
            match variable.map(|variable| (variable, &mut self.homes[variable.0 as usize])) {
                Some((_, home)) if *home == undefined => *home = Some((0, slot)),
                Some((variable, _)) => self.usage(variable).changes = true,
                None => {}
            }
        }

        self.scopes.push(Scope { lambdas: 0, entries: Vec::new() });
        for (index, &(variable, value)) in entries.iter().enumerate() {
            self.form = index.saturating_sub(builtins);
            self.entry(variable, value);
        }
        let (scope, runs) = self.leave_scope();
        let capturing = scope.iter().zip(runs).filter(|(entry, _)| entry.captures);
        let first_repeated = capturing.map(|(_, time)| time).min().unwrap_or(NEVER);
        // A constant is one object, so it is made before any form that can run twice.
        for (form, _) in &mut self.survey.quotes {
            *form = first_repeated.saturating_sub(builtins).min(*form);
        }
        self.settle(first_repeated);
    }

    /// Draws conclusions, given the first top-level entry that a continuation can run again.
    fn settle(&mut self, first_repeated: usize) {
        for (variable, value) in std::mem::take(&mut self.bindings) {
            let primitive = self.survey.primitive(self.tree, value);
            let always_alike = primitive.is_some() || is_always_alike(self.tree, value);
            let repeated = match self.homes[variable.0 as usize] {
                Some((0, slot)) => first_repeated <= slot,
                _ => first_repeated != NEVER && self.usage(variable).declared,
            };
            let has_builtin = self.tree.variables[variable.0 as usize].builtin;
            if has_builtin != Some(value) {
                let usage = self.usage(variable);
                usage.changes |= repeated && !always_alike;
                usage.primitive = primitive.filter(|_| !usage.changes);
            }
        }
    }

    fn entry(&mut self, variable: Option<VarId>, value: ExprId) -> bool {
        let slot = variable.and_then(|id| self.homes[id.0 as usize]).map(|(_, slot)| slot);
        let scope = self.scopes.len() - 1;
        let entry = Entry { slot, effect: Effect::MayCall, mentions: Vec::new(), captures: false };
        self.scopes[scope].entries.push(entry);
        let may_call = self.visit(value);
        self.bindings.extend(variable.map(|variable| (variable, value)));
        self.current(scope).effect = match expr(self.tree, value) {
            Expr::Lambda(..) => Effect::Procedure,
            _ if may_call => Effect::MayCall,
            _ => Effect::NoCall,
        };
        may_call
    }

    fn current(&mut self, scope: usize) -> &mut Entry {
        self.scopes[scope].entries.last_mut().expect("the walk is inside an entry")
    }

    /// Marks the scope's premature mentions. Gives its entries, and when each can first run.
    fn leave_scope(&mut self) -> (Vec<Entry>, Vec<usize>) {
        let Scope { entries, .. } = self.scopes.pop().expect("a scope was entered");
        let runs = schedule::first_runs(&entries, |at| entries[at].effect);
        for mention in schedule::premature(&entries, &runs) {
            match *expr(self.tree, mention.at) {
                Expr::Ref(variable) | Expr::Set(variable, _)
                    if self.tree.variables[variable.0 as usize].builtin.is_some() =>
                {
                    let usage = self.usage(variable);
                    usage.starts_as_builtin = true;
                    usage.changes = true;
                }
                _ => self.survey.premature[mention.at.0 as usize] = true,
            }
        }
        (entries, runs)
    }

    fn letrec(&mut self, id: ExprId, bindings: &[(Option<VarId>, ExprId)], body: ExprId) -> bool {
        let scope = self.scopes.len();
        for (slot, (variable, _)) in bindings.iter().enumerate() {
            if let Some(variable) = variable {
                self.homes[variable.0 as usize] = Some((scope, slot));
            }
        }
        self.scopes.push(Scope { lambdas: self.lambdas, entries: Vec::new() });
        let mut may_call = false;
        for &(variable, value) in bindings.iter().chain([&(None, body)]) {
            may_call |= self.entry(variable, value);
        }
        // The body's value leaves the scope, where anything may call it.
        self.current(scope).effect = Effect::MayCall;
        let (entries, _) = self.leave_scope();

        // A continuation that enters an initialiser again assigns to the locations that it had.
        let mut repeated = vec![false; entries.len()];
        let first_call = entries.iter().position(|entry| entry.effect == Effect::MayCall);
        for at in first_call.filter(|_| self.reenters).unwrap_or(entries.len())..bindings.len() {
            if let (Some(variable), value) = bindings[at]
                && !is_always_alike(self.tree, value)
            {
                (repeated[at], self.usage(variable).changes) = (true, true);
            }
        }
        let fixed = |at: usize| bindings[at].0.is_some_and(|id| !self.survey.usage(id).changes);
        let fixable: Vec<bool> = (0..entries.len())
            .map(|at| entries[at].effect == Effect::Procedure && fixed(at))
            .collect();
        let plan = schedule::plan(&entries, &fixable, repeated);
        for step in &plan {
            if let Step::Declare(at) = *step
                && let Some(variable) = bindings[at].0
            {
                self.usage(variable).declared = true;
            }
        }
        self.survey.plans.insert(id, plan);
        may_call
    }

    fn mention(&mut self, variable: VarId, at: ExprId) {
        if let Some((scope, slot)) = self.homes[variable.0 as usize] {
            let immediate = self.scopes[scope].lambdas == self.lambdas;
            self.current(scope).mentions.push(Mention { slot, at, immediate });
        }
    }

    fn visit_all(&mut self, ids: impl IntoIterator<Item = ExprId>) -> bool {
        ids.into_iter().fold(false, |may_call, id| self.visit(id) | may_call)
    }

    /// Surveys an expression, and says whether it may call a closure.
    fn visit(&mut self, id: ExprId) -> bool {
        let tree = self.tree;
        let may_call = deeper(|| match *expr(tree, id) {
            Expr::Literal(_) | Expr::Unbound(_) => false,
            Expr::Quote(_) => {
                self.survey.quotes.push((self.form, id));
                false
            }
            Expr::Ref(variable) => {
                self.mention(variable, id);
                false
            }
            Expr::Set(variable, value) | Expr::Define(variable, value) => {
                self.usage(variable).changes = true;
                self.mention(variable, id);
                self.visit(value);
                true
            }
            Expr::If(test, yes, no) => self.visit_all([test, yes, no]),
            Expr::Or(ref parts) | Expr::Seq(ref parts) => self.visit_all(parts.iter().copied()),
            Expr::Let(ref bindings, body) => {
                let may_call = self.visit_all(bindings.iter().map(|&(_, value)| value));
                self.bindings.extend(bindings);
                self.visit(body) | may_call
            }
            Expr::Letrec(ref bindings, body) => self.letrec(id, bindings, body),
            Expr::Lambda(_, ref clauses) => {
                self.lambdas += 1;
                self.visit_all(clauses.iter().map(|clause| clause.body));
                self.lambdas -= 1;
                false
            }
            Expr::Call(operator, ref operands) => {
                let may_call = self.visit_all([operator].iter().chain(operands).copied());
                may_call
                    || !matches!(*expr(tree, operator), Expr::Literal(Literal::Prim(p)) if stores_nothing(p))
            }
            Expr::Apply(operator, ref operands) => {
                self.visit_all([operator].iter().chain(operands).copied());
                true
            }
            Expr::Library(_, copy) => self.visit(copy),
            Expr::Capture(_, body) | Expr::Throw(_, body) => {
                self.current(0).captures = true;
                self.visit(body);
                true
            }
        });
        self.survey.may_call[id.0 as usize] = may_call;
        may_call
    }
}

/// Whether each evaluation of the expression gives a value that can stand in for the others.
fn is_always_alike(tree: &Tree, id: ExprId) -> bool {
    matches!(
        expr(tree, id),
        Expr::Lambda(..) | Expr::Library(..) | Expr::Literal(_) | Expr::Quote(_)
    )
}

/// Whether the program can get hold of a continuation. Those of `guard` are used once at most.
fn reenters(tree: &Tree) -> bool {
    tree.nodes.iter().any(|node| {
        matches!(node.expr, Expr::Lambda(Some(name), _) if name.as_str() == "call-with-current-continuation")
    })
}

/// Whether the primitive puts its arguments nowhere but into its result.
fn stores_nothing(prim: Prim) -> bool {
    match prim {
        Prim::Builtin(builtin) => !matches!(
            builtin.signature().rule,
            Rule::SetCar | Rule::SetCdr | Rule::Fill(_) | Rule::Escape | Rule::Unknown
        ),
        Prim::Make(_) | Prim::Is(_) | Prim::Get(..) => true,
        Prim::Set(..) => false,
    }
}
