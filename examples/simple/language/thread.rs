//! Threads, and what can be seen of one between its steps.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use monadic_aam::search::Truth;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Code, Number, Op, Operator, Type, Value};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Thread {
    /// Its next instruction.
    pub at: usize,
    pub(super) stack: Vec<Slot>,
    /// Its locks, in order, each as often as it has acquired it.
    pub(super) holds: SmallVec<[i64; 2]>,
    /// The mark that it has just passed, and the mark's argument.
    pub mark: Option<(usize, Value)>,
    /// What it has done wrong. It never moves again, and keeps its locks.
    pub fault: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fault {
    DividesByZero,
    NotHeld,
    Unbound,
    Mistyped { needs: Type, has: Type },
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::DividesByZero => f.write_str("divides by 0"),
            Fault::NotHeld => f.write_str("releases a lock that it does not hold"),
            Fault::Unbound => f.write_str("meets a type error: it reads an unbound variable"),
            Fault::Mistyped { needs, has } => {
                write!(f, "meets a type error: it needs {needs}, and has {has}")
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Value(Value),
    /// A variable that is in the memory, at this address.
    Shared(usize),
    ReturnTo(usize),
}

impl Thread {
    pub fn op(&self, code: &Code) -> Op {
        code.instructions[self.at].op
    }

    /// Where the current frame starts in the stack.
    pub(super) fn base(&self, code: &Code) -> usize {
        self.stack.len() - code.instructions[self.at].depth
    }

    /// The last operand of its next instruction.
    pub fn operand(&self) -> Value {
        self.below(0)
    }

    /// An operand, counted from 0 at the top of the stack.
    fn below(&self, depth: usize) -> Value {
        match self.stack[self.stack.len() - 1 - depth] {
            Slot::Value(value) => value,
            _ => unreachable!("an operand is pushed before it is used"),
        }
    }

    /// The fault, if its next instruction has an operand of the wrong type.
    pub(super) fn mistyped(&self, code: &Code) -> Option<Fault> {
        let (needs, operands) = match self.op(code) {
            Op::Apply(Operator::Equal | Operator::Unequal) => (self.operand().type_of(), 2),
            Op::Apply(_) => (Type::Int, 2),
            Op::Lock => (Type::Int, 1),
            Op::JumpUnless(_) => (Type::Bool, 1),
            Op::Acquire | Op::Release => (Type::Lock, 1),
            _ => return None,
        };
        let has = (0..operands).map(|i| self.below(i).type_of()).find(|&has| has != needs)?;
        Some(Fault::Mistyped { needs, has })
    }

    /// Where a variable is in the memory, if it is there.
    pub fn address(&self, code: &Code, variable: usize) -> Option<usize> {
        match code.slots[variable].map(|slot| self.stack[self.base(code) + slot]) {
            None => Some(variable),
            Some(Slot::Shared(address)) => Some(address),
            Some(_) => None,
        }
    }

    /// The answer to the question that its next instruction asks: is the condition true, or the
    /// divisor other than 0? If it asks none, `Yes`.
    pub(super) fn test(&self, code: &Code) -> Truth {
        match self.op(code) {
            Op::JumpUnless(_) => !self.operand().equals(Value::Bool(Truth::No)),
            Op::Apply(Operator::Divide | Operator::Remainder) => {
                !self.operand().equals(Value::Int(Number::ZERO))
            }
            _ => Truth::Yes,
        }
    }

    /// Whether another thread, or a formula, can observe its next instruction.
    pub(super) fn is_observable(&self, code: &Code) -> bool {
        let held = || self.holds.iter().filter(|&&l| Some(l) == self.operand().lock()).count();
        match self.op(code) {
            Op::Load(variable) | Op::Store(variable) => self.address(code, variable).is_some(),
            Op::Print | Op::Mark(_) => true,
            Op::Acquire => held() == 0,
            Op::Release => held() <= 1,
            Op::Return => self.base(code) == 0 && (!self.holds.is_empty() || self.mark.is_some()),
            _ => false,
        }
    }
}

/// The one copy of a thread's state, so that it can be compared and hashed by its address.
#[derive(Clone)]
pub struct Interned(Rc<Thread>);

impl Deref for Interned {
    type Target = Thread;

    fn deref(&self) -> &Thread {
        &self.0
    }
}

impl PartialEq for Interned {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Interned {}

impl Hash for Interned {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

#[derive(Default)]
pub(super) struct Pool {
    threads: FxHashSet<Rc<Thread>>,
    /// At this size, the threads that no state refers to are dropped. A single run leaves many.
    sweep_at: usize,
}

impl Pool {
    pub fn intern(&mut self, thread: Thread) -> Interned {
        if let Some(known) = self.threads.get(&thread) {
            return Interned(known.clone());
        }
        if self.threads.len() >= self.sweep_at {
            self.threads.retain(|thread| Rc::strong_count(thread) > 1);
            self.sweep_at = 2 * self.threads.len() + 64;
        }
        let thread = Rc::new(thread);
        self.threads.insert(thread.clone());
        Interned(thread)
    }
}

/// The control of a state: the threads, by number. A number is free again when its thread ends.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Threads(pub(super) Vec<Option<Interned>>);

impl Threads {
    pub fn iter(&self) -> impl Iterator<Item = (u16, &Thread)> {
        (0..).zip(&self.0).filter_map(|(number, thread)| Some((number, thread.as_deref()?)))
    }

    /// The other thread that holds the lock that this one is about to acquire, if there is one.
    pub fn blocker(&self, code: &Code, who: u16, thread: &Thread) -> Option<u16> {
        let Op::Acquire = thread.op(code) else { return None };
        let lock = thread.operand().lock()?;
        let holder = self.iter().find(|(_, other)| other.holds.contains(&lock))?.0;
        (holder != who).then_some(holder)
    }
}
