//! What one thread does in one step: an instruction, and then all that nobody else can observe.

use std::rc::Rc;

use monadic_aam::Tag;
use monadic_aam::search::Truth;

use super::code::Instruction;
use super::thread::Slot;
use super::{Error, Fault, Memory, Op, Output, Position, Simple, Thread, Threads, Value};

/// The most instructions in a step, so that a loop that nobody observes cannot hang it.
const FUEL: usize = 1000;
const MAX_THREADS: usize = 64;
/// The most values and locks that a thread may have.
const MAX_THREAD_SIZE: usize = 4096;

/// A state, while one step changes it.
pub struct Move<'s, 'c> {
    simple: &'s mut Simple<'c>,
    pub threads: Threads,
    pub memory: <Memory as Tag>::Value,
    pub output: <Output as Tag>::Value,
    fuel: usize,
    spawned: Vec<usize>,
}

impl<'s, 'c> Move<'s, 'c> {
    pub fn new(
        simple: &'s mut Simple<'c>,
        threads: Threads,
        memory: <Memory as Tag>::Value,
        output: <Output as Tag>::Value,
    ) -> Self {
        Move { simple, threads, memory, output, fuel: FUEL, spawned: Vec::new() }
    }

    /// Moves a thread, whose first instruction gets this answer to its [test](Thread::test).
    pub fn make(&mut self, who: usize, answer: bool) -> Result<(), Error> {
        self.advance(who, Some(answer))?;
        while let Some(child) = self.spawned.pop() {
            self.advance(child, None)?;
        }
        // Free numbers at the end must not tell two states apart.
        while let Some(None) = self.threads.0.last() {
            self.threads.0.pop();
        }
        self.collect();
        Ok(())
    }

    /// Runs a thread up to where the scheduler, or an abstract test, has a choice.
    fn advance(&mut self, who: usize, mut chosen: Option<bool>) -> Result<(), Error> {
        let code = self.simple.code;
        let mut thread = self.threads.0[who].as_deref().expect("the thread is alive").clone();
        if chosen.is_some() && thread.is_observable(code) {
            thread.mark = None;
        }
        while let Some(answer) = chosen.take().or_else(|| self.unobserved(&thread)) {
            if !self.execute(&mut thread, answer)? {
                self.threads.0[who] = None;
                return Ok(());
            }
        }
        if thread.stack.len() + thread.holds.len() > MAX_THREAD_SIZE {
            let message = format!("a thread has over {MAX_THREAD_SIZE} values and locks");
            return code.instructions[thread.at].position.error(message);
        }
        self.threads.0[who] = Some(self.simple.pool.intern(thread));
        Ok(())
    }

    /// The answer to the next instruction's test, if that instruction belongs to this step.
    fn unobserved(&mut self, thread: &Thread) -> Option<bool> {
        self.fuel = self.fuel.checked_sub(1)?;
        let code = self.simple.code;
        let test = thread.test(code);
        let goes_on = thread.fault.is_none() && test != Truth::Maybe && !thread.is_observable(code);
        goes_on.then_some(test == Truth::Yes)
    }

