//! Functions and calls.

use std::iter;

use aam_analyses::domain::Truths;
use aam_analyses::{Addr, Closure, Eval, Heap, Label};

use super::table::metafield;
use super::{Lua, LuaMonad};
use crate::syntax::{Call, Node, registry};
use crate::value::{Atom, Key, List, Stored, Type, Value, list, nil, nth, without_nil};

/// Built-ins and `__call`s can call each other without entering a function. No cache of an analysis
/// would end such a recursion, so past this depth it goes through a function of the library's.
const MAX_BUILTIN_DEPTH: u32 = 2;

/// Lua's stack has a million slots, and a call takes at least five or so.
const MAX_CALL_DEPTH: usize = 195_000;

/// The name of a field, if a call passes one, is among so many arguments: `set(table, name, value)`.
const NAMING_ARGUMENTS: usize = 3;

/// See [`first_of_many`].
const MANY_CALLEES: usize = 24;

/// Where a call stands in its function.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// It is all that a `return` returns. Lua promises that such a call needs no stack.
    Tail,
    Inner,
}

/// Evaluates a function expression. Each function gets a cell, only so as to have an identity.
pub fn new_function(m: &mut impl LuaMonad, code: Label) -> Value {
    let closure = m.close(code);
    let mut heap = m.heap(code);
    let identity = heap.alloc(0);
    heap.init(identity, nil().into());
    Atom::Function(closure, identity).into()
}

/// The first of the functions in a value, if it has very many. In an imprecise analysis many sites have
/// much the same callees. If they share one call of `apply`, the cost is their sum and not their product.
fn first_of_many(callees: &Value) -> Option<Addr> {
    if callees.atoms.len() <= MANY_CALLEES {
        return None;
    }
    let mut functions = callees.atoms.iter().filter(|atom| matches!(atom, Atom::Function(..)));
    let first = functions.next()?.identity();
    first.filter(|_| functions.count() >= MANY_CALLEES)
}

/// Binds each variable to the value at its place in the list.
pub fn bind_all(m: &mut impl LuaMonad, variables: &[Label], values: &List) {
    for (index, &variable) in variables.iter().enumerate() {
        m.bind(variable, &nth(values, index).into());
    }
}

