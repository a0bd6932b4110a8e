//! A language of statements, procedures with several parameters, and `Tables`.

use std::cell::RefCell;
use std::collections::BTreeSet;

use aam_analyses::direct::*;
use aam_analyses::domain::{Atom, Closures, Field, Trace};
use aam_analyses::hook::Optional;
use aam_analyses::{Choice, Contents, Fixpoint, HoldsTables, Tables};

/// The variables `a` to `h` are those of the program, and start as `NIL`.
#[derive(Clone, Debug)]
pub enum Term {
    Number(u8),
    Var(char),
    Node(Op, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Set(char),
    /// Takes a step at each of its statements.
    Block,
    /// Takes its second part unless the first is 0, and otherwise its third.
    If,
    /// Adds modulo 8.
    Add,
    Function(&'static str),
    Call,
    Return,
    /// Evaluates its part, and again for as long as that gives 1.
    Repeat,
    /// Its parts are keys and values in turn.
    Table,
    Index,
    /// Writes to the table in a variable. `NIL` removes the key.
    Put(char),
}

/// A node, from its operation and its parts.
macro_rules! node {
    ($op:expr $(, $part:expr)*) => { $crate::imperative::Term::Node($op, vec![$($part),*]) };
}
pub(crate) use node;

pub const NIL: u8 = 9;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Number(u8),
    Any,
}

impl Atom for Key {
    fn wildcard(&self) -> Option<Key> {
        Some(Key::Any)
    }
}

impl Trace for Key {}

#[derive(Clone, Debug, Default, PartialEq, Eq, Lattice, Trace)]
pub struct Item {
    pub numbers: BTreeSet<u8>,
    closures: Closures,
    tables: Tables,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Lattice, Trace)]
pub struct Value {
    pub item: Item,
    pub contents: Contents<Key, Item>,
}

impl HoldsTables for Value {
    type Key = Key;
    type Item = Item;

    fn contents(&self) -> &Contents<Key, Item> {
        &self.contents
    }

    fn contents_mut(&mut self) -> &mut Contents<Key, Item> {
        &mut self.contents
    }
}

impl Item {
    fn of(numbers: impl IntoIterator<Item = u8>) -> Item {
        Item { numbers: numbers.into_iter().collect(), ..Item::default() }
    }

    fn into_value(self) -> Value {
        Value { item: self, ..Value::default() }
    }

    /// Whatever is no number counts as 0.
    fn as_numbers(&self) -> BTreeSet<u8> {
        let has_others = !self.closures.is_empty() || !self.tables.is_empty();
        self.numbers.iter().copied().chain(has_others.then_some(0)).collect()
    }

    fn keys(&self) -> Vec<Key> {
        let numbers = self.as_numbers();
        if numbers.len() > 2 {
            vec![Key::Any]
        } else {
            numbers.into_iter().map(Key::Number).collect()
        }
    }

    fn field(&self) -> Field<Item> {
        let mut present = self.clone();
        let may_be_absent = present.numbers.remove(&NIL);
        Field::new(present, may_be_absent)
    }
}

enum Code {
    Number(u8),
    Var(Label),
    /// With the variables that it binds or mentions.
    Node(Op, Vec<Label>, Vec<Label>),
    Declare(Vec<Label>, Label),
}

/// Pairs of code and a number that it has had, or `None` for a table.
pub type Facts = BTreeSet<(Label, Option<u8>)>;

pub struct Program {
    syntax: Syntax<Code>,
    entry: Label,
    /// Every variable, with its name.
    variables: Vec<(char, Label)>,
    pub facts: RefCell<Facts>,
}

impl Program {
    pub fn new(term: &Term) -> Program {
        let (syntax, facts) = Default::default();
        let mut program = Program { syntax, entry: Label(0), variables: Vec::new(), facts };
        let own = program.declare("abcdefgh", Binding::Assigned);
        let body = program.label(term);
        program.entry = program.syntax.binder(Code::Declare(own.clone(), body), &own, &[body]);
        program
    }

