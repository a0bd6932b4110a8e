//! Two programs, each with a finite-state stack and with an exact one.

use std::collections::BTreeSet;

use monadic_aam::prelude::*;

use super::code::parse;
use super::machine::{Fact, Value};

/// Untrusted code calls back, through `run`, into code that grants `write` and uses `run` again. A
/// finite-state stack merges the two calls, and so finds a way to the test that skips the grant.
pub const INSPECTION: &str = "\
(let ([run (λ (job) (let ([result (job 0)]) result))]
      [save (λ (_) (test (write) 1 0))]
      [callback (λ (_) (grant (write) (run save)))])
  (frame (read) (run callback)))";

/// `ask` hands its continuation to whichever reset is nearest. A finite-state stack merges the two
/// calls of `run`, and so lets the inner shift reach the outer reset.
pub const SHIFT: &str = "\
(let ([run (λ (job) (let ([result (job 0)]) result))]
      [ask (λ (_) (shift k (k (k #t))))]
      [inner (λ (_) (if (reset (run ask)) 1 2))])
  (reset (run inner)))";

/// The concrete run, and 0CFA with a collected store for each path, without and with summaries.
pub fn table(text: &str) -> Result<String, String> {
    let program = parse(text)?;
    let rows = [
        ("concrete", program.run(Runner::<Concrete, Fresh>::new().max_steps(1_000_000))),
        ("finite-state stack", program.run(Runner::<GcT<PerPath>>::new().max_states(100_000))),
        ("exact stack", program.run(Runner::<SummaryT<GcT<PerPath>>>::new().max_states(100_000))),
    ];
    let line = |(name, outcome): (_, Outcome<_>)| {
        format!(
            "  {name:19} {}\n",
            outcome.map_or_else(|e| e.to_string(), |facts| describe(&facts))
        )
    };
    Ok(rows.into_iter().map(line).collect())
}

pub fn describe(facts: &BTreeSet<Fact>) -> String {
    let (mut results, mut notes) = (Vec::new(), String::new());
    for &fact in facts {
        match fact {
            Fact::Result(Value::Bool(truth)) => {
                results.push(if truth { "#t" } else { "#f" }.into())
            }
            Fact::Result(Value::Int(n)) => results.push(n.to_string()),
            Fact::Result(Value::Closure(_)) => results.push("λ".into()),
            Fact::Test(_, false) => notes += "; a test can fail",
            Fact::Test(at, true) if !facts.contains(&Fact::Test(at, false)) => {
                notes += "; a test always passes";
            }
            Fact::Stuck => notes += "; stuck",
            _ => {}
        }
    }
    (if results.is_empty() { "no result".into() } else { results.join(", ") }) + &notes
}
