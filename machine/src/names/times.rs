//! The times of a policy, interned to dense ids.

use aam_monads::Label;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Aam, Invocation};

/// An interned [`Aam::Time`]. The default is `tzero`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Context(pub(crate) u32);

/// What a language tells of a call: the origin of its receiver, and the kinds of its arguments.
type Told<'a> = (Option<(Label, Context)>, &'a [u32]);

/// A question for the policy.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ask {
    Tick(Label, Label),
    /// The same with a receiver, and with the kinds that are passed beside the question.
    Enter(Label, Label, Option<(Label, Context)>),
    Alloc(Label),
    Resume(Context),
}

type Policy = dyn FnMut(Ask, &[u32], Context) -> Context;

/// A policy, with its times interned.
///
/// Its answers are remembered, so it can be behind a `dyn`: then policies that share an environment
/// type share their machine code too.
pub struct Times {
    policy: Box<Policy>,
    /// As [`Aam::max_cases`].
    pub max_cases: usize,
    timeless: bool,
    answers: FxHashMap<(Ask, Context), Context>,
}

impl Times {
    pub fn new<A: Aam>(policy: A) -> Self {
        let mut times: IndexSet<A::Time, FxBuildHasher> = [policy.tzero()].into_iter().collect();
        let max_cases = policy.max_cases();
        let policy = Box::new(move |ask, kinds: &[u32], now: Context| {
            let now = &times[now.0 as usize];
            let time = match ask {
                Ask::Tick(site, procedure) => policy.tick(site, procedure, now),
                Ask::Enter(site, procedure, receiver) => {
                    let receiver = receiver.map(|(site, time)| (site, &times[time.0 as usize]));
                    policy.enter(&Invocation { site, procedure, receiver, kinds }, now)
                }
                Ask::Alloc(label) => policy.alloc(label, now),
                Ask::Resume(at_call) => policy.resume(&times[at_call.0 as usize], now),
            };
            Context(times.insert_full(time).0 as u32)
        });
        let timeless = size_of::<A::Time>() == 0;
        Times { policy, max_cases, timeless, answers: FxHashMap::default() }
    }

    /// Whether there is only one time.
    #[inline]
    pub fn is_timeless(&self) -> bool {
        self.timeless
    }

    #[inline]
    pub fn tick(
        &mut self,
        site: Label,
        procedure: Label,
        told: Option<Told>,
        now: Context,
    ) -> Context {
        match told {
            None | Some((_, [])) if self.timeless => now,
            None => self.recall(Ask::Tick(site, procedure), now),
            Some((receiver, [])) => self.recall(Ask::Enter(site, procedure, receiver), now),
            Some((receiver, kinds)) => {
                (self.policy)(Ask::Enter(site, procedure, receiver), kinds, now)
            }
        }
    }

    #[inline]
    pub fn resume(&mut self, at_call: Context, now: Context) -> Context {
        if self.timeless { now } else { self.recall(Ask::Resume(at_call), now) }
    }

    /// The time in the address of a label. The allocator remembers this answer itself.
    pub fn alloc(&mut self, label: Label, now: Context) -> Context {
        (self.policy)(Ask::Alloc(label), &[], now)
    }

    fn recall(&mut self, ask: Ask, now: Context) -> Context {
        *self.answers.entry((ask, now)).or_insert_with(|| (self.policy)(ask, &[], now))
    }
}