    fn declare(&mut self, names: &str, binding: Binding) -> Vec<Label> {
        let labels = Vec::from_iter(names.chars().map(|_| self.syntax.variable(binding)));
        self.variables.extend(names.chars().zip(labels.iter().copied()));
        labels
    }

    /// The last variable that has been declared with this name.
    pub fn variable(&self, name: char) -> Label {
        self.variables.iter().rfind(|(own, _)| *own == name).unwrap().1
    }

    /// The name of a variable, `.` for code that writes to a table, and `^` for a body.
    pub fn name(&self, label: Label) -> char {
        match self.variables.iter().find(|(_, own)| *own == label) {
            Some(&(name, _)) => name,
            None if matches!(self.syntax[label], Code::Node(Op::Put(_) | Op::Table, ..)) => '.',
            None => '^',
        }
    }

    fn label(&mut self, term: &Term) -> Label {
        let (op, parts) = match *term {
            Term::Number(n) => return self.syntax.code(Code::Number(n), &[]),
            Term::Var(name) => {
                let variable = self.variable(name);
                return self.syntax.code(Code::Var(variable), &[variable]);
            }
            Term::Node(op, ref parts) => (op, parts),
        };
        let variables = match op {
            Op::Function(names) => self.declare(names, Binding::Local),
            Op::Set(name) | Op::Put(name) => vec![self.variable(name)],
            _ => Vec::new(),
        };
        let parts = Vec::from_iter(parts.iter().map(|part| self.label(part)));
        let code = Code::Node(op, variables.clone(), parts.clone());
        match op {
            Op::Function(_) => self.syntax.binder(code, &variables, &parts),
            _ => self.syntax.code(code, &[variables, parts].concat()),
        }
    }

