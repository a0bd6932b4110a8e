//! What the machine knows of the step that it is in, and the mistakes that it finds there.

use aam_monads::{Label, Limit, Mistake};

use crate::{Binding, Scopes};

/// The part of a [`Status`] that each branch of a step has its own copy of.
#[derive(Clone, Copy)]
pub struct Branch {
    /// Whether the branch has been cut off, so that it has no successor and no end.
    pub is_cut: bool,
    /// The code whose environment is the current one.
    pub code: Label,
    /// The variables that the step has bound in that environment: one more than the index of the last
    /// of them in [`Status::bound`].
    last_bound: u32,
}

pub struct Status<'p> {
    scopes: &'p Scopes,
    pub branch: Branch,
    /// Why the run must stop.
    pub stop: Option<Limit>,
    /// Whether a step is being taken. Otherwise a state is being looked at.
    pub is_stepping: bool,
    /// Whether a transformer sweeps the store.
    pub is_swept: bool,
    /// Whether each use of a variable is held against the scopes.
    checks_scopes: bool,
    /// Lists of variables, each with a link to the one before it.
    bound: Vec<(Label, u32)>,
}

impl<'p> Status<'p> {
    /// `env_trusts` says that the environment cannot tell by itself what is out of scope.
    pub fn new(scopes: &'p Scopes, is_swept: bool, env_trusts: bool) -> Self {
        Status {
            scopes,
            branch: Branch { is_cut: false, code: Label::default(), last_bound: 0 },
            stop: None,
            is_stepping: false,
            is_swept,
            checks_scopes: (is_swept || env_trusts) && !scopes.is_trusted(),
            bound: Vec::new(),
        }
    }

    /// Starts on the state at `code`.
    #[inline(always)]
    pub fn start(&mut self, code: Label, is_stepping: bool) {
        self.bound.clear();
        self.branch = Branch { is_cut: false, code, last_bound: 0 };
        self.is_stepping = is_stepping;
    }

    /// The environment has become that of a closure or a frame.
    #[inline(always)]
    pub fn opened(&mut self, code: Label) {
        (self.branch.code, self.branch.last_bound) = (code, 0);
    }

    /// What is in scope now, for [`leave`](Status::leave) to come back to.
    #[inline(always)]
    pub fn scope(&self) -> (Branch, usize) {
        (self.branch, self.bound.len())
    }

    #[inline(always)]
    pub fn leave(&mut self, (branch, bound): (Branch, usize)) {
        self.branch = branch;
        self.bound.truncate(bound);
    }

    /// Takes all that one of Rust's stacks has bound, before another runs. Each stack has its own list,
    /// because the [scopes](Status::scope) that wait on it are places in that list.
    pub fn put_aside(&mut self) -> (Branch, Vec<(Label, u32)>) {
        let branch = self.branch;
        self.branch.last_bound = 0;
        (branch, std::mem::take(&mut self.bound))
    }

    /// Goes on with what has been [put aside](Status::put_aside).
    pub fn take_up(&mut self, aside: (Branch, Vec<(Label, u32)>)) {
        (self.branch, self.bound) = aside;
    }

    #[inline(always)]
    pub fn note_bound(&mut self, variable: Label) {
        if self.checks_scopes {
            self.push_bound(variable);
        }
    }

    #[cold]
    fn push_bound(&mut self, variable: Label) {
        self.bound.push((variable, self.branch.last_bound));
        self.branch.last_bound = self.bound.len() as u32;
    }

    /// Stops the run if the step uses a variable, or code, that needs a variable out of scope.
    #[inline(always)]
    pub fn check_use(&mut self, label: Label) {
        if self.checks_scopes {
            self.check_use_now(label);
        }
    }

    #[cold]
    fn check_use_now(&mut self, label: Label) {
        let (mentions, _) = self.scopes.edges(self.branch.code);
        if self.is_stepping && !mentions.contains(&label) {
            let mut needed = self.scopes.free(label).iter();
            if let Some(&variable) = needed.find(|&&variable| !self.is_in_scope(variable)) {
                self.out_of_scope(variable);
            }
        }
    }

    pub fn is_in_scope(&self, variable: Label) -> bool {
        let (_, binds) = self.scopes.edges(self.branch.code);
        let entry = |link: u32| link.checked_sub(1).map(|index| self.bound[index as usize]);
        let mut bound =
            std::iter::successors(entry(self.branch.last_bound), |&(_, link)| entry(link));
        self.scopes.binding(variable) == Some(Binding::Global)
            || self.scopes.free(self.branch.code).binary_search(&variable).is_ok()
            || binds.binary_search(&variable).is_ok()
            || bound.any(|(bound, _)| bound == variable)
    }

    /// Cuts this branch off, and stops the run when the step has ended. The first reason stands.
    #[cold]
    pub fn halt(&mut self, limit: Limit) {
        self.branch.is_cut = true;
        self.stop.get_or_insert(limit);
    }

    #[cold]
    pub fn out_of_scope(&mut self, variable: Label) {
        let [variable, code] = [variable, self.branch.code].map(|label| self.scopes.named(label));
        self.halt(Limit::Mistake(Mistake::OutOfScope { variable, code }));
    }

    /// A state that is only looked at may be asked for anything, and has no value for what is dead.
    #[cold]
    pub fn collected(&mut self, what: Label) {
        if self.is_stepping {
            let [what, code] = [what, self.branch.code].map(|label| self.scopes.named(label));
            self.halt(Limit::Mistake(Mistake::Collected { what, code }));
        }
    }
}
