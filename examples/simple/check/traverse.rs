//! The one traversal. Unlike a run, it visits each body once, and both branches of each test.

use std::collections::BTreeSet;
use std::mem::replace;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Certificate, Conflict, Domain, Signature};
use crate::language::syntax::{
    Expression, ExpressionKind, Function, Infix, Literal, Located, Statement, StatementKind, Unit,
};
use crate::language::{Error, Operator, Position, Program, Type};

type Checked<T = ()> = Result<T, Error>;

struct Checker<'p, D: Domain> {
    program: &'p Program,
    domain: D,
    variables: Vec<Option<D::Term>>,
    /// Each function's parameters, and then its result.
    signatures: Vec<Vec<D::Term>>,
    /// Whether each function's body has been seen. Until then, its calls share one signature.
    finished: Vec<bool>,
    /// What a `return` must give here. In a `spawn` it ends the thread, and may give anything.
    result: Option<D::Term>,
    flow: Flow,
    conflicts: BTreeSet<Conflict>,
}

/// What is known of the runs that get to the current statement. By default there are none.
#[derive(Clone, Default)]
struct Flow {
    is_reachable: bool,
    /// The variables that may have no value yet.
    unbound: BTreeSet<usize>,
}

impl Flow {
    fn join(&mut self, other: Flow) {
        self.is_reachable |= other.is_reachable;
        self.unbound.extend(other.unbound);
    }
}

/// Infers a term for each global and function. An error is a limit of the domain, not a verdict.
pub fn check<D: Domain>(program: &Program, domain: D) -> Checked<Certificate> {
    let functions = program.functions.len();
    let mut checker = Checker {
        program,
        domain,
        variables: vec![None; program.variables.len()],
        signatures: vec![Vec::new(); functions],
        finished: vec![false; functions],
        result: None,
        flow: Flow::default(),
        conflicts: BTreeSet::new(),
    };
    for (global, (literal, at)) in program.globals.iter().enumerate() {
        let term = checker.declare(global)?;
        let value = checker.literal(literal, *at)?;
        checker.equate(&term, &value, *at)?;
    }
    for group in callees_first(program) {
        for function in &group {
            checker.declare_function(function.index())?;
        }
        for function in &group {
            checker.body(function.index())?;
        }
        for function in &group {
            checker.finished[function.index()] = true;
        }
    }
    checker.certificate()
}

/// The groups of functions that call each other, each after those that it calls.
fn callees_first(program: &Program) -> Vec<Vec<NodeIndex>> {
    let mut calls = DiGraph::<(), ()>::new();
    let nodes = Vec::from_iter(program.functions.iter().map(|_| calls.add_node(())));
    for (function, &caller) in program.functions.iter().zip(&nodes) {
        calls.extend_with_edges(function.callees.iter().map(|&callee| (caller, nodes[callee])));
    }
    kosaraju_scc(&calls)
}

