//! The monad, plus and state laws, on generated computations.

use std::fmt::Debug;
use std::marker::PhantomData;

use aam_monads::{
    Action, Monad, MonadState, MonadStep, Running, Stack, StateId, bind, get, mplus, mzero, pure,
    put,
};
use proptest::prelude::*;

use crate::kit::law;
use crate::{Counterexample, Kit, contract};

/// Where a cell stands in its stack, which decides the laws that it must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// In `StateT` over `Point`: there is no second branch.
    OnePath,
    /// In `StateT` above `NondetT`: each branch has a copy, which is part of the state.
    EachPath,
    /// In `FlowT`: each branch has a copy, and copies are joined at a state.
    EachState,
    /// In `StateT` under `NondetT`: `put` joins, and wakes the states that have read the cell.
    AllPaths,
}

/// The laws of the stack `S`, from [`Kit::stack`].
#[derive(Debug)]
pub struct StackLaws<S>(Kit, PhantomData<S>);

impl Kit {
    /// Names the stack whose laws [`StackLaws::cell`] checks.
    ///
    /// To check a layer of your own, put it in a stack by a tag that implements `Cell`.
    pub fn stack<S: Stack>(self) -> StackLaws<S> {
        StackLaws(self, PhantomData)
    }
}

impl<S: Stack> StackLaws<S> {
    /// Checks the monad, plus and state laws on computations that use one cell, and that its layer
    /// keeps the contract of `MonadStep` for its place.
    ///
    /// Where paths share a cell, the laws hold at the fixed point. They reorder joins, so take
    /// values on which `widen` is `join`.
    pub fn cell<T: Copy, I, V: Clone + PartialEq + Debug + 'static>(
        self,
        tag: T,
        place: Place,
        values: impl Strategy<Value = V> + 'static,
    ) -> Result<(), Counterexample>
    where
        Running<S::Layers, V>: MonadState<T, I, Value = V>,
    {
        let cell = Access::<S::Layers, V> {
            get: &|m, rest| get(tag)(m, rest),
            put: &|m, value| put(tag, value)(m, &mut |_, ()| {}),
        };
        let values = values.boxed();
        self.0.property([&values, &values], |[a, b]| contract::check(cell, place, a, b))?;
        let terms = terms(values.clone(), place != Place::OnePath);
        self.0.property(([&values, &values], [&terms, &terms, &terms]), |(values, terms)| {
            laws(place, values, terms).into_iter().try_for_each(|(name, left, right)| {
                let (left, right) = (cell.outcomes(&left), cell.outcomes(&right));
                let within = |xs: &[_], ys: &[_]| xs.iter().all(|x| ys.contains(x));
                law(name, within(&left, &right) && within(&right, &left))
            })
        })
    }
}

/// A computation with one free variable. `None` stands for that variable.
#[derive(Clone, Debug)]
enum Term<V> {
    Pure(Option<V>),
    Get,
    /// Its result is the value that it puts.
    Put(Option<V>),
    Zero,
    Plus(Box<[Term<V>; 2]>),
    /// The first term's result is the variable of the second.
    Bind(Box<[Term<V>; 2]>),
}

use Term::{Get, Pure, Put, Zero};

fn terms<V: Clone + Debug + 'static>(
    values: BoxedStrategy<V>,
    forks: bool,
) -> impl Strategy<Value = Term<V>> {
    let operands = proptest::option::of(values);
    let leaves = prop_oneof![
        3 => Just(Get),
        2 => operands.clone().prop_map(Pure),
        4 => operands.prop_map(Put),
        1 => Just(Zero),
    ];
    leaves.prop_recursive(3, 8, 2, move |term| {
        ([term.clone(), term], any::<bool>()).prop_map(move |(pair, plus)| {
            if plus && forks { Term::Plus(pair.into()) } else { Term::Bind(pair.into()) }
        })
    })
}

