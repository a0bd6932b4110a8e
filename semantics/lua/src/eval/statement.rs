//! Statements.

use aam_analyses::{Eval, Exit, Label, Tables};
use smallvec::SmallVec;

use super::call::{Position, bind_all};
use super::loops::{break_with, repeat};
use super::{END_IF, ERROR, Lua, LuaMonad, goto};
use crate::syntax::{Node, registry};
use crate::value::{Atom, List, Stored, Value, list, nil, nth, string, truths};

/// The left side of an assignment, once it has been evaluated.
enum Target {
    Variable(Label),
    Field { at: Label, object: Value, key: Value },
}

impl Lua<'_> {
    pub(super) fn execute<M: LuaMonad>(&self, m: &mut M, at: Label) -> Eval<()> {
        m.with_stack(|m| self.execute_node(m, at))
    }

    #[inline(never)]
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
            &Node::Goto(target) => m.exit(goto(target), Stored::default()),
            Node::Labelled { targets, segments } => {
                let labels: SmallVec<[Exit; 2]> = targets.iter().copied().map(goto).collect();
                m.labelled(at, &labels, |m, index| self.execute(m, segments[index]))
            }
            &Node::Close { variable, body } => {
                let value = m.lookup(variable)?.value.clone();
                let name = self.program.syntax.scopes().named(variable).name.unwrap_or("?");
                self.closing(m, at, (name, &value), &|m| self.execute(m, body))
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
        if let [(test, then)] = *arms {
            let value = self.value(m, test)?;
            return m.join(truths(&value), |m, holds| {
                self.assume(m, test, holds)?;
                self.execute(m, if holds { then } else { otherwise })
            });
        }
        // An arm leaves by an exit, so that a long chain does not nest.
        let chain = |m: &mut M| {
            for &(test, then) in arms {
                let value = self.value(m, test)?;
                m.join(truths(&value), |m, holds| {
                    self.assume(m, test, holds)?;
                    if !holds {
                        return Ok(());
                    }
                    self.execute(m, then)?;
                    m.exit(END_IF, Stored::default())
                })?;
            }
            self.execute(m, otherwise)
        };
        m.catch(END_IF, chain, |_, _| Ok(()))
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
            let written = self.store(m, &target, value)?;
            self.note_written(m, &target, written);
            return Ok(());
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
            _ => unreachable!("the parser takes no other target"),
        }
    }

    /// Gives the tables of a field's object, with the knowledge that they have been written.
    fn store(&self, m: &mut impl LuaMonad, target: &Target, value: Value) -> Eval<Tables> {
        match target {
            Target::Variable(variable) => {
                m.assign(*variable, &value.into());
                Ok(Tables::default())
            }
            Target::Field { at, object, key } => self.set_index(m, *at, object, key, &value),
        }
    }

    /// After `x.k = value`, the table in `x` has that field.
    fn note_written(&self, m: &mut impl LuaMonad, target: &Target, tables: Tables) {
        if let Target::Field { at, object, .. } = target
            && tables != object.tables
            && let Node::Index { object: holder, .. } = *self.node(*at)
            && let Node::Variable(variable) = *self.node(holder)
            && !self.shared_variables.contains(&variable)
        {
            m.refine(variable, &Value { atoms: object.atoms.clone(), tables }.into());
        }
    }

    fn tail_call(&self, m: &mut impl LuaMonad, at: Label) -> Eval<()> {
        let Node::Call(call) = self.node(at) else { unreachable!("a tail call is a call") };
        let results = self.call_expression(m, at, call, Position::Tail)?;
        m.exit(Exit::RETURN, results.into())
    }

    /// Runs the library's chunk, whose results fill the registry, and then the main chunk.
    fn start<M: LuaMonad>(&self, m: &mut M, at: Label, library: Label, main: Label) -> Eval<()> {
        let command_line = match &self.world {
            Some(world) => world.arguments.iter().map(string).collect(),
            None => List::any_number_of(Atom::AnyStr.into()),
        };
        let (of_library, others) = registry::ALL.split_at(4);
        bind_all(m, others, &list([]));
        let library = self.chunk_function(m, library, nil())?;
        let results = self.call(m, at, &library, &command_line)?;
        bind_all(m, of_library, &results);
        let main = self.chunk_function(m, main, nth(&results, 0))?;
        let run = |m: &mut M| self.call(m, at, &main, &command_line.skip(1)).map(drop);
        m.finally(run, |m, exit| {
            // Lua calls the finalizers that are left when it closes, which `os.exit` does not do.
            if self.world.is_some() && matches!(exit, None | Some((ERROR, _))) {
                let finalize = self.support(m, at, "finalize")?;
                self.call(m, at, &finalize, &list([]))?;
            }
            Ok(())
        })
    }
}