impl<D: Domain> Checker<'_, D> {
    fn declare_function(&mut self, function: usize) -> Checked {
        let Function { parameters, unit, at, .. } = &self.program.functions[function];
        let mut terms = parameters.iter().map(|&p| self.declare(p)).collect::<Checked<Vec<_>>>()?;
        terms.push(self.annotated(unit.as_ref(), false, *at)?);
        self.signatures[function] = terms;
        Ok(())
    }

    fn body(&mut self, function: usize) -> Checked {
        let body = &self.program.functions[function].body;
        self.result = self.signatures[function].last().cloned();
        self.flow = Flow { is_reachable: true, unbound: BTreeSet::new() };
        for statement in &body.statements {
            self.statement(statement)?;
        }
        if self.flow.is_reachable {
            let nothing = self.domain.plain(Type::Nothing, body.end);
            self.leave(&nothing, body.end)?;
        }
        Ok(())
    }

    fn statement(&mut self, &Statement { ref kind, at }: &Statement) -> Checked {
        match kind {
            StatementKind::Block(block) => {
                for statement in &block.statements {
                    self.statement(statement)?;
                }
            }
            StatementKind::Local(variable, value) => {
                self.declare(*variable)?;
                self.flow.unbound.insert(*variable);
                if let Some(value) = value {
                    self.assign(*variable, value)?;
                }
            }
            StatementKind::Assign(variable, value) => self.assign(*variable, value)?,
            StatementKind::If(test, yes, no) => {
                self.expect(test, Type::Bool, at)?;
                let before = self.flow.clone();
                self.statement(yes)?;
                let after_yes = replace(&mut self.flow, before);
                if let Some(no) = no {
                    self.statement(no)?;
                }
                self.flow.join(after_yes);
            }
            StatementKind::While(test, body) => {
                self.expect(test, Type::Bool, at)?;
                let endless = matches!(test.kind, ExpressionKind::Literal(Literal::Bool(true)));
                let after = if endless { Flow::default() } else { self.flow.clone() };
                self.statement(body)?;
                self.flow = after;
            }
            StatementKind::Spawn(body) => {
                let parent_result = self.result.take();
                let parent_flow = self.flow.clone();
                self.statement(body)?;
                self.result = parent_result;
                self.flow = parent_flow;
            }
            StatementKind::Return(value) => {
                let term = self.expression(value)?;
                self.leave(&term, value.at)?;
            }
            StatementKind::Acquire(lock) | StatementKind::Release(lock) => {
                self.expect(lock, Type::Lock, at)?;
            }
            StatementKind::Evaluate(any)
            | StatementKind::Print(any)
            | StatementKind::Mark(_, any) => {
                self.expression(any)?;
            }
        }
        Ok(())
    }

    fn expression(&mut self, &Expression { ref kind, at }: &Expression) -> Checked<D::Term> {
        match kind {
            ExpressionKind::Literal(literal) => self.literal(literal, at),
            ExpressionKind::Variable(variable) => Ok(self.read(*variable, at)),
            ExpressionKind::Call(function, arguments) => {
                let mut terms = self.signatures[*function].clone();
                if self.finished[*function] {
                    terms = self.domain.instantiate(&terms, at)?;
                }
                for (parameter, argument) in terms.iter().zip(arguments) {
                    let term = self.expression(argument)?;
                    self.equate(parameter, &term, argument.at)?;
                }
                Ok(terms.swap_remove(arguments.len()))
            }
            ExpressionKind::Lock(number) => {
                self.expect(number, Type::Int, at)?;
                Ok(self.domain.plain(Type::Lock, at))
            }
            ExpressionKind::Not(operand) => self.expect(operand, Type::Bool, at),
            ExpressionKind::Chain(first, rest) => {
                let mut left = self.expression(first)?;
                for (infix, right) in rest {
                    let right = self.expression(right)?;
                    left = self.apply(infix, &left, &right)?;
                }
                Ok(left)
            }
        }
    }

    fn apply(&mut self, infix: &Located<Infix>, a: &D::Term, b: &D::Term) -> Checked<D::Term> {
        use Operator::{Add, Divide, Equal, Multiply, Remainder, Subtract, Unequal};
        let at = infix.at;
        let left = match infix.kind {
            Infix::And | Infix::Or => self.domain.plain(Type::Bool, at),
            Infix::Strict(Equal | Unequal) => self.domain.unknown(false, at),
            Infix::Strict(_) => self.domain.integer(None, at),
        };
        let right = match infix.kind {
            Infix::Strict(Multiply | Divide) => self.domain.integer(None, at),
            _ => left.clone(),
        };
        self.equate(&left, a, at)?;
        self.equate(&right, b, at)?;
        match infix.kind {
            Infix::Strict(Multiply) => self.domain.times(&left, &right, 1, at),
            Infix::Strict(Divide) => self.domain.times(&left, &right, -1, at),
            Infix::Strict(Add | Subtract | Remainder) => Ok(left),
            _ => Ok(self.domain.plain(Type::Bool, at)),
        }
    }

    fn literal(&mut self, literal: &Literal, at: Position) -> Checked<D::Term> {
        Ok(match literal {
            Literal::Int(_, unit @ Some(_)) => self.annotated(unit.as_ref(), false, at)?,
            // Zero is the same quantity in every unit, so it may take any.
            Literal::Int(0, None) => self.domain.integer(None, at),
            Literal::Int(..) => self.domain.plain(Type::Int, at),
            Literal::Bool(_) => self.domain.plain(Type::Bool, at),
            Literal::Lock(_) => self.domain.plain(Type::Lock, at),
            Literal::Nothing => self.domain.plain(Type::Nothing, at),
        })
    }

    /// An integer of this unit; or if there is none, an unknown.
    fn annotated(&mut self, unit: Option<&Unit>, global: bool, at: Position) -> Checked<D::Term> {
        let Some(&Unit { ref powers, at }) = unit else {
            return Ok(self.domain.unknown(global, at));
        };
        let mut product = self.domain.plain(Type::Int, at);
        for (base, power) in powers {
            let base = self.domain.integer(Some(base), at);
            product = self.domain.times(&product, &base, (*power).into(), at)?;
        }
        Ok(product)
    }

    fn declare(&mut self, variable: usize) -> Checked<D::Term> {
        let declared = &self.program.variables[variable];
        let global = variable < self.program.globals.len();
        let term = self.annotated(declared.unit.as_ref(), global, declared.at)?;
        self.variables[variable] = Some(term.clone());
        Ok(term)
    }

    fn term(&self, variable: usize) -> D::Term {
        self.variables[variable].clone().expect("a variable is declared before it is used")
    }

    fn read(&mut self, variable: usize, at: Position) -> D::Term {
        if self.flow.is_reachable && self.flow.unbound.contains(&variable) {
            let declared = &self.program.variables[variable];
            let message = format!("`{}` may be unbound", declared.name);
            let places = vec![("starts unbound".into(), declared.at), ("is read".into(), at)];
            self.conflicts.insert(Conflict { at, message, places });
        }
        self.term(variable)
    }

    fn assign(&mut self, variable: usize, value: &Expression) -> Checked {
        let term = self.expression(value)?;
        self.flow.unbound.remove(&variable);
        self.equate(&self.term(variable), &term, value.at)
    }

    fn leave(&mut self, value: &D::Term, at: Position) -> Checked {
        self.flow = Flow::default();
        match self.result.clone() {
            Some(result) => self.equate(&result, value, at),
            None => Ok(()),
        }
    }

    /// The form `at` needs its operand to have this type.
    fn expect(&mut self, operand: &Expression, of: Type, at: Position) -> Checked<D::Term> {
        let needed = self.domain.plain(of, at);
        let term = self.expression(operand)?;
        self.equate(&needed, &term, operand.at)?;
        Ok(needed)
    }

    fn equate(&mut self, needed: &D::Term, found: &D::Term, at: Position) -> Checked {
        if !self.domain.unify(needed, found)? {
            let places = self.domain.describe(&[needed.clone(), found.clone()])?;
            let message = format!("expected {}, found {}", places[0].0, places[1].0);
            self.conflicts.insert(Conflict { at, message, places });
        }
        Ok(())
    }

    fn describe(&self, terms: &[D::Term]) -> Checked<Vec<String>> {
        let described = self.domain.describe(terms)?;
        Ok(described.into_iter().map(|(text, _)| text).collect())
    }

    fn certificate(self) -> Checked<Certificate> {
        let Program { variables, globals, functions, .. } = self.program;
        let mut placed = Vec::new();
        for (index, global) in variables[..globals.len()].iter().enumerate() {
            let terms = self.describe(&[self.term(index)])?;
            placed.push((
                global.at,
                Signature { name: global.name.clone(), terms, is_function: false },
            ));
        }
        for (function, terms) in functions.iter().zip(&self.signatures) {
            let terms = self.describe(terms)?;
            placed.push((
                function.at,
                Signature { name: function.name.clone(), terms, is_function: true },
            ));
        }
        placed.sort_by_key(|&(at, _)| at);
        let signatures = placed.into_iter().map(|(_, signature)| signature).collect();
        Ok(Certificate { signatures, conflicts: self.conflicts.into_iter().collect() })
    }
}
