//! The result of an analysis, and the questions that it answers.

mod call_graph;
mod caught;
mod cause;
mod cover;
mod errors;
mod events;
mod possible;
mod reached;
mod witness;

use std::collections::BTreeMap;

use aam_analyses::{Explored, Label, Lattice, Stats, Types};
use aam_cps::{Origin, Program};
use aam_datum::{Span, Symbol};
pub use call_graph::{CallEdge, CallGraph};
pub use cause::Cause;
pub use errors::Finding;
pub(crate) use errors::is_always_listed;
pub use events::Events;
pub use possible::Possible;
pub(crate) use witness::Witness;

use crate::Numbers;
use crate::domain::{Abstract, Val};

/// What a program can do, joined over all contexts.
///
/// The rows speak of the user's source alone, and are sorted by position.
///
/// ```
/// # use aam_analyses::Runner;
/// let program = aam_scheme::parse("(define (first xs) (car xs)) (first '(a)) (first 1)")?;
/// let report = <Runner>::new().analyze(&program)?;
/// let kinds: Vec<_> = report.values_of("xs").iter().map(|value| value.kind).collect();
/// assert_eq!(kinds, ["number", "pair"]);
/// assert_eq!(report.errors()[0].message, "car expects a pair, but gets a number");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Report<'p, D: Numbers = Types> {
    domain: Abstract<'p, D>,
    events: Events<Val<D::Num>>,
    explored: Explored,
}

/// A call in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallRow {
    /// Where it is.
    pub span: Span,
    /// The procedures that its operator can evaluate to.
    pub callees: Vec<Possible>,
}

/// A procedure in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProcedureRow {
    /// Where it is.
    pub span: Span,
    /// The name that it is defined under.
    pub name: Option<Symbol>,
    /// Whether its body can start.
    pub reachable: bool,
}

/// A binding occurrence of a variable in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VariableRow {
    /// Where it is.
    pub span: Span,
    /// Its name.
    pub name: Symbol,
    /// All that it may ever hold.
    pub values: Vec<Possible>,
}

impl<'p, D: Numbers> Report<'p, D> {
    /// The report of a run of [`Cps`](aam_cps::Cps) with this domain and log.
    pub fn new(domain: Abstract<'p, D>, events: Events<Val<D::Num>>, explored: Explored) -> Self {
        let events = events.map_culprits(|value| match value.is_foreign() {
            true => value,
            false => domain.own_part(&value),
        });
        Report { domain, events, explored }
    }

    pub(crate) fn map_numbers<E: Numbers>(
        self,
        numbers: E,
        f: impl Fn(D::Num) -> E::Num,
    ) -> Report<'p, E> {
        let domain = self.domain.with_numbers(numbers);
        let events = self.events.map(|Val { kinds, own, objects, number }| Val {
            kinds,
            own,
            objects,
            number: f(number),
        });
        Report { domain, events, explored: self.explored }
    }

    /// The program.
    pub fn program(&self) -> &'p Program {
        self.domain.program
    }

    /// The work that the analysis took.
    pub fn stats(&self) -> Stats {
        self.explored.stats
    }

    /// How many addresses of a shared store hold something.
    pub fn addresses(&self) -> Option<usize> {
        self.explored.addresses
    }

    /// The values that the program can end with.
    pub fn result(&self) -> Vec<Possible> {
        self.possible(&self.events.result)
    }

    /// The values of a variable, or the operators of a call's site.
    pub fn value(&self, label: Label) -> &Val<D::Num> {
        self.events.solution.value(label)
    }

    /// The values of all variables of this name that the user wrote.
    pub fn values_of(&self, name: &str) -> Vec<Possible> {
        let mut all = Val::default();
        for (label, variable) in self.program().variables() {
            if !variable.spans.is_empty() && variable.name.as_str() == name {
                all.join(self.value(label));
            }
        }
        self.possible(&all)
    }

    /// Whether the body of the procedure with this label can start.
    pub fn is_reachable(&self, procedure: Label) -> bool {
        self.program().lambda(procedure).clauses.iter().any(|clause| self.is_reached(clause.body))
    }

    /// Whether a block can start.
    pub fn is_reached(&self, block: Label) -> bool {
        self.events.solution.is_reachable(self.program().inside(block))
    }

    /// Each call, with its callees.
    pub fn calls(&self) -> Vec<CallRow> {
        let mut rows: BTreeMap<Span, Vec<Possible>> = BTreeMap::new();
        for (label, site) in self.program().sites().filter(|(_, site)| site.origin == Origin::Call)
        {
            rows.entry(site.span).or_default().extend(self.procedures_in(self.value(label)));
        }
        for call in self.program().builtin_calls() {
            let callee =
                self.is_reached(call.block).then(|| Possible::procedure(Some(call.name), None));
            rows.entry(call.span).or_default().extend(callee);
        }
        rows.into_iter()
            .map(|(span, callees)| CallRow { span, callees: possible::sorted(callees) })
            .collect()
    }

    /// Each procedure, and whether it is reachable.
    pub fn procedures(&self) -> Vec<ProcedureRow> {
        let mut rows = BTreeMap::new();
        for (label, lambda) in self.program().lambdas() {
            let Some(span) = lambda.span else { continue };
            let row = ProcedureRow { span, name: lambda.name, reachable: false };
            rows.entry((span, lambda.name.map(|name| name.as_str()))).or_insert(row).reachable |=
                self.is_reachable(label);
        }
        rows.into_values().collect()
    }

    /// Each variable, with its values.
    pub fn variables(&self) -> Vec<VariableRow> {
        let mut rows: BTreeMap<Span, (Symbol, Val<D::Num>)> = BTreeMap::new();
        for (label, variable) in self.program().variables() {
            for &span in &variable.spans {
                rows.entry(span)
                    .or_insert((variable.name, Val::default()))
                    .1
                    .join(self.value(label));
            }
        }
        let row = |(span, (name, value))| VariableRow { span, name, values: self.possible(&value) };
        rows.into_iter().map(row).collect()
    }
}
