//! Allocation policies.

use std::hash::Hash;

use aam_monads::Label;

use crate::Invocation;

/// An allocation policy: what a machine remembers of how it came to a state.
///
/// An address is a label and a time. Any policy is sound; an analysis ends if there are finitely
/// many times.
///
/// ```
/// # use aam_tutorial::lambda::{machine::Labelled, terms::twice};
/// # let term = Labelled::new(&twice()).unwrap();
/// # use aam_analyses::prelude::*;
/// // On the tutorial's machine, `term` calls the identity on λa and then on λb.
/// /// Remembers the site of the last call: 1CFA.
/// #[derive(Clone)]
/// struct LastCall;
///
/// impl Aam for LastCall {
///     type Time = Option<Label>;
///     type Env = MapEnv;
///
///     fn tzero(&self) -> Option<Label> {
///         None
///     }
///
///     fn tick(&self, site: Label, _procedure: Label, _now: &Option<Label>) -> Option<Label> {
///         Some(site)
///     }
/// }
///
/// assert_eq!(term.run(<Runner>::new()).unwrap(), ['a', 'b'].into());
/// assert_eq!(term.run(<Runner>::new().policy(LastCall)).unwrap(), ['b'].into());
/// ```
pub trait Aam: Clone + 'static {
    /// What is remembered.
    type Time: Clone + Eq + Hash;

    /// How variables find their addresses. `MapEnv` suits every policy.
    type Env;

    /// The time at the start.
    fn tzero(&self) -> Self::Time;

    /// The time in a procedure, when the call at `site` enters it.
    fn tick(&self, site: Label, procedure: Label, now: &Self::Time) -> Self::Time;

    /// As [`tick`](Aam::tick), for a call of which the language tells more: see
    /// [`Effects::call`](crate::Effects::call). By default that makes no difference.
    fn enter(&self, call: &Invocation<Self::Time>, now: &Self::Time) -> Self::Time {
        self.tick(call.site, call.procedure, now)
    }

    /// Into how many cases a call may be split, so that each argument has one kind in each. By default
    /// it is 0: the policy does not look at kinds.
    fn max_cases(&self) -> usize {
        0
    }

    /// The time in the address of a variable or object. By default, all of the current time.
    fn alloc(&self, _label: Label, now: &Self::Time) -> Self::Time {
        now.clone()
    }

    /// The time after a return. By default, the time at which the call was made.
    fn resume(&self, at_call: &Self::Time, _now: &Self::Time) -> Self::Time {
        at_call.clone()
    }
}
