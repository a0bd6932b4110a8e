//! `require`, `load`, `loadfile` and `dofile`. The chunks that they run were compiled with the program.
//! Any other is unseen code to an analysis, and stops a run.

use aam_analyses::domain::{Field, Truths};
use aam_analyses::outside::Signature;
use aam_analyses::{Eval, Label, Tables};

use super::kinds;
use super::monadic::BuiltinCall;
use crate::eval::table::raw_get;
use crate::eval::{ERROR, Lua, LuaMonad};
use crate::syntax::{Code, Module, registry};
use crate::value::{
    Atom, Key, List, Type, Value, list, lossy, nil, nth, string, truths, without_nil,
};

/// The value, with `fallback` in place of `nil`.
fn or_else(value: Value, fallback: &Value) -> Value {
    if value.contains(&Atom::Nil) { without_nil(&value).with(fallback) } else { value }
}

fn globals(m: &mut impl LuaMonad) -> Eval<Value> {
    Ok(m.lookup(registry::GLOBALS)?.value.clone())
}

/// Portable programs try such modules first, and go on without them under any other Lua.
fn is_part_of_luajit(module: &[u8]) -> bool {
    ["table.new", "table.clear", "string.buffer", "jit"].iter().any(|own| own.as_bytes() == module)
}

impl Lua<'_> {
    pub(super) fn require(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let at = call.at;
        let names = self.typed_argument(m, call, 0, Type::String)?;
        let loaded = m.lookup(registry::LOADED)?.value.clone();
        m.join(names.atoms.iter(), |m, name| {
            let module = self.index(m, at, &loaded, &name.clone().into())?;
            m.join(truths(&module), |m, is_loaded| match name {
                _ if is_loaded => Ok(list([module.filter(Atom::is_true)])),
                Atom::Str(_, bytes) => self.search(m, at, name, bytes),
                _ => self.require_any(m, at),
            })
        })
    }

    /// Looks in `package.preload`, then along `package.path`, and then asks the program's own searchers.
    fn search(&self, m: &mut impl LuaMonad, at: Label, name: &Atom, bytes: &[u8]) -> Eval<List> {
        let name = Value::from(name.clone());
        let package = self.support(m, at, "package")?;
        let preload = raw_get(m, at, &package.tables, &[Key::name("preload")])?;
        let preloader = self.index(m, at, &preload, &name)?;
        m.join(preloader.test(Atom::is_nil), |m, is_missing| {
            if !is_missing {
                return self.run_loader(
                    m,
                    at,
                    &without_nil(&preloader),
                    &name,
                    string(":preload:"),
                );
            }
            let path = raw_get(m, at, &package.tables, &[Key::name("path")])?.known();
            let path = path.and_then(|path| path.to_bytes());
            let modules = self.program.loadable.find(bytes, path.as_deref());
            if modules.is_empty() {
                return self.missing_module(m, at, bytes, !preloader.is(&Atom::Nil));
            }
            m.join(modules, |m, Module { path, code }| match code {
                Code::Compiled(chunk) => {
                    let globals = globals(m)?;
                    let loader = self.chunk_function(m, chunk, globals)?;
                    // The chunk is its own call site, so that its context does not depend on who asks.
                    self.run_loader(m, chunk, &loader, &name, string(path))
                }
                Code::Faulty(error) if self.world.is_some() => {
                    let (name, path) = (lossy(bytes), lossy(&path));
                    let message =
                        format!("error loading module '{name}' from file '{path}':\n\t{error}");
                    m.exit(ERROR, string(message).into())
                }
                Code::Faulty(error) => {
                    let what =
                        format!("the module '{}' has a syntax error ({error})", lossy(bytes));
                    self.unseen_module(m, at, bytes, &what)
                }
                Code::NotCompiled => {
                    let what = format!("the file {} is found by a computed name", lossy(&path));
                    self.unseen_module(m, at, bytes, &what)
                }
            })
        })
    }

    /// Runs a module's loader, and records the module in `package.loaded`.
    fn run_loader(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        loader: &Value,
        name: &Value,
        origin: Value,
    ) -> Eval<List> {
        let results = self.call(m, at, loader, &list([name.clone(), origin.clone()]))?;
        // A chunk that returns nothing may have recorded a module itself. If not, the module is `true`.
        let loaded = m.lookup(registry::LOADED)?.value.clone();
        let recorded = self.index(m, at, &loaded, name)?;
        let module = or_else(or_else(nth(&results, 0), &recorded), &Atom::Bool(true).into());
        self.set_index(m, at, &loaded, name, &module)?;
        Ok(list([module, origin]))
    }

    /// No file has the module. `is_preloaded` says that `package.preload` may have it.
    fn missing_module(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        name: &[u8],
        is_preloaded: bool,
    ) -> Eval<List> {
        let search = self.support(m, at, "ask_searchers")?;
        let found = self.call(m, at, &search, &list([string(name)]))?;
        let (loader, origin) = (nth(&found, 0), nth(&found, 1));
        m.join(truths(&loader), |m, is_found| {
            if is_found {
                let loader = loader.filter(Atom::is_true);
                return self.run_loader(m, at, &loader, &string(name), origin.clone());
            }
            let text = lossy(name);
            if let Some(tried) =
                origin.known().and_then(|tried| tried.to_bytes()).filter(|_| self.world.is_some())
            {
                return self.fail(
                    m,
                    at,
                    format_args!("module '{text}' not found:{}", lossy(&tried)),
                );
            }
            if is_preloaded {
                return self.fail(m, at, "");
            }
            if is_part_of_luajit(name) {
                self.assumptions.note(at, format!("'{text}' is LuaJIT's, and is not there"));
                return self.fail(m, at, "");
            }
            self.unseen_module(m, at, name, &format!("the module '{text}' is not found"))
        })
    }

    /// To an analysis, such a module may be missing, or be what its signatures say, or else anything.
    fn unseen_module(
        &self,
        m: &mut impl LuaMonad,
        at: Label,
        name: &[u8],
        what: &str,
    ) -> Eval<List> {
        if self.world.is_some() {
            return self.refuse(m, at, format_args!("{what}, which"));
        }
        self.fail_if(m, at, Truths::ANY, "")?;
        let prefix = format!("{}.", lossy(name));
        let members = self.signatures.with_prefix(&prefix).map(|(name, signature)| {
            let value = match signature {
                Signature::Value(kinds) => kinds::value(kinds),
                _ => Atom::Builtin(name.into()).into(),
            };
            ([Key::name(&name[prefix.len()..])], value)
        });
        let mut members: Vec<([Key; 1], Value)> = members.collect();
        if members.is_empty() {
            self.assumptions.note(at, format!("{what}; it uses only what it is handed"));
            return Ok(list([Atom::Unknown.into(), Atom::Unknown.into()]));
        }
        self.assumptions.note(at, format!("{what}; it is as its signatures say"));
        members.push(([Key::Open], Atom::Unknown.into()));
        let entries =
            members.iter().map(|(key, value)| (&key[..], Field::new(value.clone(), false)));
        Ok(list([Tables::create(m, at, entries).into(), Atom::AnyStr.into()]))
    }

    /// A module whose name is not known may be any that has been compiled, or another.
    fn require_any(&self, m: &mut impl LuaMonad, at: Label) -> Eval<List> {
        self.assumptions.note(at, "a module's name is computed; it uses only what it is handed");
        let mut chunks: Vec<Label> =
            self.program.loadable.files.values().flatten().copied().collect();
        chunks.retain(|&chunk| chunk != self.program.main);
        chunks.sort();
        let modules = m.join(chunks.into_iter().map(Some).chain([None]), |m, chunk| {
            let Some(chunk) = chunk else {
                self.fail_if(m, at, Truths::ANY, "")?;
                return Ok(Value::from_iter([Atom::Unknown, Atom::Bool(true)]));
            };
            let globals = globals(m)?;
            let loader = self.chunk_function(m, chunk, globals)?;
            let any_name = list([Atom::AnyStr.into(), Atom::AnyStr.into()]);
            Ok(without_nil(&nth(&self.call(m, chunk, &loader, &any_name)?, 0)))
        })?;
        Ok(list([modules, Atom::AnyStr.into()]))
    }

    pub(super) fn load(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let source = call.argument(0);
        let is_source = source.test(|atom| matches!(atom.type_of(), Type::String | Type::Function));
        self.bad_argument_if(m, call, 0, !is_source, "string expected")?;
        let environment = call.arguments.get(3).or(globals(m)?);
        let mode =
            call.argument(2).known().filter(|mode| !mode.is_nil()).and_then(|mode| mode.to_bytes());
        if let Some(mode) = mode.filter(|mode| !mode.contains(&b't') && self.world.is_some()) {
            let message = format!("attempt to load a text chunk (mode is '{}')", lossy(&mode));
            return Ok(list([nil(), string(message)]));
        }
        let may_be_refused = !call.argument(2).is(&Atom::Nil) && self.world.is_none();
        let sources = source.samples().filter(|atom| !atom.is_nil()).map(Some);
        m.join(sources.chain(may_be_refused.then_some(None)), |m, source| {
            let code = match source {
                None => return Ok(list([nil(), Atom::AnyStr.into()])),
                Some(Atom::Str(_, text)) => self.program.loadable.text(&text),
                Some(reader) => {
                    self.escape(m, &reader.into())?;
                    Code::NotCompiled
                }
            };
            self.loaded(m, call, code, &environment)
        })
    }

    pub(super) fn loadfile(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let environment = call.arguments.get(2).or(globals(m)?);
        m.join(call.argument(0).samples(), |m, path| {
            let Some(path) = path.to_bytes() else {
                return self.loaded(m, call, Code::NotCompiled, &environment);
            };
            match self.program.loadable.file(&path) {
                Some(code) => self.loaded(m, call, code, &environment),
                None if self.world.is_some() => {
                    let message =
                        format!("cannot open {}: No such file or directory", lossy(&path));
                    Ok(list([nil(), string(message)]))
                }
                // The file may be there by the time that the program runs.
                None => self.loaded(m, call, Code::NotCompiled, &environment),
            }
        })
    }

    pub(super) fn dofile(&self, m: &mut impl LuaMonad, call: BuiltinCall) -> Eval<List> {
        let path = list([call.argument(0)]);
        let loaded = self.loadfile(m, BuiltinCall { arguments: &path, ..call })?;
        let function = nth(&loaded, 0);
        m.join(truths(&function), |m, is_loaded| {
            if is_loaded {
                return self.call(m, call.at, &function.filter(Atom::is_true), &list([]));
            }
            m.exit(ERROR, nth(&loaded, 1).into())
        })
    }

    /// What `load` and `loadfile` give for some code.
    fn loaded(
        &self,
        m: &mut impl LuaMonad,
        call: BuiltinCall,
        code: Code,
        environment: &Value,
    ) -> Eval<List> {
        let BuiltinCall { at, name, .. } = call;
        match code {
            Code::Compiled(chunk) => {
                Ok(list([self.chunk_function(m, chunk, environment.clone())?]))
            }
            Code::Faulty(error) if self.world.is_some() => {
                Ok(list([nil(), string(error.to_string())]))
            }
            Code::Faulty(_) => Ok(list([nil(), Atom::AnyStr.into()])),
            Code::NotCompiled if self.world.is_some() => {
                self.refuse(m, at, format_args!("`{name}` of what is no literal"))
            }
            Code::NotCompiled => {
                let text = format!(
                    "`{name}` is given computed code; that may call what its environment holds and add \
                     globals, and changes nothing else that it is not handed"
                );
                self.assumptions.note(at, text);
                self.reveal(m, at, environment)?;
                Ok(list([
                    Value::from_iter([Atom::Unknown, Atom::Nil]),
                    Value::from_iter([Atom::AnyStr, Atom::Nil]),
                ]))
            }
        }
    }
}
