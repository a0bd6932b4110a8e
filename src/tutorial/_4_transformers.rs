//! A transformer of your own.
//!
//! A [`Transformer`](crate::Transformer) changes what the machine does, whatever its language. It has
//! a hook for each operation, and overrides the few that it cares about. The rest pass through, as
//! `lift` lets them in the paper. [`Gc`](crate::Gc), [`Count`](crate::Count) and
//! [`Summary`](crate::Summary) are written in the same way, on the same API.
//!
//! # A budget of contexts
//!
//! k-CFA can spend most of its time on one helper that is called from everywhere. This transformer
//! lets each procedure have a few contexts, and sends its other calls to the first time, as 0CFA does.
//! The policy has chosen a time for the callee when [`call`](crate::Transformer::call) is asked, and
//! any time is sound.
//!
//! ```
#![doc = include_str!("../../examples/transformers/budget.rs")]
//! # use aam_tutorial::lambda::{machine, terms};
//!
//! fn main() {
//!     use aam_analyses::{KCfa, Runner, Widened};
//!
//!     let term = machine::Labelled::new(&terms::twice()).unwrap();
//!     let within = |most| Runner::<Widened, KCfa>::new().with(ContextBudget::new(most));
//!     assert_eq!(term.run(within(2)).unwrap(), ['b'].into());
//!     assert_eq!(term.run(within(0)).unwrap(), ['a', 'b'].into());
//!
//!     // The kit tries it on 96 stacks, with generated programs in a language of the kit's own.
//!     monadic_aam::testkit::Kit::new().cases(4).transformer(|| ContextBudget::new(1)).unwrap();
//! }
//! ```
//!
//! # Putting it on a stack
//!
//! | write | to |
//! |---|---|
//! | `runner.with(transformer)` | give it as a value, outside all that the runner has |
//! | `runner.with(&mut transformer)` | read what it has found after the run |
//! | [`With<T, S>`](crate::With) | name it in the stack, if it has a `Default`: `GcT<S>` is `With<Gc, S>` |
//! | [`Optional`](crate::hook::Optional) | turn it on or off at run time |
//!
//! Hooks run from the innermost transformer to the outermost, so order can matter.
//! `examples/transformers` measures the store from either side of the collector.
//!
//! # What a hook can do
//!
//! | to | use |
//! |---|---|
//! | see or change an operation | `alloc`, `read`, `write`, `call`, `push`, `pop` |
//! | work between steps | `before_step`, `after_step`, `end` |
//! | keep state for each path, for each point, or for all | `type State = Keyed<T>`, `Flowing<T>` or `Shared<T>` |
//! | keep a flag beside each address | [`Setup::flag`](crate::hook::Setup::flag) |
//! | list the roots, mark and sweep | [`StateView`](crate::hook::StateView) |
//! | keep things alive, or hear of their death | `roots`, `forget` |
//! | decide where frames are kept | `store_stack` |
//! | cut a path off, or stop the run | [`View::cut`](crate::hook::View::cut), [`View::stop`](crate::hook::View::stop) |
//! | look at the fixed point | `review`, `finish` |
