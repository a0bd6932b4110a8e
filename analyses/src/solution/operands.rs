//! Which reads the syntax allows a write or a call to have used.

use std::rc::Rc;

use aam_machine::Scopes;
use aam_monads::Label;
use rustc_hash::{FxHashMap, FxHashSet};

/// How often some code mentions each variable and each site, directly or through its parts.
pub(super) type Counts = Rc<FxHashMap<Label, usize>>;

/// Questions about a program's [`Scopes`], and the answers so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Operands {
    /// By label, the code that mentions or binds it. It is empty until it is needed.
    users: Vec<Vec<Label>>,
    /// The code that has been closed. What it mentions is not evaluated where it stands.
    procedures: FxHashSet<Label>,
    within: FxHashMap<Label, Counts>,
    given_to: FxHashMap<Label, Counts>,
    beside: FxHashMap<Label, Counts>,
}

impl Operands {
    pub fn note_procedure(&mut self, code: Label) {
        self.procedures.insert(code);
    }

    /// What is evaluated as a part of the code at a site.
    pub fn within(&mut self, scopes: &Scopes, site: Label) -> Counts {
        if !self.within.contains_key(&site) {
            self.within.insert(site, self.count(scopes, vec![site]));
        }
        self.within[&site].clone()
    }

    /// What is evaluated by the code that gives a variable its values: the code that mentions it beside
    /// something else, and a binder with one part for each of its variables and one for its body.
    pub fn given_to(&mut self, scopes: &Scopes, variable: Label) -> Counts {
        if !self.given_to.contains_key(&variable) {
            let mut parts = Vec::new();
            for user in self.users(scopes, variable) {
                let (mentions, binds) = (scopes.mentions(user), scopes.binds(user));
                if mentions.contains(&variable) {
                    parts.extend(mentions.iter().filter(|&&part| part != variable));
                } else if mentions.len() == binds.len() + 1 {
                    parts.extend(&mentions[..binds.len()]);
                }
            }
            self.given_to.insert(variable, self.count(scopes, parts));
        }
        self.given_to[&variable].clone()
    }

    /// What is evaluated by the smallest expressions that have a variable or a site as one of several parts.
    pub fn beside(&mut self, scopes: &Scopes, label: Label) -> Counts {
        if !self.beside.contains_key(&label) {
            let (mut around, mut pending) = (Vec::new(), vec![label]);
            let mut seen = FxHashSet::default();
            while let Some(part) = pending.pop() {
                for user in self.users(scopes, part) {
                    match scopes.mentions(user) {
                        mentions if !mentions.contains(&part) || !seen.insert(user) => {}
                        [_] => pending.push(user),
                        _ => around.push(user),
                    }
                }
            }
            self.beside.insert(label, self.count(scopes, around));
        }
        self.beside[&label].clone()
    }

    fn users(&mut self, scopes: &Scopes, label: Label) -> Vec<Label> {
        if self.users.is_empty() {
            self.users.resize(scopes.labels(), Vec::new());
            for code in (0..scopes.labels() as u32).map(Label) {
                for used in scopes.mentions(code).iter().chain(scopes.binds(code)) {
                    self.users[used.index()].push(code);
                }
            }
        }
        self.users.get(label.index()).cloned().unwrap_or_default()
    }

    fn count(&self, scopes: &Scopes, mut pending: Vec<Label>) -> Counts {
        let mut counts = FxHashMap::default();
        while let Some(label) = pending.pop() {
            let count = counts.entry(label).or_insert(0);
            *count += 1;
            if *count == 1 && !self.procedures.contains(&label) {
                pending.extend(scopes.mentions(label));
            }
        }
        Rc::new(counts)
    }
}