    /// Executes one instruction, and says whether the thread is still there.
    fn execute(&mut self, thread: &mut Thread, answer: bool) -> Result<bool, Error> {
        let Simple { code, domain, remembers, .. } = *self.simple;
        let Instruction { op, position, .. } = code.instructions[thread.at];
        let base = thread.base(code);
        let slot = |variable: usize| base + code.slots[variable].unwrap_or_default();
        thread.fault = thread.mistyped(code);
        let mut next = thread.at + 1;
        match op {
            _ if thread.fault.is_some() => {}
            Op::Start => {
                let globals = code.program.globals.iter();
                let values =
                    globals.map(|(literal, at)| fits(Value::of(literal, domain), *at).map(Some));
                self.memory = Rc::new(values.collect::<Result<_, _>>()?);
                next = code.entries[code.program.main];
            }
            Op::Push(literal) => {
                push(thread, fits(Value::of(&code.literals[literal], domain), position)?);
            }
            Op::Reserve => push(thread, Value::Unbound),
            Op::Pop(count) => thread.stack.truncate(thread.stack.len() - count),
            Op::Declare(variable) => {
                if let Slot::Value(value) = thread.stack[slot(variable)]
                    && code.program.variables[variable].is_shared()
                {
                    thread.stack[slot(variable)] = Slot::Shared(self.allocate(value));
                }
            }
            Op::Load(variable) => {
                let held = match thread.address(code, variable) {
                    Some(address) => Slot::Value(self.memory[address].expect("it is in use")),
                    None => thread.stack[slot(variable)],
                };
                match held {
                    Slot::Value(Value::Unbound) => thread.fault = Some(Fault::Unbound),
                    _ => thread.stack.push(held),
                }
            }
            Op::Store(variable) => match (thread.address(code, variable), pop(thread)) {
                (Some(address), value) => Rc::make_mut(&mut self.memory)[address] = Some(value),
                (None, value) => thread.stack[slot(variable)] = Slot::Value(value),
            },
            Op::Apply(_) if !answer => thread.fault = Some(Fault::DividesByZero),
            Op::Apply(operator) => {
                let right = pop(thread);
                let left = pop(thread);
                push(thread, fits(left.apply(operator, right, domain), position)?);
            }
            Op::Lock => {
                let Value::Int(number) = pop(thread) else { unreachable!("its type is checked") };
                push(thread, Value::Lock(number));
            }
            Op::Jump(to) => next = to,
            Op::JumpUnless(to) => {
                pop(thread);
                next = if answer { next } else { to };
            }
            Op::Call { function, arguments } => {
                thread.stack.insert(thread.stack.len() - arguments, Slot::ReturnTo(next));
                next = code.entries[function];
            }
            Op::Return => {
                let result = pop(thread);
                thread.stack.truncate(base);
                let Some(Slot::ReturnTo(caller)) = thread.stack.pop() else { return Ok(false) };
                push(thread, result);
                next = caller;
            }
            Op::Spawn(after) => {
                let child =
                    Thread { at: next, stack: thread.stack[base..].into(), ..Thread::default() };
                if self.spawn(child) >= MAX_THREADS {
                    return position.error(format!("this makes over {MAX_THREADS} threads"));
                }
                next = after;
            }
            Op::Print => {
                let value = pop(thread);
                if self.output.len() < remembers {
                    Rc::make_mut(&mut self.output).push(value);
                }
            }
            Op::Mark(mark) => thread.mark = Some((mark, pop(thread))),
            Op::Acquire | Op::Release => {
                let Some(lock) = pop(thread).lock() else {
                    return position.error("the bound is too low to tell which lock this is");
                };
                match (op, thread.holds.binary_search(&lock)) {
                    (Op::Acquire, Ok(at) | Err(at)) => thread.holds.insert(at, lock),
                    (_, Ok(at)) => {
                        thread.holds.remove(at);
                    }
                    (_, Err(_)) => thread.fault = Some(Fault::NotHeld),
                }
            }
        }
        if thread.fault.is_none() {
            thread.at = next;
        }
        Ok(true)
    }

    /// Gives the child the least free number, but never 0, which is `main`'s.
    fn spawn(&mut self, child: Thread) -> usize {
        let threads = &mut self.threads.0;
        let who = (1..threads.len()).find(|&who| threads[who].is_none()).unwrap_or(threads.len());
        threads.resize(threads.len().max(who + 1), None);
        threads[who] = Some(self.simple.pool.intern(child));
        self.spawned.push(who);
        who
    }

    fn allocate(&mut self, value: Value) -> usize {
        let memory = Rc::make_mut(&mut self.memory);
        let address = memory.iter().position(Option::is_none).unwrap_or(memory.len());
        memory.resize(memory.len().max(address + 1), None);
        memory[address] = Some(value);
        address
    }

    /// Frees the shared locals that no thread has, so that they tell no states apart.
    fn collect(&mut self) {
        for address in (self.simple.code.program.globals.len()..self.memory.len()).rev() {
            let has = |(_, thread): (u16, &Thread)| thread.stack.contains(&Slot::Shared(address));
            if !self.threads.iter().any(has) {
                let memory = Rc::make_mut(&mut self.memory);
                memory[address] = None;
                memory.pop_if(|last| last.is_none());
            }
        }
    }
}

fn fits(value: Option<Value>, at: Position) -> Result<Value, Error> {
    value.map_or_else(|| at.error("this integer needs more than 64 bits"), Ok)
}

fn push(thread: &mut Thread, value: Value) {
    thread.stack.push(Slot::Value(value));
}

fn pop(thread: &mut Thread) -> Value {
    let value = thread.operand();
    thread.stack.pop();
    value
}
