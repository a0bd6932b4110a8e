//! The evaluator: statements, expressions and calls. It is the interpreter and every analysis.

use crate::{Node::*, *};

impl<M: Run> Evaluate<M> for Lua<'_> {
    fn eval(&self, m: &mut M, body: Label) -> Eval<Cell> {
        let nesting = self.nesting.replace(0);
        let ended = self.execute(m, body);
        self.nesting.set(nesting);
        ended.map(|()| list([]).into())
    }
}

impl Lua<'_> {
    fn execute<M: Run>(&self, m: &mut M, at: Label) -> Eval<()> {
        match self.syntax[at] {
            Start(library, main) => {
                let words = self.world.as_ref().map(|it| it.arguments.iter().map(string).collect());
                let words = words.unwrap_or_else(|| List::any_number_of(AnyStr.into()));
                let [library, main] = [library, main].map(|chunk| function(m, chunk));
                self.call(m, at, &library, &words).map(|it| bind(m, &REGISTRY, &it))?;
                self.call(m, at, &main, &words.skip(1)).map(drop)
            }
            Block(ref all) => all.iter().try_for_each(|&it| self.execute(m, it)),
            Local(ref xs, ref all) if let (&[x], &[value]) = (&xs[..], &all[..]) => {
                self.value(m, value).map(|it| m.bind(x, &it.into()))
            }
            Local(ref xs, ref all) => self.values(m, None, all).map(|all| bind(m, xs, &all)),
            Assign(ref targets, ref values) => self.assign(m, targets, values),
            If(test, yes, no) => {
                let test = truths(&self.value(m, test)?);
                m.join(test, |m, truth| self.execute(m, if truth { yes } else { no }))
            }
            Loop(body) => {
                let round = |m: &mut M, same: Ref| self.execute(m, body).map(|()| same.clone());
                repeat(m, at, Nil.into(), &round).map(drop)
            }
            NumericFor(x, [start, end, step], body) => {
                let range = [self.value(m, start)?, self.value(m, end)?, self.value(m, step)?];
                self.count(m, at, x, range, body).map(drop)
            }
            GenericFor(ref variables, ref iterator, body) => {
                let parts = self.values(m, None, iterator)?;
                let [next, state, first] = [0, 1, 2].map(|index| nth(&parts, index));
                let round = |m: &mut M, key: Ref| {
                    let all = self.call(m, at, &next, &list([state.clone(), key.clone()]))?;
                    break_if(m, nth(&all, 0).test(|it| *it == Nil))?;
                    let key = nth(&all, 0).filter(|it| *it != Nil);
                    bind(m, variables, &all.skip(1).after([key.clone()]));
                    self.execute(m, body).map(|()| key)
                };
                repeat(m, at, first, &round).map(drop)
            }
            Return(ref values) => {
                let results = match values[..] {
                    [call] if let Call(..) = self.syntax[call] => self.several(m, call, true),
                    _ => self.values(m, None, values),
                };
                m.exit(Exit::RETURN, results?.into())
            }
            Break => m.exit(BREAK, Cell::default()),
            _ => self.several(m, at, false).map(drop),
        }
    }

    fn assign<M: Run>(&self, m: &mut M, targets: &[Label], values: &[Label]) -> Eval<()> {
        let place = |m: &mut M, at| match self.syntax[at] {
            Index(object, key) => Ok([self.value(m, object)?, self.value(m, key)?]),
            Refused(what) => self.refuse(m, at, what),
            _ => Ok(Default::default()),
        };
        let store = |m: &mut M, at, [of, key]: &[Value; 2], value: Value| match self.syntax[at] {
            Var(x) => Ok(value).map(|it| m.assign(x, &it.into())),
            _ => self.access(m, at, of, key, Some(&value)).map(drop),
        };
        if let (&[target], &[value]) = (targets, values) {
            let (place, value) = (place(m, target)?, self.value(m, value)?);
            return store(m, target, &place, value);
        }
        let places = targets.iter().map(|&it| place(m, it)).collect::<Eval<Vec<_>>>()?;
        let all = self.values(m, None, values)?;
        (0..places.len()).rev().try_for_each(|it| store(m, targets[it], &places[it], nth(&all, it)))
    }

    fn count<M: Run>(&self, m: &mut M, at: Label, x: Label, of: [Value; 3], body: Label) -> Eval {
        let (is_bad, zero) = (|it: &Atom| it.kind() != "number", Int(0).into());
        let fails = of.iter().map(|it| it.test(is_bad)).reduce(|a, b| a.apply(b, |a, b| a || b));
        self.check(m, at, fails.unwrap_or_default(), "'for' needs numbers")?;
        let [start, end, step] = of.map(|it| it.filter(|it| !is_bad(it)));
        let on = |op, a: Ref, b: Ref| apply(op, a, b).0;
        self.check(m, at, truths(&on(Op::Eq, &step, &zero)), "'for' step is zero")?;
        let goes_up = truths(&on(Op::Lt, &zero, &step));
        // The index is a float if the start or the step is one.
        repeat(m, at, on(Op::Add, &start, &on(Op::Sub, &step, &step)), &|m, index| {
            let within = |up| if up { on(Op::Le, index, &end) } else { on(Op::Le, &end, index) };
            break_if(m, goes_up.into_iter().flat_map(|up| !truths(&within(up))).collect())?;
            m.bind(x, &index.clone().into());
            self.execute(m, body)?;
            if let ([Int(index)], [Int(step)]) = (&**index, &*step) {
                break_if(m, Truths::of(index.checked_add(*step).is_none()))?;
            }
            Ok(on(Op::Add, index, &step))
        })
    }

    /// The first value of an expression.
    fn value<M: Run>(&self, m: &mut M, at: Label) -> Eval {
        match self.syntax[at] {
            Constant(ref value) => Ok(value.clone()),
            Var(x) => Ok(m.lookup(x)?.value.clone()),
            Lambda(..) => Ok(function(m, at)),
            First(inner) => self.value(m, inner),
            Index(object, key) => {
                let (object, key) = (self.value(m, object)?, self.value(m, key)?);
                self.access(m, at, &object, &key, None)
            }
            Unary(op, a) => self.value(m, a).and_then(|a| self.operate(m, at, op, &a, &a)),
            Binary(op, a, b, is_swapped) => {
                let (a, b) = (&self.value(m, a)?, &self.value(m, b)?);
                let (a, b) = if is_swapped { (b, a) } else { (a, b) };
                self.operate(m, at, op, a, b)
            }
            Not(a) => Ok((!truths(&self.value(m, a)?)).into_iter().map(Bool).collect()),
            ShortCircuit(ends_on, left, right) => {
                let left = self.value(m, left)?;
                m.join(truths(&left), |m, truth| match truth == ends_on {
                    true => Ok(left.filter(|it| it.is_true() == truth)),
                    false => self.value(m, right),
                })
            }
            Constructor(ref fields, open) => {
                let (mut entries, mut items) = (Entries::empty(), Vec::new());
                for &(key, value) in fields {
                    let key = key.map(|key| self.value(m, key)).transpose()?;
                    match (key, self.value(m, value)?) {
                        (Some(key), it) => put(&mut entries, &self.new_key(m, at, &key)?, &it),
                        (None, it) => items.push(it),
                    }
                }
                let items = self.values(m, None, open.as_slice())?.after(items);
                Ok(new_table(m, at, entries, &items))
            }
            _ => Ok(nth(&self.several(m, at, false)?, 0)),
        }
    }

    /// The values of some expressions, of which the last may have several.
    fn values<M: Run>(&self, m: &mut M, first: Option<Value>, all: &[Label]) -> Eval<List> {
        let open = all.last().filter(|&&last| matches!(self.syntax[last], Call(..) | Varargs(_)));
        let closed = all[..all.len() - usize::from(open.is_some())].iter();
        let values = first.map(Ok).into_iter().chain(closed.map(|&it| self.value(m, it)));
        let Some(&open) = open else { return values.collect() };
        let values = values.collect::<Eval<Vec<_>>>()?;
        Ok(self.several(m, open, false)?.after(values))
    }

    /// The values of a call, or of `...`.
    fn several<M: Run>(&self, m: &mut M, at: Label, is_tail: bool) -> Eval<List> {
        match self.syntax[at] {
            Varargs(x) => Ok(m.lookup(x)?.list.clone()),
            Call(first, ref method, ref args) => {
                let (callee, receiver) = match (self.value(m, first)?, method) {
                    (it, Some(name)) => (self.access(m, at, &it, name, None)?, Some(it)),
                    (it, None) => (it, None),
                };
                let args = self.values(m, receiver, args)?;
                m.join(callee.iter(), |m, callee| self.enter(m, at, callee, &args, is_tail))
            }
            Refused(what) => self.refuse(m, at, what),
            _ => unreachable!("other nodes are statements, or have one value"),
        }
    }

    pub fn call(&self, m: &mut impl Run, at: Label, f: &[Atom], args: &List) -> Eval<List> {
        m.join(f, |m, callee| self.enter(m, at, callee, args, false))
    }

    fn enter<M: Run>(&self, m: &mut M, at: Label, f: &Atom, args: &List, tail: bool) -> Eval<List> {
        let Function(closure, _) = *f else { return self.call_other(m, at, f, args) };
        let Lambda(ref params, varargs, body) = self.syntax[closure.label] else { unreachable!() };
        let enter = |m: &mut M| {
            bind(m, params, args);
            varargs.into_iter().for_each(|x| m.bind(x, &args.skip(params.len()).into()));
            body
        };
        if tail {
            return m.tail_call(at, closure, enter);
        }
        self.world.iter().for_each(|world| world.callers.borrow_mut().push(at));
        let results = m.call(at, closure, enter);
        self.world.iter().for_each(|world| _ = world.callers.borrow_mut().pop());
        Ok(results?.list)
    }

    /// No cache ends a recursion of built-ins and `__call`s, so its depth is bounded.
    fn call_other<M: Run>(&self, m: &mut M, at: Label, callee: &Atom, args: &List) -> Eval<List> {
        let nesting = self.nesting.replace(self.nesting.get() + 1);
        let pass_on = |m: &mut M, handler: &Atom| match handler {
            Nil => self.fail(m, at, format_args!("attempt to call {}", self.blame(at, 0, callee))),
            it => self.call(m, at, from_ref(it), &args.after([callee.clone().into()])),
        };
        let results = match callee {
            _ if nesting > 50 => self.refuse(m, at, "so deep a nest of built-ins and `__call`s"),
            Builtin(name) => self.builtin(m, at, name, args),
            _ => get_meta(m, at, from_ref(callee), "__call").and_then(|it| m.join(&*it, pass_on)),
        };
        self.nesting.set(nesting);
        results
    }
}

fn bind(m: &mut impl Run, variables: &[Label], values: &List) {
    variables.iter().enumerate().for_each(|(index, &x)| m.bind(x, &nth(values, index).into()));
}

/// A new function, with an identity of its own.
pub fn function(m: &mut impl Run, lambda: Label) -> Value {
    let (closure, mut heap) = (m.close(lambda), m.heap(lambda));
    let identity = heap.alloc(0);
    heap.init(identity, Value::from(Nil).into());
    Function(closure, identity).into()
}

type Round<'a, M> = &'a dyn Fn(&mut M, Ref) -> Eval;

/// A loop that carries a value from round to round, and gives the value that it breaks with.
pub fn repeat<M: Run>(m: &mut M, at: Label, first: Value, round: Round<M>) -> Eval {
    let rounds = |m: &mut M| m.repeat(at, first.into(), |m, it| Ok(round(m, &it.value)?.into()));
    m.catch(BREAK, rounds, |_, last| Ok(last.value))
}

fn break_if(m: &mut impl Run, test: Truths) -> Eval<()> {
    m.join(test, |m, truth| if truth { m.exit(BREAK, Cell::default()) } else { Ok(()) })
}
