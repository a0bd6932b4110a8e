//! Where the value behind an error was made.
//!
//! An abstract `#f` or number does not know where it came from, and an analysis that kept track
//! would be slower for it. So this walks back through the program afterwards, along the calls and
//! the values that the report has, and only when it is asked.

mod direct;
mod flows;
mod path;
mod rules;
mod walk;

use aam_cps::{Callee, Problem};
use aam_datum::Span;
use aam_primitives::{Kinds, Param, Prim, Rule};
use flows::{Flows, Operands};
use path::{Path, Step};
use walk::Walk;

use crate::domain::Val;
use crate::{Finding, Numbers, Report};

/// How many sources the searches for all the errors look at together, and the least and the most
/// that is one search's share.
const WORK: usize = 600_000;
const SHARE: [usize; 2] = [500, 50_000];

/// A place that helps to explain an error.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Cause {
    /// Where it is.
    pub span: Span,
    /// What happens there, as in `#f comes from assq`.
    pub message: String,
}

impl<D: Numbers> Report<'_, D> {
    /// For each of this report's errors, up to three of the nearest places that make its offending
    /// value; or, for a wrong number of arguments, the procedure's definition.
    ///
    /// The search is bounded, so it may find none.
    ///
    /// ```
    /// # use aam_analyses::Runner;
    /// let program = aam_scheme::parse("(define name (symbol->string 'a)) (+ name 1)")?;
    /// let report = <Runner>::new().analyze(&program)?;
    /// let causes = report.causes(&report.errors());
    /// assert_eq!(causes[0][0].message, "a string comes from symbol->string");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn causes(&self, errors: &[Finding]) -> Vec<Vec<Cause>> {
        let flows = if errors.is_empty() { Flows::default() } else { Flows::of(self) };
        let work = (WORK / errors.len().max(1)).clamp(SHARE[0], SHARE[1]);
        let line = |span: Span| {
            let source = self.program().sources().get(span.file.0 as usize);
            (span.file, source.map(|source| source.position(span.start).line))
        };
        let causes = |error: &Finding| {
            let (site, index) = error.problem;
            let problem = self.events.problems.get(&site)?.get(index)?;
            if let Problem::Arity { callee: Callee::Closure(closure), .. } = problem {
                let lambda = self.program().lambda(closure.label);
                let name = lambda.name.map_or("the procedure", |name| name.as_str());
                let message = format!("{name} is defined here");
                return Some(vec![Cause { span: lambda.span?, message }]);
            }
            // If no value arrives by calls that match their returns, the analysis has mixed two
            // calls up, and the other one is the cause.
            let operands = *flows.operands.get(&site)?;
            let search = |matches_calls| {
                let mut walk = Walk::new(self, &flows, matches_calls, work);
                walk.start(problem, operands);
                Some(walk.finish()).filter(|causes| !causes.is_empty())
            };
            let mut causes = search(true).or_else(|| search(false))?;
            causes.sort();
            causes.dedup_by(|a, b| a.message == b.message && line(a.span) == line(b.span));
            Some(causes)
        };
        errors.iter().map(|error| causes(error).unwrap_or_default()).collect()
    }
}

impl<D: Numbers> Walk<'_, '_, D> {
    fn start(&mut self, problem: &Problem<Val<D::Num>>, operands: Operands) {
        match *problem {
            Problem::Argument { prim, expected, ref got, inside } => {
                let paths = if inside {
                    parts(prim, expected, got.kinds)
                } else {
                    vec![Path::whole(got.kinds)]
                };
                let given = operands.first.len();
                let is_suspect = |&index: &usize| match rule(prim) {
                    Some(Rule::Append) => index + 1 < given,
                    _ => prim.param(index).kinds() == expected.kinds(),
                };
                for path in &paths {
                    (0..given).filter(is_suspect).for_each(|at| self.operand(operands, at, path));
                    self.operands(operands, given, path);
                }
            }
            Problem::NotProcedure(ref got) => {
                operands.operator.inspect(|&f| self.atom(f, &Path::whole(got.kinds)));
            }
            Problem::NotList(ref end) => {
                let end = Path::whole(end.kinds).behind(&[Step::Cdrs]);
                operands.spread.inspect(|&list| self.atom(list, &end));
            }
            _ => {}
        }
    }
}

/// The places in an argument where a primitive can find fault with a value of these kinds.
fn parts(prim: Prim, expected: Param, got: Kinds) -> Vec<Path> {
    if let Some(Rule::Path(letters)) = rule(prim) {
        let steps = Step::spelled(letters);
        return (1..steps.len()).map(|taken| Path::whole(got).behind(&steps[..taken])).collect();
    }
    let (Param::Of(fitting) | Param::ListOf(fitting)) = expected;
    let end = Path::whole(got - Kinds::LIST).behind(&[Step::Cdrs]);
    vec![end, Path::whole(got - fitting).behind(Step::elements(Kinds::LIST))]
}

fn rule(prim: Prim) -> Option<Rule> {
    if let Prim::Builtin(builtin) = prim { Some(builtin.signature().rule) } else { None }
}