type Law<V> = (&'static str, Term<V>, Term<V>);

fn laws<V: Clone>(place: Place, [v, w]: &[V; 2], [a, b, c]: &[Term<V>; 3]) -> Vec<Law<V>> {
    let then = |x: &Term<V>, y: &Term<V>| Term::Bind([x.clone(), y.clone()].into());
    let or = |x: &Term<V>, y: &Term<V>| Term::Plus([x.clone(), y.clone()].into());
    let (pure_v, put_v, put_w) =
        (&Pure(Some(v.clone())), &Put(Some(v.clone())), &Put(Some(w.clone())));
    let mut laws = vec![
        ("pure is the left unit of bind", then(&Pure(None), a), a.clone()),
        ("pure is the right unit of bind", then(a, &Pure(None)), a.clone()),
        ("bind is associative", then(&then(a, b), c), then(a, &then(b, c))),
        ("mzero ends a computation", then(&Zero, a), Zero),
        ("get changes nothing", then(&Get, &Get), Get),
        ("putting what was got changes nothing", then(&Get, &Put(None)), Get),
    ];
    if place == Place::AllPaths {
        let after = |x, y| then(&then(x, y), pure_v);
        laws.push(("joins commute", after(put_v, put_w), after(put_w, put_v)));
        laws.push(("a put outlives its branch", or(&then(put_v, &Zero), &Get), then(put_v, &Get)));
    } else {
        laws.push(("get gives what was put", then(put_v, &Get), put_v.clone()));
        laws.push(("the last put wins", then(put_v, put_w), put_w.clone()));
    }
    if matches!(place, Place::EachPath | Place::EachState) {
        laws.push(("a branch that fails leaves no trace", or(&then(a, &Zero), b), b.clone()));
    }
    if place != Place::OnePath {
        laws.extend([
            ("mzero is the left unit of mplus", or(&Zero, a), a.clone()),
            ("mzero is the right unit of mplus", or(a, &Zero), a.clone()),
            ("mplus is idempotent", or(a, a), a.clone()),
            ("mplus is commutative", or(a, b), or(b, a)),
            ("mplus is associative", or(&or(a, b), c), or(a, &or(b, c))),
            ("bind distributes over mplus", then(&or(a, b), c), or(&then(a, c), &then(b, c))),
        ]);
    }
    // Each side runs in the cell that `c` leaves, with `w` as its variable.
    let start = then(c, &Pure(Some(w.clone())));
    laws.into_iter().map(|(name, x, y)| (name, then(&start, &x), then(&start, &y))).collect()
}

type Rest<'a, H, V> = &'a mut dyn FnMut(&mut Running<H, V>, V);
type Getter<'a, H, V> = &'a dyn Fn(&mut Running<H, V>, Rest<H, V>);
type Putter<'a, H, V> = &'a dyn Fn(&mut Running<H, V>, V);

/// One cell of a stack, with its tag and index hidden.
pub(crate) struct Access<'a, H: MonadStep, V> {
    get: Getter<'a, H, V>,
    pub put: Putter<'a, H, V>,
}

impl<H: MonadStep, V> Clone for Access<'_, H, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H: MonadStep, V> Copy for Access<'_, H, V> {}

/// Far more rounds than a chain of joins in one generated computation needs.
const ROUNDS: usize = 64;

impl<H: MonadStep, V: Clone> Access<'_, H, V> {
    pub fn value(self, m: &mut Running<H, V>) -> V {
        let mut found = None;
        (self.get)(m, &mut |_, value| found = Some(value));
        found.expect("`get` has a result")
    }

    fn action(self, term: &Term<V>, variable: V) -> impl Action<Running<H, V>, V> {
        move |m: &mut Running<H, V>, rest: Rest<H, V>| self.run(term, &variable, m, rest)
    }

    fn run(self, term: &Term<V>, variable: &V, m: &mut Running<H, V>, rest: Rest<H, V>) {
        let operand = |value: &Option<V>| value.as_ref().unwrap_or(variable).clone();
        let action = |term| self.action(term, variable.clone());
        match term {
            Pure(value) => pure(operand(value))(m, rest),
            Get => (self.get)(m, rest),
            Put(value) => {
                (self.put)(m, operand(value));
                rest(m, operand(value));
            }
            Zero => mzero()(m, rest),
            Term::Plus(pair) => mplus(action(&pair[0]), action(&pair[1]))(m, rest),
            Term::Bind(pair) => bind(action(&pair[0]), |x| self.action(&pair[1], x))(m, rest),
        }
    }

    /// Each result with the cell's value on its branch, once what is shared has stopped growing.
    fn outcomes(self, term: &Term<V>) -> Vec<(V, V)> {
        let mut m = Running::<H, V>::default();
        let (first, key) = (self.value(&mut m), m.layers.key());
        m.layers.arrive(StateId(0));
        for _ in 0..ROUNDS {
            m.layers.load(StateId(0), &key);
            self.run(term, &first, &mut m, &mut |m, result| m.goto(result));
            let mut outcomes = Vec::new();
            while let Some(result) = m.next_successor() {
                outcomes.push((result, self.value(&mut m)));
            }
            if !m.layers.settle(&mut |_| {}) {
                return outcomes;
            }
        }
        panic!("broken law: a shared cell stops growing");
    }
}
