//! The step function.

use std::rc::Rc;

use monadic_aam::StateT;
use monadic_aam::search::{Actor, Turn};
use monadic_aam::terms::*;

use super::execute::Move;
use super::thread::Pool;
use super::{Code, Domain, Error, Op, Thread, Threads, Value};

/// The cell of the globals, and after them the locals that threads share. A free place is `None`.
pub struct Memory;

impl Tag for Memory {
    type Value = Rc<Vec<Option<Value>>>;
}

/// The cell of what has been printed.
pub struct Output;

impl Tag for Output {
    type Value = Rc<Vec<Value>>;
}

/// The language's cells: on `Point` to run it, and on `NondetT<Id>` to follow every schedule.
pub type Cells<M> = StateT<Actor, StateT<Memory, StateT<Output, M>>>;

/// The semantics of a program.
pub struct Simple<'c> {
    pub(super) code: &'c Code,
    pub(super) domain: Domain,
    /// How many printed values a state keeps.
    pub(super) remembers: usize,
    pub(super) pool: Pool,
    /// Why a step could not be taken. If there is a reason, no answer about the program stands.
    pub gave_up: Option<Error>,
}

impl<'c> Simple<'c> {
    /// The semantics, and the control that it starts from.
    pub fn new(code: &'c Code, domain: Domain, remembers: usize) -> (Self, Threads) {
        let mut pool = Pool::default();
        let main = Threads(vec![Some(pool.intern(Thread::default()))]);
        (Simple { code, domain, remembers, pool, gave_up: None }, main)
    }
}

impl<M, I, J, K> Semantics<M, (I, J, K)> for Simple<'_>
where
    M: MonadPlus<Control = Threads>
        + MonadState<Actor, I, Value = Turn>
        + MonadState<Memory, J, Value = <Memory as Tag>::Value>
        + MonadState<Output, K, Value = <Output as Tag>::Value>,
{
    fn step(&mut self, m: &mut M, threads: Threads) {
        let code = self.code;
        let is_ready = |&(who, thread): &(u16, &Thread)| {
            thread.fault.is_none() && threads.blocker(code, who, thread).is_none()
        };
        let mut ready = threads.iter().filter(is_ready).peekable();
        if self.gave_up.is_some() || ready.peek().is_none() {
            return m.end(if threads.0.is_empty() { End::Final } else { End::Stuck });
        }
        // The scheduler chooses a thread, and an abstract test chooses its answer.
        m.msum(ready, |m, (who, thread)| {
            m.put(Actor, Turn::sure(who));
            let test = thread.test(code);
            m.msum([true, false].into_iter().filter(|&answer| test.may_be(answer)), |m, answer| {
                let (memory, output) = (m.get(Memory), m.get(Output));
                // Drop the cell's reference to the output, or a print would have to copy all of it.
                if let Op::Print = thread.op(code) {
                    m.put(Output, Rc::default());
                }
                let mut next = Move::new(self, threads.clone(), memory, output);
                match next.make(who.into(), answer) {
                    Ok(()) => {
                        m.put(Memory, next.memory);
                        m.put(Output, next.output);
                        m.goto(next.threads);
                    }
                    Err(error) => self.gave_up = Some(error),
                }
            });
        });
    }
}
