//! The basic functions on values and on lists of arguments.

use aam_analyses::domain::{Atom as _, Truths};
use aam_analyses::{Eval, Lattice};

use super::monadic::BuiltinCall;
use crate::eval::{Lua, LuaMonad, are_same};
use crate::value::{Atom, List, Type, Value, booleans, list, string};

impl Lua<'_> {
    /// Lua's `type`.
    pub(super) fn type_name(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let value = self.any_argument(m, call, 0)?;
        if value.may_be_unknown() {
            return Ok(Atom::AnyStr.into());
        }
        let mut types: Vec<Type> = value.samples().map(|atom| atom.type_of()).collect();
        types.dedup();
        Ok(types.into_iter().map(|kind| Atom::string(kind.name())).collect())
    }

    pub(super) fn rawequal(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let (left, right) = (self.any_argument(m, call, 0)?, self.any_argument(m, call, 1)?);
        Ok(booleans(are_same(m, call.at, &left, &right)))
    }

    /// `show(value)` is `tostring` without `__tostring`.
    pub(super) fn show(&self, call: BuiltinCall) -> Value {
        let Some(atom) = call.argument(0).known() else { return Atom::AnyStr.into() };
        if let Some(text) = atom.to_text() {
            return string(text);
        }
        if self.world.is_none() {
            return Atom::AnyStr.into();
        }
        let address = atom.identity().unwrap_or_default().0;
        string(format!("{}: 0x{address:08x}", atom.type_of()))
    }

    pub(super) fn select(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let arguments = call.arguments;
        let count = arguments.known().map(|all| all.len() as i64 - 1);
        m.join(call.argument(0).samples(), |m, selector| {
            if matches!(&selector, Atom::Str(_, text) if text.starts_with(b"#")) {
                return Ok(list([count.map_or(Atom::AnyInt, Atom::Int).into()]));
            }
            let is_open = selector.is_wildcard() || selector == Atom::Unknown;
            match (selector.to_int(), count) {
                (Some(index @ 1..), _) => return Ok(arguments.skip(index as usize)),
                (Some(from_end), Some(count)) if (-count..0).contains(&from_end) => {
                    return Ok(arguments.skip((count + 1 + from_end) as usize));
                }
                (None, _) if !is_open && selector.to_number().is_none() => {
                    self.typed_argument(m, call, 0, Type::Number)?;
                }
                _ => {}
            }
            let reason = match selector.to_int() {
                Some(_) => "index out of range",
                None => "number has no integer representation",
            };
            self.bad_argument_if(
                m,
                call,
                0,
                Truths::new(true, is_open || count.is_none()),
                reason,
            )?;
            let mut results = arguments.skip(1).members();
            // An unknown selector may be `#`, which gives an integer.
            if matches!(selector, Atom::AnyStr | Atom::Unknown) {
                results.join(&Atom::AnyInt.into());
            }
            Ok(List::any_number_of(results))
        })
    }

    /// Lua may put a collection off for as long as it likes, unless it is told to collect now.
    pub(super) fn collectgarbage(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<Value> {
        let Some(world) = &self.world else {
            self.fail_if(m, call.at, Truths::ANY, "")?;
            let booleans = [Atom::Bool(false), Atom::Bool(true)];
            return Ok([Atom::AnyInt, Atom::AnyFloat, Atom::AnyStr]
                .into_iter()
                .chain(booleans)
                .collect());
        };
        let option = call.argument(0).known().unwrap_or(Atom::Nil);
        let is = |words: &[&str]| words.iter().any(|word| option.is_word(word));
        if option.is_nil() || is(&["collect", "step"]) {
            if world.sees_collections.get() {
                return self.refuse(m, call.at, "a collection with weak tables or finalizers");
            }
            Ok(if is(&["step"]) { Atom::Bool(true) } else { Atom::Int(0) }.into())
        } else if is(&["stop", "restart"]) {
            world.is_collecting.set(is(&["restart"]));
            Ok(Atom::Int(0).into())
        } else if is(&["isrunning"]) {
            Ok(Atom::Bool(world.is_collecting.get()).into())
        } else if is(&["count", "incremental", "generational", "setpause", "setstepmul"]) {
            self.refuse(m, call.at, "this option of `collectgarbage`")
        } else {
            self.typed_argument(m, call, 0, Type::String)?;
            self.bad_argument_if(m, call, 0, Truths::of(true), "invalid option")?;
            Ok(Value::default())
        }
    }
}
