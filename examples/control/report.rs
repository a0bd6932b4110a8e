//! Programs, each with a finite-state stack and with an exact one.

use std::collections::BTreeSet;
use std::fmt;

use monadic_aam::machine::*;
use monadic_aam::{Choice, ContextChoice, StoreChoice};

use super::code::Value;
use super::machine::Fact;
use super::parse::parse;

/// Untrusted code calls back, through `run`, into code that grants `write` and uses `run` again. A
/// finite-state stack merges the two calls, and so finds a way to the test that skips the grant.
pub const INSPECTION: &str = "\
(let ([run (λ (job) (let ([result (job 0)]) result))]
      [save (λ (_) (test (write) 1 0))]
      [callback (λ (_) (grant (write) (run save)))])
  (frame (read) (run callback)))";

/// With one address for `z`, the second call of `g` gives 0 or 1. The table of meta-continuations
/// sends that to the second operand alone, and 0 is at most either.
pub const TWICE: &str = "\
(let ([id (λ (x) x)]
      [f (λ (y) (shift k (k (k y))))]
      [g (λ (z) (reset (id (f z))))])
  (<= (g 0) (g 1)))";

/// Now the continuation of `g` is the variable `c`, which comes to hold both operands' continuations.
pub const TWICE_IN_CPS: &str = "\
(let ([id (λ (x) (λ (j) (j x)))]
      [f (λ (y) (λ (k) (k (k y))))]
      [g (λ (z) (λ (c) (c ((f z) (λ (v) ((id v) (λ (done) done)))))))])
  ((g 0) (λ (a) ((g 1) (λ (b) (<= a b))))))";

/// `small?` gives a boolean, and calls `less`, which gives an integer. Each is wrapped in `depth`
/// monitors. Once the wrappers are deeper than a context is long, a finite-state stack returns the
/// integer to a monitor of `small?`, which blames it.
pub fn monitors(depth: usize) -> String {
    let wrap = |function: &str, post: &str| {
        (0..depth).fold(function.to_owned(), |f, _| format!("(((monitor {f}) int) {post})"))
    };
    let (less, small) = (wrap("(λ (n) (pred n))", "int"), wrap("(λ (n) (<= (less n) 9))", "bool"));
    format!(
        "\
(let ([monitor (λ (f) (λ (pre) (λ (post) (λ (x)
                 (if (pre x) (let ([r (f x)]) (if (post r) r (blame))) (blame))))))]
      [int (λ (v) (int? v))]
      [bool (λ (v) (if (int? v) #f #t))]
      [less {less}]
      [small? {small}])
  (small? 5))"
    )
}

/// k-CFA with a store for each path.
#[derive(Clone, Copy)]
pub struct Setting {
    pub k: usize,
    pub gc: bool,
}

impl Setting {
    pub const MONOVARIANT: Setting = Setting { k: 0, gc: false };
    pub const COLLECTED: Setting = Setting { k: 0, gc: true };
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "by {}CFA {} GC", self.k, if self.gc { "with" } else { "without" })
    }
}

/// The concrete run, and the analysis without and with summaries.
pub fn table(text: &str, Setting { k, gc }: Setting) -> Result<String, String> {
    let program = parse(text)?;
    let analyse = |summarize| {
        let mut choice = Choice::default();
        choice.context = ContextChoice::KCfa(k);
        choice.store = StoreChoice::Path;
        choice.gc = gc;
        choice.summarize = summarize;
        program.run(<Runner>::new().max_states(100_000).choose(choice))
    };
    let rows = [
        ("concrete", program.run(Interpreter::new().max_steps(1_000_000))),
        ("finite-state stack", analyse(false)),
        ("exact stack", analyse(true)),
    ];
    let mut table = String::new();
    for (name, outcome) in rows {
        let found = match outcome {
            Ok(facts) => describe(&facts),
            Err(stopped) => stopped.to_string(),
        };
        table += &format!("  {name:19} {found}\n");
    }
    Ok(table)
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
            Fact::Blame => notes += "; blame",
            Fact::Stuck => notes += "; stuck",
            _ => {}
        }
    }
    let results = if results.is_empty() { "no result".into() } else { results.join(", ") };
    results + &notes
}