impl Lua<'_> {
    pub(super) fn call_expression(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        call: &Call,
        position: Position,
    ) -> Eval<List> {
        let target = self.value(m, call.target)?;
        let (callees, receiver) = match &call.method {
            Some(name) => {
                let methods = self.index(m, at, &target, name)?;
                // What has no fields has raised an error.
                (
                    methods,
                    Some(
                        target.filter(|atom| matches!(atom.type_of(), Type::Table | Type::String)),
                    ),
                )
            }
            None => (target, None),
        };
        let arguments = self.value_list(m, receiver, &call.arguments)?;
        self.call_any(m, at, &callees, &arguments, position)
    }

    /// The function that runs a chunk with this `_ENV`.
    pub fn chunk_function(
        &self,
        m: &mut impl LuaMonad,
        chunk: Label,
        environment: Value,
    ) -> Eval<Value> {
        let outer = new_function(m, chunk);
        Ok(nth(&self.call(m, chunk, &outer, &list([environment]))?, 0))
    }

    /// Calls any of the values, and joins the results.
    pub fn call(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        callees: &Value,
        arguments: &List,
    ) -> Eval<List> {
        self.call_any(m, at, callees, arguments, Position::Inner)
    }

    /// One of the things that `library.lua` has for the evaluator.
    pub fn support(&self, m: &mut impl LuaMonad, at: Label, name: &str) -> Eval<Value> {
        let support = m.lookup(registry::SUPPORT)?.value.tables.clone();
        Ok(support.get(m, at, &[Key::name(name)])?.0)
    }

    fn call_any(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        callees: &Value,
        arguments: &List,
        position: Position,
    ) -> Eval<List> {
        // Each built-in might call each of the others in turn. A summary does that just once.
        let is_builtin = |atom: &&Atom| matches!(atom, Atom::Builtin(_));
        if self.builtin_depth.get() > 0 && callees.atoms.iter().filter(is_builtin).count() > 1 {
            return self.apply(m, at, callees.clone(), arguments);
        }
        if let Some(first) = first_of_many(callees) {
            let apply = self.support(m, at, "apply")?;
            if !self.is_within(at, &apply) {
                let arguments = arguments.after([callees.clone()]);
                return self.call_as_method(m, at, first, &apply, &arguments);
            }
        }
        let is_callable = |atom: &Atom| matches!(atom.type_of(), Type::Function | Type::Unknown);
        let mut functions = callees.atoms.iter().filter(|atom| is_callable(atom)).peekable();
        let others =
            callees.test(|atom| !is_callable(atom)).contains(true) && !callees.is(&Atom::Unknown);
        // Several functions may be the same code in the same environment.
        let distinct = iter::from_fn(|| {
            let function = functions.next()?;
            if let Atom::Function(closure, _) = function {
                while functions
                    .next_if(|next| matches!(next, Atom::Function(same, _) if same == closure))
                    .is_some()
                {}
            }
            Some(Some(function))
        });
        m.join(distinct.chain(others.then_some(None)), |m, callee| {
            if let Some(&Atom::Function(closure, _)) = callee {
                return self.call_by_name(m, at, closure, arguments, position);
            }
            let objects = || {
                let atoms = callees.atoms.filter(|atom| !is_callable(atom));
                Value { atoms, tables: callees.tables.clone() }
            };
            let depth = self.builtin_depth.get();
            if depth > MAX_BUILTIN_DEPTH {
                let callee = callee.map_or_else(objects, |callee| callee.clone().into());
                return self.apply(m, at, callee, arguments);
            }
            self.builtin_depth.set(depth + 1);
            let results = match callee {
                Some(Atom::Builtin(name)) => self.call_builtin(m, at, name, arguments),
                Some(_) => self.call_unknown(m, at, arguments),
                None => self.call_objects(m, at, objects(), arguments),
            };
            self.builtin_depth.set(depth);
            results
        })
    }

    /// Whether a node is in this function of the library's.
    fn is_within(&self, at: Label, function: &Value) -> bool {
        let Some(Atom::Function(closure, _)) = function.atoms.first() else { return false };
        let (place, function) = (self.program.place(at), self.program.place(closure.label));
        place.is_in_library() && place.function_line == function.function_line
    }

    /// A policy may give one context to all the calls that have the same receiver.
    fn call_as_method(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        receiver: Addr,
        method: &Value,
        arguments: &List,
    ) -> Eval<List> {
        m.join(method.atoms.iter(), |m, method| {
            let Atom::Function(closure, _) = *method else { unreachable!("it is the library's") };
            m.describe_call(
                Some(receiver),
                &[],
                |_, _| {},
                |m, _| self.call_closure(m, at, closure, arguments, Position::Inner),
            )
        })
    }

    /// Makes a call from within a function of the library's.
    fn apply(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        callees: Value,
        arguments: &List,
    ) -> Eval<List> {
        let apply = self.support(m, at, "apply")?;
        self.call(m, at, &apply, &arguments.after([callees]))
    }

    /// Binds the parameters of a function, and gives its body.
    pub fn enter(&self, m: &mut impl LuaMonad, closure: Closure, arguments: &List) -> Label {
        let Node::Function(function) = self.node(closure.label) else {
            unreachable!("only functions are closed over")
        };
        bind_all(m, &function.parameters, arguments);
        if let Some(varargs) = function.varargs {
            m.bind(varargs, &arguments.skip(function.parameters.len()).into());
        }
        function.body
    }

    /// Tells the policy of the first literal string or known function among the leading arguments.
    fn call_by_name<M: LuaMonad>(
        &self,
        m: &mut M,
        at: Label,
        closure: Closure,
        arguments: &List,
        position: Position,
    ) -> Eval<List> {
        let call: &dyn Fn(&mut M) -> Eval<List> =
            &|m| self.call_closure(m, at, closure, arguments, position);
        if self.world.is_some() {
            return call(m);
        }
        let name =
            (0..NAMING_ARGUMENTS).find_map(|index| match arguments.get(index).value.known() {
                Some(name @ Atom::Str(digest, _)) if self.literals.contains(&name) => Some(digest),
                Some(Atom::Function(closure, _)) => Some(closure.label.index() as u32),
                _ => None,
            });
        let Some(digest) = name else { return call(m) };
        let kind = |name: &Stored, visit: &mut dyn FnMut(u32, Stored)| visit(digest, name.clone());
        m.describe_call(None, &[Value::from(Atom::AnyStr).into()], kind, |m, _| call(m))
    }

    fn call_closure<M: LuaMonad>(
        &self,
        m: &mut M,
        at: Label,
        closure: Closure,
        arguments: &List,
        position: Position,
    ) -> Eval<List> {
        let enter = |m: &mut M| self.enter(m, closure, arguments);
        // The library's functions stand for Lua's own, whose callers stay on the stack.
        if position == Position::Tail && !self.program.place(closure.label).is_in_library() {
            return m.tail_call(at, closure, enter);
        }
        if let Some(world) = &self.world {
            world.call_sites.borrow_mut().push(at);
        }
        let results = m.call(at, closure, enter);
        if let Some(world) = &self.world {
            world.call_sites.borrow_mut().pop();
        }
        Ok(results?.list)
    }

    /// What is no function is called through its `__call`, which gets it as the first argument.
    fn call_objects(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        objects: Value,
        arguments: &List,
    ) -> Eval<List> {
        let handlers = metafield(m, at, &objects, "__call")?;
        m.join(handlers.test(Atom::is_nil), |m, is_missing| {
            if is_missing {
                let object = objects.samples().next().unwrap_or(Atom::Nil);
                return self.fail_on_operand(m, at, "call", &object);
            }
            let callable =
                objects.filter(|atom| matches!(atom.type_of(), Type::Table | Type::String));
            self.call(m, at, &without_nil(&handlers), &arguments.after([callable]))
        })
    }

    /// Any call may find the stack full.
    pub(super) fn check_stack(&self, m: &mut impl LuaMonad, body: Label) -> Eval<()> {
        let is_full = match &self.world {
            Some(_) if m.is_stack_full() => Truths::of(true),
            Some(world) if world.call_sites.borrow().len() > MAX_CALL_DEPTH => Truths::of(true),
            Some(_) => return Ok(()),
            None => Truths::ANY,
        };
        self.fail_if(m, body, is_full, "stack overflow")
    }
}
