//! A policy, a value domain and a layer of your own.
//!
//! # A policy
//!
//! An address is a label and a time, and an [`Aam`](crate::Aam) says what a time is. Every policy
//! is sound. The analysis ends if there are finitely many times. This one counts calls that have
//! not returned, and works for every language:
//!
//! ```
//! # use aam_tutorial::lambda::{machine, terms};
//! use monadic_aam::{Aam, Label, MapEnv, Runner, Widened};
//!
//! #[derive(Clone)]
//! struct Depth(u8);
//!
//! impl Aam for Depth {
//!     type Time = u8;
//!     type Env = MapEnv;
//!
//!     fn tzero(&self) -> u8 {
//!         0
//!     }
//!
//!     fn tick(&self, _site: Label, _procedure: Label, now: &u8) -> u8 {
//!         now.saturating_add(1).min(self.0)
//!     }
//! }
//!
//! # fn main() {
//! let term = machine::Labelled::new(&terms::twice()).unwrap();
//! assert_eq!(term.run(Runner::<Widened>::new().policy(Depth(3))).unwrap(), ['b'].into());
//! # }
//! ```
//!
//! `examples/context.rs` has a policy that gives contexts to chosen procedures alone.
//!
//! # A value domain
//!
//! In a language of your own, the domain is the [`Lattice`](crate::Lattice) that you name as
//! `Language::Val`; `examples/pcf` runs one step function with exact and with abstract numbers.
//!
//! For Scheme, implement [`Numbers`](crate::Numbers), and inherit every other kind of value. Two
//! methods are required. Each further one adds precision:
//!
//! ```
//! use monadic_aam::datum::Number;
//! use monadic_aam::primitives::Arithmetic;
//! use monadic_aam::{Flat, Numbers, Program, Runner, Widened};
//!
//! #[derive(Clone)]
//! struct Parity;
//!
//! impl Numbers for Parity {
//!     /// Whether an exact integer is odd; or `Top`, for any number.
//!     type Num = Flat<bool>;
//!
//!     fn any(&self) -> Flat<bool> {
//!         Flat::Top
//!     }
//!
//!     fn of(&self, number: &Number) -> Flat<bool> {
//!         if let Number::Int(n) = number { Flat::Exactly(n % 2 != 0) } else { Flat::Top }
//!     }
//!
//!     fn arithmetic(&self, op: Arithmetic, a: &Flat<bool>, b: &Flat<bool>) -> Option<Flat<bool>> {
//!         Some(match (op, *a, *b) {
//!             (Arithmetic::Add, Flat::Exactly(a), Flat::Exactly(b)) => Flat::Exactly(a != b),
//!             _ => Flat::Top,
//!         })
//!     }
//!
//!     fn describe(&self, a: &Flat<bool>) -> Option<String> {
//!         let &Flat::Exactly(odd) = a else { return None };
//!         Some(if odd { "odd" } else { "even" }.into())
//!     }
//! }
//!
//! let program = Program::build(|b| {
//!     let up = b.define("up", ["n"], |up, [n]| b.tail_call(up, [b.prim("+", [n, b.int(2)])]));
//!     b.tail_call(up, [b.int(1)])
//! });
//! let report = Runner::<Widened>::new().numbers(Parity).analyze(&program).unwrap();
//! assert_eq!(report.values_of("n")[0].to_string(), "number (odd)");
//! ```
//!
//! A lattice of unbounded height overrides `widen`, as in `examples/intervals.rs`. `Kit::lattice`
//! checks a lattice's laws.
//!
//! # A cell, or a layer
//!
//! Most new effects need only a [`Tag`](crate::Tag): `StateT<MyTag, _>` and `FlowT<MyTag, _>` then
//! add its cell to any stack. `examples/effect.rs` tracks a lock that way. A cell that holds a
//! closure or an address must list it in [`Tag::roots`](crate::Tag::roots), or garbage collection
//! drops what it refers to.
//!
//! For a new way to keep a cell, write a layer. [`MonadStep`](crate::layer::MonadStep) says what it
//! does when the machine forks, loads a state and arrives at one. The engine knows no more of it.
//! This layer keeps a set for each state, as `FlowT` would, but never joins an empty set with
//! another: whether the set is empty is part of the state.
//!
//! ```
//! use std::collections::BTreeSet;
//! use monadic_aam::layer::{Cell, Flowing, MonadStep, Register, StateId, place::EachPath};
//! use monadic_aam::terms::*;
//! use monadic_aam::{Id, NondetT, StateT};
//!
//! type Set = BTreeSet<u8>;
//!
//! #[derive(Default)]
//! struct ByEmptiness(Flowing<Set>);
//!
//! impl MonadStep for ByEmptiness {
//!     type Key = bool;
//!     type Saved = Set;
//!     const JOINS: bool = true;
//!
//!     fn save(&self) -> Set {
//!         self.0.save()
//!     }
//!
//!     fn restore(&mut self, saved: Set) {
//!         self.0.restore(saved);
//!     }
//!
//!     fn key(&self) -> bool {
//!         self.0.is_empty()
//!     }
//!
//!     fn load(&mut self, state: StateId, _: &bool) {
//!         self.0.load(state, &());
//!     }
//!
//!     fn arrive(&mut self, state: StateId) -> bool {
//!         self.0.arrive(state)
//!     }
//! }
//!
//! // This gives a semantics `get` and `put`.
//! impl Register for ByEmptiness {
//!     type Value = Set;
//!
//!     fn get(&mut self) -> &Set {
//!         self.0.get()
//!     }
//!
//!     fn put(&mut self, value: Set) {
//!         self.0.put(value);
//!     }
//! }
//!
//! // The tag, and the layer that it becomes above `NondetT`.
//! #[derive(Clone, Copy)]
//! struct Open;
//!
//! impl<L> Cell<L, EachPath> for Open {
//!     type Layer = ByEmptiness;
//! }
//!
//! // Three paths open nothing, file 1 or file 2, and then meet.
//! struct Files(BTreeSet<Set>);
//!
//! impl<M, I> Semantics<M, I> for Files
//! where
//!     M: MonadPlus<Control = &'static str> + MonadState<Open, I, Value = Set>,
//! {
//!     fn step(&mut self, m: &mut M, at: &'static str) {
//!         match at {
//!             "open" => m.msum([None, Some(1), Some(2)], |m, file| {
//!                 m.put(Open, file.into_iter().collect());
//!                 m.goto("meet");
//!             }),
//!             _ => {
//!                 self.0.insert(m.get(Open));
//!             }
//!         }
//!     }
//! }
//!
//! type MyStack = StateT<Open, NondetT<Id>>;
//! let mut files = Files(BTreeSet::new());
//! Runner::<MyStack>::new().model_of(Plain::new(&mut files, "open")).solve().unwrap();
//! assert_eq!(files.0, [Set::new(), Set::from([1, 2])].into());
//!
//! // The kit checks the monad, plus and state laws, and the contract of `MonadStep`.
//! use monadic_aam::testkit::{Kit, Place, proptest::collection::btree_set};
//! Kit::new().stack::<MyStack>().cell(Open, Place::EachState, btree_set(0..4u8, 0..3)).unwrap();
//! ```
//!
//! Next: [transformers](super::_4_transformers).
