//! The built-ins of `coroutine`.
//!
//! A coroutine is the address of a cell, which holds the function that it starts with. Only a run keeps
//! track of its status. To an analysis, it may have any.

use std::mem::take;

use aam_analyses::domain::Truths;
use aam_analyses::{Addr, Eval, Exit, Heap, Label, Lattice};

use super::errors::{failure, success};
use super::monadic::BuiltinCall;
use crate::eval::{CLOSE, ERROR, Lua, LuaMonad};
use crate::syntax::registry;
use crate::value::{Atom, List, Stored, Type, Value, booleans, list, string};
use crate::world::Status;

/// Lua's C stack has room for about so many coroutines that resume each other.
const MAX_NESTING: usize = 198;

/// What a coroutine is resumed with so as to close it. An ordinary resumption sends a list.
fn closing_signal() -> Stored {
    Value::from(Atom::Nil).into()
}

impl Lua<'_> {
    /// `thread(body)` makes a coroutine. The body is a function that is written in Lua.
    pub(super) fn thread(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let thread = m.heap(call.at).alloc(0);
        m.heap(call.at).init(thread, call.argument(0).into());
        self.set_status(thread, Status::New);
        let value = Value::from(Atom::Thread(thread));
        if self.world.is_none() {
            let mut all = m.lookup(registry::THREADS)?.clone();
            all.value.join(&value);
            m.assign(registry::THREADS, &all);
        }
        Ok(value)
    }

    fn set_status(&self, thread: Addr, status: Status) {
        if let Some(world) = &self.world {
            world.statuses.borrow_mut().insert(thread, status);
        }
    }

    /// `None` in an analysis.
    fn status(&self, thread: Addr) -> Option<Status> {
        let world = self.world.as_ref()?;
        let running = world.running.borrow();
        let status = world.statuses.borrow().get(&thread).copied();
        Some(match status {
            Some(Status::Main) if running.is_empty() => Status::Running,
            Some(Status::Main | Status::Running) if running.last() != Some(&thread) => {
                Status::Normal
            }
            _ => status?,
        })
    }

    /// Does something for each coroutine that the first argument can be.
    fn on_thread<M: LuaMonad>(
        &self,
        m: &mut M,
        call: BuiltinCall,
        work: impl Fn(&mut M, Addr) -> Eval<List>,
    ) -> Eval<List> {
        let threads = self.typed_argument(m, call, 0, Type::Thread)?;
        m.join(threads.atoms.iter(), |m, atom| match *atom {
            Atom::Thread(thread) => work(m, thread),
            _ => self.call_unknown(m, call.at, call.arguments),
        })
    }

    pub(super) fn coroutine_resume(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        self.on_thread(m, call, |m, thread| {
            self.resume(m, call.at, thread, &call.arguments.skip(1))
        })
    }

    pub fn resume(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        thread: Addr,
        arguments: &List,
    ) -> Eval<List> {
        let nesting = self.world.as_ref().map_or(0, |world| world.running.borrow().len());
        let refusal = match self.status(thread) {
            None => Some(Atom::AnyStr.into()),
            Some(Status::Dead | Status::Failed) => Some(string("cannot resume dead coroutine")),
            Some(Status::New | Status::Suspended) if nesting < MAX_NESTING => None,
            Some(Status::New | Status::Suspended) => Some(string("C stack overflow")),
            Some(_) => Some(string("cannot resume non-suspended coroutine")),
        };
        let may_run = refusal.is_none() || self.world.is_none();
        m.join(Truths::new(may_run, refusal.is_some()), |m, runs| match &refusal {
            Some(message) if !runs => Ok(failure(message.clone())),
            _ => self.switch(m, at, thread, arguments.clone().into()),
        })
    }

    /// Runs a coroutine until it yields or ends, and gives what `coroutine.resume` does.
    fn switch<M: LuaMonad>(&self, m: &mut M, at: Label, thread: Addr, sent: Stored) -> Eval<List> {
        let bodies = m.project(at, thread, |cell| cell.value.clone())?;
        let closures = bodies.atoms.iter().filter_map(|atom| match *atom {
            Atom::Function(closure, _) => Some(closure),
            _ => None,
        });
        let run = |m: &mut M| {
            let results = m.join(closures, |m, closure| {
                m.resume(at, thread, sent.clone(), closure, |m, sent| {
                    self.enter(m, closure, &sent.list)
                })
            })?;
            self.set_status(thread, Status::Dead);
            Ok(success(&results.list))
        };
        let until_yield = |m: &mut M| {
            m.catch(Exit::YIELD, run, |_, yielded| {
                self.set_status(thread, Status::Suspended);
                Ok(success(&yielded.list))
            })
        };
        let until_closed = |m: &mut M| {
            m.catch(CLOSE, until_yield, |_, _| {
                self.set_status(thread, Status::Dead);
                Ok(success(&list([])))
            })
        };

        // Each coroutine has calls of its own under way.
        let resumers_sites = self.world.as_ref().map(|world| {
            self.set_status(thread, Status::Running);
            world.running.borrow_mut().push(thread);
            take(&mut *world.call_sites.borrow_mut())
        });
        let results = self.afresh(|| {
            m.catch(ERROR, until_closed, |m, error| {
                self.set_status(thread, Status::Failed);
                // `coroutine.close` gives the error once more.
                m.modify(at, thread, |cell| cell.list = list([error.value.clone()]))?;
                Ok(failure(error.value))
            })
        });
        if let (Some(world), Some(sites)) = (&self.world, resumers_sites) {
            world.running.borrow_mut().pop();
            world.call_sites.replace(sites);
        }
        results
    }

    pub(super) fn coroutine_yield(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let is_outside = match &self.world {
            Some(world) => Truths::of(world.running.borrow().is_empty()),
            None => Truths::ANY,
        };
        m.join(is_outside, |m, is_outside| {
            if is_outside {
                return m.exit(ERROR, string("attempt to yield from outside a coroutine").into());
            }
            let sites = self.world.as_ref().map(|world| world.call_sites.take());
            let sent = self.afresh(|| m.suspend(call.at, call.arguments.clone().into()))?;
            if let (Some(world), Some(sites)) = (&self.world, sites) {
                world.call_sites.replace(sites);
            }
            let is_closing = Truths::new(!sent.value.is_empty(), sent.list != List::default());
            m.join(is_closing, |m, is_closing| {
                if is_closing { m.exit(CLOSE, Stored::default()) } else { Ok(sent.list.clone()) }
            })
        })
    }

    pub(super) fn coroutine_close(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let at = call.at;
        self.on_thread(m, call, |m, thread| {
            let all = [Status::Running, Status::New, Status::Failed, Status::Suspended];
            let status = self.status(thread);
            let statuses = if status.is_some() { status.as_slice() } else { &all };
            m.join(statuses, |m, status| match status {
                Status::Main | Status::Running => {
                    self.fail(m, at, "cannot close a running coroutine")
                }
                Status::Normal => self.fail(m, at, "cannot close a normal coroutine"),
                Status::Suspended => {
                    let results = self.switch(m, at, thread, closing_signal());
                    self.set_status(thread, Status::Dead);
                    results
                }
                Status::Failed => {
                    self.set_status(thread, Status::Dead);
                    Ok(m.project(at, thread, |cell| cell.list.clone())?
                        .after([Atom::Bool(false).into()]))
                }
                Status::New | Status::Dead => {
                    self.set_status(thread, Status::Dead);
                    Ok(success(&list([])))
                }
            })
        })
    }

    pub(super) fn coroutine_status(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        self.on_thread(m, call, |_, thread| {
            let words: &[&str] = match self.status(thread) {
                None => &["suspended", "running", "normal", "dead"],
                Some(Status::New | Status::Suspended) => &["suspended"],
                Some(Status::Running) => &["running"],
                Some(Status::Main | Status::Normal) => &["normal"],
                Some(Status::Dead | Status::Failed) => &["dead"],
            };
            Ok(list([words.iter().map(Atom::string).collect()]))
        })
    }

    /// `running(main)` gives the running coroutine, and whether it is the main one. An analysis
    /// takes it to be any of those that have been made.
    pub(super) fn running(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let Some(world) = &self.world else {
            let all = m.lookup(registry::THREADS)?.value.filter(|atom| !atom.is_nil());
            return Ok(list([all, booleans(Truths::ANY)]));
        };
        let main = call.argument(0);
        if let Some(Atom::Thread(main)) = main.known() {
            self.set_status(main, Status::Main);
        }
        let innermost = world.running.borrow().last().copied();
        let thread = innermost.map_or(main, |thread| Atom::Thread(thread).into());
        Ok(list([thread, Atom::Bool(innermost.is_none()).into()]))
    }
}
