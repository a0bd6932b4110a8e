//! Linear temporal logic.
//!
//! The runs that break a formula are those that its negation's tableau accepts. The
//! product of the two grows breadth first, and each time that it has doubled it is
//! searched for a loop that fulfils every duty. So a counterexample is short, and is found
//! even among infinitely many states.

mod components;
mod formula;
mod lasso;
mod lexer;
mod parser;
mod product;
mod tableau;

pub use formula::{Formula, FormulaError};
pub use lasso::Lasso;
use product::{Look, Product};

use crate::{Explorer, Truth};
use aam_monads::{Budget, Limit, MonadStep, Solver, Transitions};

/// Which infinite runs count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fairness {
    /// All of them.
    #[default]
    None,
    /// Those in which no [`Actor`](crate::Actor) is, from some point on, always able to move and
    /// never moving. An actor is able to move at a state from which it has an edge with a
    /// [sure](aam_monads::Turn::sure) turn.
    Weak,
}

/// Whether a formula holds of every run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Checked {
    /// It does.
    Holds,
    /// This run of a concrete machine breaks it.
    Fails(Lasso),
    /// This abstract run breaks it, and may or may not stand for a real one.
    MayFail(Lasso),
}

impl Checked {
    /// The run that breaks the formula, unless it holds.
    pub fn counterexample(&self) -> Option<&Lasso> {
        match self {
            Checked::Holds => None,
            Checked::Fails(lasso) | Checked::MayFail(lasso) => Some(lasso),
        }
    }
}

impl<S: Transitions, V: Solver> Explorer<'_, S, V> {
    /// Checks a formula, whose predicates `holds` decides.
    ///
    /// The verdict is [`Fails`](Checked::Fails) only if the caller says that the system is
    /// `concrete`, no layer joins, and no predicate is `Maybe` along the counterexample.
    pub fn check<P>(
        &mut self,
        formula: &Formula<P>,
        fairness: Fairness,
        concrete: bool,
        mut holds: impl FnMut(&mut S, &S::Control, &P) -> Truth,
    ) -> Result<Checked, Limit> {
        const {
            assert!(!S::ONE_PATH, "`Point` keeps no states to check: use a stack with `NondetT`");
        }
        self.prepare()?;
        let first = self.first().to_vec();
        // `look` borrows the whole explorer, and spends nothing.
        let mut budget = std::mem::take(&mut self.collecting.budget);
        let look: Look = &mut |state, edges, truths| {
            let (system, control) = self.load(state);
            truths.extend(formula.predicates().iter().map(|p| holds(system, control, p)));
            self.expand(state, edges)
        };
        let mut product = Product::new(formula.negation(), fairness, &first);
        let found = counterexample(&mut product, look, &mut budget);
        self.collecting.budget = budget;
        self.collecting.budget.check()?;
        Ok(match found? {
            None => Checked::Holds,
            Some(lasso) => {
                let definite = lasso.states().all(|state| product.is_definite(state));
                if concrete && definite && !S::Layers::JOINS {
                    Checked::Fails(lasso)
                } else {
                    Checked::MayFail(lasso)
                }
            }
        })
    }
}

fn counterexample(
    product: &mut Product,
    look: Look,
    budget: &mut Budget,
) -> Result<Option<Lasso>, Limit> {
    let mut size = 1;
    loop {
        let grown = product.grow(size, look, budget);
        // A limit on size leaves time to look at what there is.
        if let Ok(_) | Err(Limit::States(_) | Limit::Steps(_)) = grown
            && let Some(lasso) = product.lasso()
        {
            return Ok(Some(lasso));
        }
        if grown?.is_break() {
            return Ok(None);
        }
        size *= 2;
    }
}
