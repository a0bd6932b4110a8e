//! When the code of a `letrec*`, or of the top level, can first run, and so how to bind its names.
//!
//! Time is counted in entries: entry `t` is evaluated at time `t`, and its variable has a value
//! from `t + 1`. Code that only sits in a closure runs no earlier than running code mentions the
//! variable that holds the closure.

use crate::tree::ExprId;

/// The time of code that cannot run.
pub(super) const NEVER: usize = usize::MAX;

/// What evaluating an entry may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    /// It makes a closure, and nothing else.
    Procedure,
    /// It may read variables, allocate and fail, but its closures go nowhere but into its value.
    NoCall,
    /// It may call any closure that it can reach.
    MayCall,
}

/// A definition or an expression.
#[derive(Debug)]
pub(super) struct Entry {
    /// The slot of the variable that it defines: the index of that variable's first definition.
    pub slot: Option<usize>,
    pub effect: Effect,
    pub mentions: Vec<Mention>,
    /// Whether its code captures a continuation.
    pub captures: bool,
}

/// A read of, or an assignment to, a variable of the scope.
#[derive(Debug)]
pub(super) struct Mention {
    pub slot: usize,
    pub at: ExprId,
    /// Whether it stands outside every lambda of its entry.
    pub immediate: bool,
}

/// For each entry, the first time at which the code in its closures can run.
pub(super) fn first_runs(entries: &[Entry], effect: impl Fn(usize) -> Effect) -> Vec<usize> {
    let mut runs = vec![NEVER; entries.len()];
    let mut mentioned = vec![false; entries.len() + 1];
    let mut waiting = vec![Vec::new(); entries.len() + 1];
    let mut reached = Vec::new();
    for (time, entry) in entries.iter().enumerate() {
        let effect = effect(time);
        if effect == Effect::MayCall {
            reached.push(time);
        }
        while effect != Effect::Procedure
            && let Some(next) = reached.pop()
        {
            runs[next] = time;
            for &Mention { slot, .. } in &entries[next].mentions {
                mentioned[slot] = true;
                reached.append(&mut waiting[slot]);
            }
        }
        match entry.slot {
            Some(slot) if effect != Effect::MayCall && mentioned[slot] => reached.push(time),
            Some(slot) if effect != Effect::MayCall => waiting[slot].push(time),
            _ => {}
        }
    }
    runs
}

/// The mentions that can run before their variable has a value.
pub(super) fn premature<'a>(
    entries: &'a [Entry],
    runs: &'a [usize],
) -> impl Iterator<Item = &'a Mention> {
    entries.iter().enumerate().flat_map(move |(index, entry)| {
        let time = move |mention: &Mention| if mention.immediate { index } else { runs[index] };
        entry.mentions.iter().filter(move |mention| time(mention) <= mention.slot)
    })
}

/// One step of binding a `letrec*`. Each names entries by their index.
#[derive(Debug)]
pub(super) enum Step {
    /// Makes an empty location, for a variable that is captured or used before it has a value.
    Declare(usize),
    /// Binds a group of procedures.
    Fix(Vec<usize>),
    /// Evaluates the entry, and gives its variable the value.
    Evaluate(usize),
}

/// How to bind a `letrec*` whose last entry is its body. `fixable` says which entries are lambdas
/// whose variables are never assigned, and `declared` which need their locations from the start.
pub(super) fn plan(entries: &[Entry], fixable: &[bool], mut declared: Vec<bool>) -> Vec<Step> {
    // A closure captures its variables when it is made, so here every other entry counts as a call.
    let made =
        first_runs(entries, |at| if fixable[at] { Effect::Procedure } else { Effect::MayCall });
    premature(entries, &made).for_each(|mention| declared[mention.slot] = true);

    let mut steps: Vec<Step> =
        (0..entries.len()).filter(|&at| declared[at]).map(Step::Declare).collect();
    let mut groups = fix_groups(entries, fixable, &declared);
    let (mut group, mut assigned) = (Vec::new(), Vec::new());
    for at in 0..entries.len() {
        if !fixable[at] {
            if !group.is_empty() {
                group.sort_unstable();
                steps.push(Step::Fix(std::mem::take(&mut group)));
            }
            steps.extend(assigned.drain(..).map(Step::Evaluate));
            steps.push(Step::Evaluate(at));
        } else if declared[at] {
            assigned.push(at);
        }
        group.append(&mut groups[at]);
    }
    steps.pop();
    steps
}

/// For each entry, the lambdas that can be bound once it is: it is the last of all that they need.
fn fix_groups(entries: &[Entry], fixable: &[bool], declared: &[bool]) -> Vec<Vec<usize>> {
    let mut unplaced: Vec<bool> = fixable.iter().zip(declared).map(|(&f, &d)| f && !d).collect();
    let mut users = vec![Vec::new(); entries.len()];
    for (user, entry) in entries.iter().enumerate().filter(|&(at, _)| unplaced[at]) {
        entry.mentions.iter().for_each(|mention| users[mention.slot].push(user));
    }
    let mut groups = vec![Vec::new(); entries.len()];
    for last in (0..entries.len()).rev().filter(|&at| !declared[at]) {
        let mut pending = vec![last];
        while let Some(at) = pending.pop() {
            if std::mem::take(&mut unplaced[at]) {
                groups[last].push(at);
            }
            pending.append(&mut users[at]);
        }
    }
    groups
}
