//! The built-ins that use the store or the world, or make calls. `library.lua` arranges all
//! built-ins in tables, and has the functions that are shorter in Lua.

pub mod format;
pub mod pure;

use std::ops::Bound::{Excluded, Unbounded};

use crate::*;

impl Lua<'_> {
    pub fn builtin<M: Run>(&self, m: &mut M, at: Label, name: &str, args: &List) -> Eval<List> {
        let only = |it: Ref| it.known().cloned();
        let known = || Option::<Vec<_>>::from_iter(args.known()?.iter().map(only));
        let (results, kinds): (_, &[Atom]) = match (name, kinds(name)) {
            (_, Some(kinds)) => (known().map(|atoms| pure(Args(name, &atoms))), kinds),
            ("write" | "complain" | "clock" | "time", _) => {
                let both = self.world.as_ref().zip(known());
                (both.map(|(world, atoms)| world.ask(Args(name, &atoms))), &[AnyInt, AnyFloat])
            }
            _ => return m.join(&*nth(args, 0), |m, first| self.basic(m, at, name, first, args)),
        };
        let any = || Value::from_iter(kinds.iter().cloned());
        match results {
            None => self.check(m, at, Truths::ANY, name).map(|()| match name {
                "byte" => List::any_number_of(any()),
                _ => list([any()]),
            }),
            Some(Err(Some(message))) => self.fail(m, at, message),
            Some(Err(None)) => self.refuse(m, at, format_args!("this use of `{name}`")),
            Some(Ok(results)) => {
                m.heap(at).charge(if let [Str(_, bytes)] = &results[..] { bytes.len() } else { 0 });
                Ok(results.into_iter().map(Value::from).collect())
            }
        }
    }

    /// The built-in `f`, for one atom of its first argument.
    fn basic<M: Run>(&self, m: &mut M, at: Label, f: &str, it: &Atom, args: &List) -> Eval<List> {
        let (first, second, third) = (Value::from(it.clone()), nth(args, 1), nth(args, 2));
        let addr = it.identity().unwrap_or_default().0;
        let address = || self.world.as_ref().map(|_| text(format!("{}: 0x{addr:08x}", it.kind())));
        let count = args.known().map(|all| all.len() as i64 - 1);
        Ok(list([match (f, it) {
            ("type", _) => string(it.kind()),
            ("show", _) => simple(it).or_else(address).unwrap_or(AnyStr).into(),
            ("metafield", _) if let [Str(_, it)] = &*second => get_meta(m, at, &first, &lossy(it))?,
            ("metatable", _) => metatable(m, at, it)?,
            ("rawlen", _) => self.raw_length(m, at, it)?,
            ("rawequal", _) if key(m, at, &first).1 => apply(Op::Eq, &first, &second).0,
            ("rawequal", _) => [Bool(false), Bool(true)].into_iter().collect(),
            ("rawget", Table(_)) => {
                Ok(key(m, at, &second)).and_then(|by| raw_get(m, at, it, &by))?
            }
            ("rawset", &Table(table)) => self.raw_set(m, at, table, &second, &third)?,
            ("setmetatable", &Table(table)) => self.set_metatable(m, at, table, &second)?,
            ("next", &Table(table)) => {
                let key = key(m, at, &second).0;
                return Ok(m.select(at, table, |it| self.next(&it.entries, &key[0]).into())?.list);
            }
            ("rawget" | "rawset" | "setmetatable" | "next", _) => {
                let why = format!("bad argument #1 to '{f}' (table expected, got {})", it.kind());
                return self.fail(m, at, why);
            }
            ("items", _) => return self.items(m, at, &first, &second, &third),
            ("select", _) if *it == text("#") => count.map_or(AnyInt, Int).into(),
            ("select", _) => match (it.to_int(), count) {
                (Some(index @ 1..), _) => return Ok(args.skip(index as usize)),
                (Some(index), Some(count)) if (-count..0).contains(&index) => {
                    return Ok(args.skip((count + 1 + index) as usize));
                }
                _ => {
                    let fails = Truths::new(true, it.is_wildcard() || count.is_none());
                    self.check(m, at, fails, "bad argument #1 to 'select' (index out of range)")?;
                    let all = args.skip(1).members().iter().cloned().chain([AnyInt]).collect();
                    return Ok(List::any_number_of(all));
                }
            },
            ("assert", _) if it.is_true() => return Ok(args.skip(1).after([first])),
            ("assert", _) => m.exit(ERROR, args.get(1).or(string("assertion failed!")).into())?,
            ("error", _) => m.exit(ERROR, Value::from(self.with_place(at, it, &second)).into())?,
            ("exit", _) => m.exit(QUIT, first.into())?,
            ("pcall", _) => {
                let call = |m: &mut M| self.call(m, at, &first, &args.skip(1));
                let failed = |_: &mut M, error: Cell| Ok(list([Bool(false).into(), error.value]));
                return m.catch(ERROR, |m| Ok(call(m)?.after([Bool(true).into()])), failed);
            }
            ("require", _) => self.require(m, at, it)?,
            ("load", _) => match plain(it).and_then(|it| self.program.texts.get(&it)) {
                Some(Err(message)) => return Ok(list([Nil.into(), string(message)])),
                Some(&Ok(chunk)) if *nth(args, 3) == [Nil] => function(m, chunk),
                _ => self.refuse(m, at, "`load` of anything but literal text")?,
            },
            ("collectgarbage", _) if *it == Nil || *it == text("collect") => Int(0).into(),
            ("missing", _) if let [Str(_, name)] = &*second => self.refuse(m, at, lossy(name))?,
            _ => self.refuse(m, at, format_args!("`{f}`"))?,
        }]))
    }

    /// What `error` throws. A string gets a place, unless a built-in such as `pcall` is the caller.
    fn with_place(&self, at: Label, thrown: &Atom, level: Ref) -> Atom {
        let nesting = i64::from(self.nesting.get());
        match (thrown, level.known().map(|it| it.to_int().unwrap_or(1).max(0) - nesting)) {
            (_, level) if thrown.kind() != "string" || matches!(level, Some(..0)) => thrown.clone(),
            (Str(_, message), Some(level)) if self.world.is_some() => {
                text([self.locate(at, level as usize).as_bytes(), message].concat())
            }
            _ => AnyStr,
        }
    }

    fn next(&self, entries: &Entries, key: &Atom) -> List {
        let from = if *key == Nil || self.world.is_none() { Unbounded } else { Excluded(key) };
        let rest = entries.range((from, Excluded(&Meta))).filter(|(_, it)| !it.is_empty());
        let mut pairs = rest.map(|(key, value)| list([key.clone().into(), value.clone()]));
        match self.world {
            Some(_) => pairs.next().unwrap_or_else(|| list([Nil.into()])),
            None => pairs.fold(list([Nil.into()]), |mut all, pair| (all.join(&pair), all).1),
        }
    }

    /// The items of a table from one index to another.
    fn items<M: Run>(&self, m: &mut M, at: Label, of: Ref, from: Ref, to: Ref) -> Eval<List> {
        let get = |m: &mut M, index: Atom| self.access(m, at, of, &index.into(), None);
        if let (&[Int(from)], &[Int(to)]) = (&**from, &**to) {
            self.check(m, at, Truths::of(to.saturating_sub(from) >= 1 << 24), "too many items")?;
            return (from..=to).map(|index| get(m, Int(index))).collect();
        }
        self.check(m, at, Truths::ANY, "an index is not an integer")?;
        let round = |m: &mut M, so_far: Ref| {
            let end = |m: &mut M| m.exit(BREAK, so_far.clone().into());
            m.join(Truths::ANY, |m, ends| if ends { end(m) } else { get(m, AnyInt) })
        };
        repeat(m, at, Value::default(), &round).map(List::any_number_of)
    }

    fn set_metatable(&self, m: &mut impl Run, at: Label, table: Addr, new: Ref) -> Eval {
        let is_bad = |it: &Atom| !matches!(it, Nil | Table(_));
        self.check(m, at, new.test(is_bad), "a metatable must be a table or nil")?;
        let guard = get_meta(m, at, &[Table(table)], "__metatable")?;
        self.check(m, at, guard.test(|it| *it != Nil), "cannot change a protected metatable")?;
        let same = self.raw_set(m, at, table, &Meta.into(), &new.filter(|it| !is_bad(it)));
        for (event, kind) in [("__gc", "function"), ("__mode", "string")] {
            if get_meta(m, at, &[Table(table)], event)?.iter().any(|it| it.kind() == kind) {
                return self.refuse(m, at, format_args!("`{event}`"));
            }
        }
        same
    }

    fn require<M: Run>(&self, m: &mut M, at: Label, name: &Atom) -> Eval {
        let (loaded, key) = (m.lookup(REGISTRY[1])?.value.clone(), Value::from(name.clone()));
        let known = self.access(m, at, &loaded, &key, None)?;
        let module = plain(name).and_then(|it| self.program.modules.get_key_value(&it));
        m.join(truths(&known), |m, is_loaded| match module {
            _ if is_loaded => Ok(known.filter(Atom::is_true)),
            None => self.refuse(m, at, "`require` of a name that is not a literal"),
            Some((it, None)) => self.fail(m, at, format!("module '{}' not found", lossy(it))),
            Some((_, Some(Err(why)))) => self.refuse(m, at, format!("a faulty module ({why})")),
            // The chunk is its own site, so that its context does not depend on who asks first.
            Some((_, &Some(Ok(chunk)))) => {
                let code = function(m, chunk);
                let result = nth(&self.call(m, chunk, &code, &list([key.clone()]))?, 0);
                let own = self.access(m, at, &loaded, &key, None)?;
                let all = result.iter().flat_map(|it| if *it == Nil { &own } else { from_ref(it) });
                let all = all.map(|it| if *it == Nil { Bool(true) } else { it.clone() }).collect();
                self.access(m, at, &loaded, &key, Some(&all)).and(Ok(all))
            }
        })
    }
}

impl World<'_> {
    fn ask(&self, args @ Args(name, atoms): Args) -> Fallible<Vec<Atom>> {
        let now = || std::time::UNIX_EPOCH.elapsed().map_or(0, |it| it.as_secs() as i64);
        let output: &mut dyn Write = match (name, atoms) {
            ("clock", _) => return Ok(vec![float(self.start.elapsed().as_secs_f64())]),
            ("time", []) => return Ok(vec![Int(now())]),
            ("time", _) => return Err(None),
            ("write", _) => &mut **self.output.borrow_mut(),
            _ => &mut std::io::stderr(),
        };
        for (index, atom) in atoms.iter().enumerate() {
            // Unlike `tostring`, this does not mark a whole float.
            let bytes = args.bytes(index)?;
            let whole = bytes.strip_suffix(b".0").filter(|_| matches!(atom, Float(_)));
            output.write_all(whole.unwrap_or(&bytes)).map_err(|error| error.to_string())?;
        }
        Ok(vec![Int(0)])
    }
}
