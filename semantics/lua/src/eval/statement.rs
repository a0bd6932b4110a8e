//! Statements.

use aam_analyses::{Eval, Exit, Label};

use super::call::{Position, bind_all};
use super::loops::{break_with, repeat};
use super::{Lua, LuaMonad, with_stack};
use crate::syntax::{Node, registry};
use crate::value::{Atom, List, Value, nil, nth, string, truths};

/// The left side of an assignment, once it has been evaluated.
enum Target {
    Variable(Label),
    Field { at: Label, object: Value, key: Value },
}

impl Lua<'_> {
    pub(super) fn execute<M: LuaMonad>(&self, m: &mut M, at: Label) -> Eval<()> {
        with_stack(|| self.execute_node(m, at))
    }

    fn execute_node<M: LuaMonad>(&self, m: &mut M, at: Label) -> Eval<()> {
        match self.node(at) {
            Node::Block(statements) => {
                for &statement in statements {
                    self.execute(m, statement)?;
                }
                Ok(())
            }
            Node::Local { variables, values } => self.local(m, variables, values),
            Node::Assign { targets, values } => self.assign(m, targets, values),
            Node::If { arms, otherwise } => self.conditional(m, arms, *otherwise),
            &Node::Loop(body) => {
                repeat(m, at, nil(), &|m, _| {
                    self.execute(m, body)?;
                    Ok(nil())
                })?;
                Ok(())
            }
            Node::NumericFor(header) => self.numeric_for(m, at, header),
            Node::GenericFor(header) => self.generic_for(m, at, header),
            Node::Break => break_with(m, Value::default()),
            Node::Return(values) => {
                let results = self.value_list(m, None, values)?;
                m.exit(Exit::RETURN, results.into())
            }
            &Node::TailCall(call) => self.tail_call(m, call),
            Node::Goto(target) => self.refuse(m, at, format_args!("`goto` (to label {target})")),
            Node::Labelled { targets, segments } => {
                debug_assert_eq!(segments.len(), targets.len() + 1);
                segments.iter().try_for_each(|&segment| self.execute(m, segment))
            }
            &Node::Close { variable, body } => {
                if m.lookup(variable)?.value.iter().any(Atom::is_true) {
                    return self.refuse(m, at, "`<close>`");
                }
                self.execute(m, body)
            }
            &Node::Start { library, main } => self.start(m, at, library, main),
            // A call is a statement whose results are dropped.
            _ => self.all_values(m, at).map(drop),
        }
    }

    fn conditional<M: LuaMonad>(
        &self,
        m: &mut M,
        arms: &[(Label, Label)],
        otherwise: Label,
    ) -> Eval<()> {
        let Some((&(test, then), later_arms)) = arms.split_first() else {
            return self.execute(m, otherwise);
        };
        let test = self.value(m, test)?;
        m.join(truths(&test), |m, holds| {
            if holds {
                return self.execute(m, then);
            }
            with_stack(|| self.conditional(m, later_arms, otherwise))
        })
    }

    fn local(&self, m: &mut impl LuaMonad, variables: &[Label], values: &[Label]) -> Eval<()> {
        // The usual case needs no list.
        if let (&[variable], &[value]) = (variables, values) {
            let value = self.value(m, value)?;
            m.bind(variable, &value.into());
            return Ok(());
        }
        let values = self.value_list(m, None, values)?;
        bind_all(m, variables, &values);
        Ok(())
    }

    /// Lua evaluates both sides in full before it assigns anything, so that `a, b = b, a` swaps.
    fn assign(&self, m: &mut impl LuaMonad, targets: &[Label], values: &[Label]) -> Eval<()> {
        // The usual case needs no list.
        if let (&[target], &[value]) = (targets, values) {
            let target = self.target(m, target)?;
            let value = self.value(m, value)?;
            return self.store(m, &target, value);
        }
        let targets: Vec<Target> =
            targets.iter().map(|&target| self.target(m, target)).collect::<Eval<_>>()?;
        let values = self.value_list(m, None, values)?;
        // Lua 5.4 assigns from right to left.
        for (index, target) in targets.iter().enumerate().rev() {
            self.store(m, target, nth(&values, index))?;
        }
        Ok(())
    }

    fn target(&self, m: &mut impl LuaMonad, at: Label) -> Eval<Target> {
        match *self.node(at) {
            Node::Variable(variable) => Ok(Target::Variable(variable)),
            Node::Index { object, key } => {
                Ok(Target::Field { at, object: self.value(m, object)?, key: self.value(m, key)? })
            }
            _ => self.refuse(m, at, "an assignment to this expression"),
        }
    }

    fn store(&self, m: &mut impl LuaMonad, target: &Target, value: Value) -> Eval<()> {
        match target {
            Target::Variable(variable) => m.assign(*variable, &value.into()),
            Target::Field { at, object, key } => self.set_index(m, *at, object, key, &value)?,
        }
        Ok(())
    }

    fn tail_call(&self, m: &mut impl LuaMonad, at: Label) -> Eval<()> {
        let Node::Call(call) = self.node(at) else { unreachable!("a tail call is a call") };
        let results = self.call_expression(m, at, call, Position::Tail)?;
        m.exit(Exit::RETURN, results.into())
    }

    /// Runs the library's chunk, whose results fill the registry, and then the main chunk.
    fn start(&self, m: &mut impl LuaMonad, at: Label, library: Label, main: Label) -> Eval<()> {
        let command_line = match &self.world {
            Some(world) => world.arguments.iter().map(string).collect(),
            None => List::any_number_of(Atom::AnyStr.into()),
        };
        let library = self.chunk_function(m, library, nil())?;
        let results = self.call(m, at, &library, &command_line)?;
        bind_all(m, &registry::ALL, &results);
        let main = self.chunk_function(m, main, nth(&results, 0))?;
        self.call(m, at, &main, &command_line.skip(1))?;
        Ok(())
    }
}