    /// Runs on a stack, or concretely.
    pub fn run<'p>(
        &'p self,
        choice: Option<Choice>,
        solution: &'p mut Solution<Value>,
        is_watched: bool,
    ) -> Outcome<Fixpoint<'p, &'p Self>> {
        let problem = BigStep::new(self, self.syntax.scopes(), self.entry);
        // One type of transformer serves with a solution and without, so the machines are compiled once.
        let watcher = Optional { transformer: solution, is_on: is_watched };
        match choice {
            Some(choice) => {
                <Runner>::new().max_steps(5000).with(watcher).choose(choice).fixpoint(problem)
            }
            None => Interpreter::new().max_steps(500).with(watcher).fixpoint(problem),
        }
    }

    fn item<M: Direct<Value>>(&self, m: &mut M, at: Label) -> Eval<Item> {
        let item = match self.syntax[at] {
            Code::Number(n) => Item::of([n]),
            Code::Var(variable) => m.lookup(variable)?.item.clone(),
            Code::Node(op, ref variables, ref parts) => self.node(m, at, op, variables, parts)?,
            Code::Declare(ref variables, body) => {
                for &variable in variables {
                    m.bind(variable, &Item::of([NIL]).into_value());
                }
                self.item(m, body)?
            }
        };
        let facts = item.numbers.iter().map(|&n| Some(n));
        let facts = facts.chain((!item.tables.is_empty()).then_some(None));
        self.facts.borrow_mut().extend(facts.map(|fact| (at, fact)));
        Ok(item)
    }

    fn node<M: Direct<Value>>(
        &self,
        m: &mut M,
        at: Label,
        op: Op,
        variables: &[Label],
        parts: &[Label],
    ) -> Eval<Item> {
        const BREAK: Exit = Exit(0);
        let nil = || Item::of([NIL]);
        let all =
            |m: &mut M| parts.iter().map(|&part| self.item(m, part)).collect::<Eval<Vec<_>>>();
        let truths = |item: Item, test: fn(u8) -> bool| {
            BTreeSet::from_iter(item.as_numbers().into_iter().map(test))
        };
        match op {
            Op::Set(_) => {
                let value = self.eval(m, parts[0])?;
                m.assign(variables[0], &value);
                Ok(nil())
            }
            Op::Block => parts.iter().try_fold(nil(), |_, &statement| {
                m.step(statement)?;
                self.item(m, statement)
            }),
            Op::If => {
                let test = self.item(m, parts[0])?;
                m.join(truths(test, |n| n != 0), |m, holds| {
                    self.item(m, if holds { parts[1] } else { parts[2] })
                })
            }
            Op::Add => {
                let operands = all(m)?;
                let (a, b) = (operands[0].as_numbers(), operands[1].as_numbers());
                Ok(Item::of(a.iter().flat_map(|a| b.iter().map(move |b| (a + b) % 8))))
            }
            Op::Function(_) => Ok(Item { closures: [m.close(at)].into(), ..Item::default() }),
            Op::Call => {
                let operands = all(m)?;
                let may_fail = !operands[0].numbers.is_empty() || !operands[0].tables.is_empty();
                let callees = operands[0].closures.clone().into_iter().map(Some);
                m.join(callees.chain(may_fail.then_some(None)), |m, callee| match callee {
                    Some(closure) => self.call(m, at, closure, &operands[1..]),
                    None => Ok(nil()),
                })
            }
            Op::Return => {
                let value = self.eval(m, parts[0])?;
                m.exit(Exit::RETURN, value)
            }
            Op::Repeat => {
                let round = |m: &mut M, _: &Value| {
                    let test = self.item(m, parts[0])?;
                    m.join(truths(test, |n| n == 1), |m, again| {
                        if again { Ok(Value::default()) } else { m.exit(BREAK, Value::default()) }
                    })
                };
                m.catch(BREAK, |m| m.repeat(at, Value::default(), round), |_, _| Ok(nil()))
            }
            Op::Table => {
                let entries =
                    Vec::from_iter(all(m)?.chunks(2).map(|pair| (pair[0].keys(), pair[1].field())));
                let entries = entries.iter().map(|(keys, field)| (&keys[..], field.clone()));
                Ok(Item { tables: Tables::create(m, at, entries), ..Item::default() })
            }
            Op::Index => {
                let operands = all(m)?;
                let (mut item, lacking) = operands[0].tables.get(m, at, &operands[1].keys())?;
                let may_fail = !operands[0].numbers.is_empty() || !operands[0].closures.is_empty();
                if may_fail || !lacking.is_empty() {
                    item.numbers.insert(NIL);
                }
                Ok(item)
            }
            Op::Put(_) => {
                let operands = all(m)?;
                let mut target = m.lookup(variables[0])?.clone();
                let (keys, field) = (operands[0].keys(), operands[1].field());
                target.item.tables = target.item.tables.set(m, at, &keys, &field)?;
                m.refine(variables[0], &target);
                Ok(nil())
            }
        }
    }

    fn call<M: Direct<Value>>(
        &self,
        m: &mut M,
        at: Label,
        closure: Closure,
        arguments: &[Item],
    ) -> Eval<Item> {
        let Code::Node(_, parameters, body) = &self.syntax[closure.label] else { unreachable!() };
        let enter = |m: &mut M| {
            for (index, &parameter) in parameters.iter().enumerate() {
                let argument = arguments.get(index).cloned().unwrap_or(Item::of([NIL]));
                m.bind(parameter, &argument.into_value());
            }
            body[0]
        };
        Ok(m.call(at, closure, enter)?.item)
    }
}

impl Language for Program {
    type Val = Value;

    fn trace(&self, value: &Value, tracer: &mut Tracer) {
        value.trace(tracer);
    }
}

impl<M: Direct<Value>> Evaluate<M> for Program {
    fn eval(&self, m: &mut M, at: Label) -> Eval<Value> {
        self.item(m, at).map(Item::into_value)
    }
}
