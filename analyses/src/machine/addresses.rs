//! Times and addresses, interned to dense ids.

use aam_monads::{Addr, Label, Marks};
use aam_semantics::Aam;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An interned [`Aam::Time`]. The default is `tzero`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Context(pub(crate) u32);

/// A question for the policy.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ask {
    Tick(Label, Label),
    Alloc(Label),
    Resume(Context),
}

/// Gives out addresses as a policy says.
///
/// The policy's answers are remembered, so it can be behind a `dyn`: then policies that share an
/// environment type share their machine code too.
pub struct Addresses {
    policy: Box<dyn FnMut(Ask, Context) -> Context>,
    timeless: bool,
    answers: FxHashMap<(Ask, Context), Context>,
    /// The addresses below this are those of the labels: every variable's address in 0CFA.
    labels: u32,
    others: FxHashMap<(Label, u32, Context), Addr>,
    free: Vec<Addr>,
    next: u32,
}

pub(crate) const NO_ADDR: Addr = Addr(u32::MAX);

impl Addresses {
    pub fn new<A: Aam>(policy: A, labels: usize) -> Self {
        let mut times: IndexSet<A::Time, FxBuildHasher> = [policy.tzero()].into_iter().collect();
        let policy = Box::new(move |ask, now: Context| {
            let now = &times[now.0 as usize];
            let time = match ask {
                Ask::Tick(site, procedure) => policy.tick(site, procedure, now),
                Ask::Alloc(label) => policy.alloc(label, now),
                Ask::Resume(at_call) => policy.resume(&times[at_call.0 as usize], now),
            };
            Context(times.insert_full(time).0 as u32)
        });
        Addresses {
            policy,
            timeless: size_of::<A::Time>() == 0,
            answers: FxHashMap::default(),
            labels: labels as u32,
            others: FxHashMap::default(),
            free: Vec::new(),
            next: labels as u32,
        }
    }

    #[inline]
    pub fn tick(&mut self, site: Label, procedure: Label, now: Context) -> Context {
        self.ask(Ask::Tick(site, procedure), now)
    }

    #[inline]
    pub fn resume(&mut self, at_call: Context, now: Context) -> Context {
        self.ask(Ask::Resume(at_call), now)
    }

    #[inline]
    fn ask(&mut self, ask: Ask, now: Context) -> Context {
        if self.timeless { now } else { self.recall(ask, now) }
    }

    fn recall(&mut self, ask: Ask, now: Context) -> Context {
        *self.answers.entry((ask, now)).or_insert_with(|| (self.policy)(ask, now))
    }

    /// The one address of a label, whatever the time.
    #[inline]
    pub fn plain(&self, label: Label) -> Addr {
        Addr(label.0)
    }

    /// The address that the policy gives a field of what a label makes.
    #[inline]
    pub fn alloc(&mut self, label: Label, field: u32, now: Context) -> Addr {
        if self.timeless && field == 0 { self.plain(label) } else { self.intern(label, field, now) }
    }

    fn intern(&mut self, label: Label, field: u32, now: Context) -> Addr {
        if let Some(&addr) = self.others.get(&(label, field, now)) {
            return addr;
        }
        let time = if self.timeless { now } else { (self.policy)(Ask::Alloc(label), now) };
        let known = self.others.get(&(label, field, time)).copied();
        let addr = known.unwrap_or_else(|| self.fresh());
        self.others.extend([((label, field, time), addr), ((label, field, now), addr)]);
        addr
    }

    /// An address that is not in use.
    #[inline]
    pub fn fresh(&mut self) -> Addr {
        self.free.pop().unwrap_or_else(|| {
            self.next += 1;
            Addr(self.next - 1)
        })
    }

    /// Makes each dead address fresh again. That of a global variable stays its own.
    pub fn recycle(&mut self, live: &Marks) {
        self.free.clear();
        self.free.extend((self.labels..self.next).rev().filter(|&id| !live.contains(id)).map(Addr));
    }
}
