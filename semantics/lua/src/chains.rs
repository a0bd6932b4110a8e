//! The default allocation policy: whole chains of calls, for as long as a budget lasts.
//!
//! Lua's libraries build their classes and modules at run time, with helpers such as
//! `declare(class, name, method)`. If two uses of such a helper are mixed, each method ends up under
//! each name, and soon anything may call anything. That work is done early and by small functions,
//! so it falls within the budget.

use std::cell::RefCell;
use std::iter;
use std::rc::Rc;

use aam_analyses::{Aam, Invocation, Label, MapEnv};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{Node, Program};

/// The most nodes of code that all chains together may copy.
const BUDGET: usize = 30_000;

/// The most that the copies of one function may take of that.
const SHARE: usize = 4_000;

/// A function with no more nodes than this keeps a context for each call site once the budget is spent.
const SMALL: usize = 60;

/// A site gives contexts to so many functions. Where there are more, little is left to tell apart.
const MEGAMORPHIC: usize = 8;

/// A chain of calls, by its number. The empty one is `None`.
type Chain = Option<usize>;

/// The last call of a chain.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    site: Label,
    function: Label,
    /// The digest of a literal string or a known function that the call passes.
    name: Option<u32>,
    before: Chain,
}

/// The policy. Its clones share their budget.
#[derive(Clone)]
pub struct Chains(Rc<RefCell<Ledger>>);

struct Ledger {
    links: Vec<Link>,
    /// A call that has had an answer gets the same one again.
    answers: FxHashMap<Link, Chain>,
    /// For each site, the functions that get contexts there.
    callees: FxHashMap<Label, FxHashSet<Label>>,
    accounts: FxHashMap<Label, Account>,
    /// What is left of the budget.
    left: usize,
    /// The size up to which a function gets contexts without it.
    small: usize,
}

struct Account {
    size: usize,
    spent: usize,
    /// It is in the library. Its callers are always told apart, or each would seem to make the calls
    /// that the others ask of it.
    is_builtin: bool,
}

impl Chains {
    pub fn new(program: &Program) -> Self {
        Chains::within(program, BUDGET, SMALL)
    }

    /// It gives contexts to the built-ins alone.
    pub fn none(program: &Program) -> Self {
        Chains::within(program, 0, 0)
    }

    fn within(program: &Program, budget: usize, small: usize) -> Self {
        let functions = program.syntax.iter().filter(|(_, node)| matches!(node, Node::Function(_)));
        let account = |function| Account {
            size: size(program, function),
            spent: 0,
            is_builtin: program.place(function).is_in_library(),
        };
        let accounts = functions.map(|(function, _)| (function, account(function))).collect();
        let ledger = Ledger {
            links: Vec::new(),
            answers: FxHashMap::default(),
            callees: FxHashMap::default(),
            accounts,
            left: budget,
            small,
        };
        Chains(Rc::new(RefCell::new(ledger)))
    }
}

/// The nodes of a function, with those of the functions within it.
fn size(program: &Program, function: Label) -> usize {
    let scopes = program.syntax.scopes();
    let (mut pending, mut size) = (vec![function], 0);
    while let Some(code) = pending.pop() {
        size += 1;
        let parts = scopes.mentions(code).iter();
        pending.extend(parts.filter(|&&part| scopes.binding(part).is_none()));
    }
    size
}

impl Ledger {
    fn chain(&mut self, link: Link) -> Chain {
        if let Some(&known) = self.answers.get(&link) {
            return known;
        }
        let answer = self.recursion(link).or_else(|| self.extend(link));
        self.answers.insert(link, answer);
        answer
    }

    /// A call that is in its own chain goes back to the context that it had there.
    fn recursion(&self, call: Link) -> Chain {
        let mut chains = iter::successors(call.before, |&chain| self.links[chain].before);
        chains.find(|&chain| Link { before: call.before, ..self.links[chain] } == call)
    }

    fn is_builtin(&self, function: Label) -> bool {
        self.accounts.get(&function).is_some_and(|account| account.is_builtin)
    }

    fn extend(&mut self, link: Link) -> Chain {
        // The library's helpers are all one built-in to the program.
        let caller = link.before.map(|chain| self.links[chain].function);
        if self.is_builtin(link.function) && caller.is_some_and(|caller| self.is_builtin(caller)) {
            return link.before;
        }
        let callees = self.callees.entry(link.site).or_default();
        if callees.len() < MEGAMORPHIC {
            callees.insert(link.function);
        }
        if !callees.contains(&link.function) {
            return None;
        }
        let account = self.accounts.get_mut(&link.function)?;
        let site_alone = Link { name: None, before: None, ..link };
        if account.is_builtin && link.name.is_some() {
            return self.chain(Link { name: None, ..link });
        }
        let has_share = account.is_builtin || account.spent + account.size <= SHARE;
        if has_share && account.size <= self.left {
            account.spent += account.size;
            self.left -= account.size;
        } else if account.size > self.small && !account.is_builtin {
            return None;
        } else if link != site_alone {
            return self.chain(site_alone);
        }
        self.links.push(link);
        Some(self.links.len() - 1)
    }
}

impl Aam for Chains {
    type Time = Chain;
    type Env = MapEnv;

    fn tzero(&self) -> Chain {
        None
    }

    fn tick(&self, site: Label, function: Label, now: &Chain) -> Chain {
        // What is its own call site is the start of a chunk, or unseen code, of which there is one.
        let before = now.filter(|_| site != function);
        self.0.borrow_mut().chain(Link { site, function, name: None, before })
    }

    fn enter(&self, call: &Invocation<Chain>, now: &Chain) -> Chain {
        // The evaluator names a receiver only for calls that are to share their context.
        let (function, name) = (call.procedure, call.kinds.first().copied());
        let link = match call.receiver {
            Some((origin, _)) => Link { site: origin, function, name: None, before: None },
            None => Link { site: call.site, function, name, before: *now },
        };
        self.0.borrow_mut().chain(link)
    }

    fn max_cases(&self) -> usize {
        1
    }
}
