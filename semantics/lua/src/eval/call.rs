//! Functions and calls.

use std::slice;

use aam_analyses::{Closure, Eval, Heap, Label};

use super::table::metafield;
use super::{Lua, LuaMonad};
use crate::syntax::{Call, Node};
use crate::value::{Atom, List, Value, list, nil, nth};

/// Built-ins and `__call`s can call each other without entering a function. No cache of an analysis
/// would end such a recursion, so its depth is bounded.
const MAX_BUILTIN_DEPTH: u32 = 50;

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
            Some(name) => (self.index(m, at, &target, name)?, Some(target)),
            None => (target, None),
        };
        let arguments = self.value_list(m, receiver, &call.arguments)?;
        m.join(callees.iter(), |m, callee| self.call_atom(m, at, callee, &arguments, position))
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

    /// Calls each atom of a value, and joins the results.
    pub fn call(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        callees: &[Atom],
        arguments: &List,
    ) -> Eval<List> {
        m.join(callees, |m, callee| self.call_atom(m, at, callee, arguments, Position::Inner))
    }

    /// Calls the metamethod of an operator or an index, of which only the first result counts.
    pub(super) fn call_metamethod(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        metamethod: &Atom,
        arguments: &List,
    ) -> Eval<Value> {
        let results = self.call(m, at, slice::from_ref(metamethod), arguments)?;
        Ok(nth(&results, 0))
    }

    fn call_atom(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        callee: &Atom,
        arguments: &List,
        position: Position,
    ) -> Eval<List> {
        if let Atom::Function(closure, _) = *callee {
            return self.call_closure(m, at, closure, arguments, position);
        }
        let depth = self.builtin_depth.get();
        if depth > MAX_BUILTIN_DEPTH {
            return self.refuse(m, at, "so deep a nest of built-ins and `__call`s");
        }
        self.builtin_depth.set(depth + 1);
        let results = match callee {
            Atom::Builtin(name) => self.call_builtin(m, at, name, arguments),
            _ => self.call_object(m, at, callee, arguments),
        };
        self.builtin_depth.set(depth);
        results
    }

    fn call_closure<M: LuaMonad>(
        &self,
        m: &mut M,
        at: Label,
        closure: Closure,
        arguments: &List,
        position: Position,
    ) -> Eval<List> {
        let Node::Function(function) = self.node(closure.label) else {
            unreachable!("only functions are closed over")
        };
        let enter = |m: &mut M| {
            bind_all(m, &function.parameters, arguments);
            if let Some(varargs) = function.varargs {
                m.bind(varargs, &arguments.skip(function.parameters.len()).into());
            }
            function.body
        };
        if position == Position::Tail {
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
    fn call_object(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        object: &Atom,
        arguments: &List,
    ) -> Eval<List> {
        let handlers = metafield(m, at, slice::from_ref(object), "__call")?;
        m.join(handlers.iter(), |m, handler| {
            if handler.is_nil() {
                return self.fail_on_operand(m, at, "call", object);
            }
            self.call(m, at, slice::from_ref(handler), &arguments.after([object.clone().into()]))
        })
    }
}
