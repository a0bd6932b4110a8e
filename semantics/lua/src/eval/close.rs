//! Variables that are to be closed.

use aam_analyses::{Eval, Label};

use super::table::metafield;
use super::{ERROR, Lua, LuaMonad, QUIT};
use crate::value::{Atom, Value, list, nil, truths};

impl Lua<'_> {
    /// Evaluates the scope of a variable that is to be closed, and then calls its value's `__close`.
    pub(super) fn closing<M: LuaMonad>(
        &self,
        m: &mut M,
        at: Label,
        (name, value): (&str, &Value),
        scope: &dyn Fn(&mut M) -> Eval<()>,
    ) -> Eval<()> {
        let object = value.filter(Atom::is_true);
        if object.is_empty() {
            return scope(m);
        }
        let lacks_handler = metafield(m, at, &object, "__close")?.test(Atom::is_nil);
        let fails = truths(value).apply(lacks_handler, |is_object, lacks| is_object && lacks);
        self.fail_if(m, at, fails, &format!("variable '{name}' got a non-closable value"))?;

        m.finally(scope, |m, exit| {
            let error = match exit {
                Some((QUIT, _)) => return Ok(()),
                Some((ERROR, error)) => error.value.clone(),
                _ => nil(),
            };
            m.join(truths(value), |m, is_object| {
                if is_object {
                    let handlers = metafield(m, at, &object, "__close")?;
                    self.call(m, at, &handlers, &list([object.clone(), error.clone()]))?;
                }
                Ok(())
            })
        })
    }
}
