//! A new effect: does a Scheme program ever take a lock that it holds, or release one that it does
//! not? The answer needs one more cell in the stack, and no change to the step function.

use std::collections::{BTreeSet, HashMap};
use std::error::Error;

use monadic_aam::cps::{Abstract, Cps, Val};
use monadic_aam::machine::*;
use monadic_aam::scheme::parse;
use monadic_aam::{MonadState, Program, StateT, SummaryT, Tag, Types, Widened};

/// Whether the lock is held. Above `NondetT`, each path has its own answer.
struct Held;

impl Tag for Held {
    type Value = bool;
}

/// Scheme's semantics, watching for the bodies of `lock!` and `unlock!`.
struct Locking<'p> {
    scheme: Cps<'p, Abstract<'p, Types>, ()>,
    /// The bodies of `lock!` and `unlock!`, each with whether it takes the lock.
    takes: HashMap<Label, bool>,
    faults: BTreeSet<&'static str>,
}

impl<M, I> Semantics<M, I> for Locking<'_>
where
    M: Effects<Val<()>> + MonadState<Held, I, Value = bool>,
{
    fn step(&mut self, m: &mut M, at: Label) {
        if let Some(&takes) = self.takes.get(&at) {
            if m.get(Held) == takes {
                self.faults.insert(if takes { "may lock twice" } else { "may unlock twice" });
                return m.end(End::Stuck);
            }
            m.put(Held, takes);
        }
        self.scheme.step(m, at);
    }

    fn deliver(&mut self, m: &mut M) -> bool {
        self.scheme.deliver(m)
    }
}

impl Language for Locking<'_> {
    type Val = Val<()>;

    fn trace(&self, value: &Val<()>, tracer: &mut Tracer) {
        self.scheme.trace(value, tracer);
    }

    fn gave_up(&self) -> bool {
        self.scheme.gave_up()
    }
}

fn verdict<'p, I>(
    program: &'p Program,
    runner: impl Solves<SmallStep<'p, Locking<'p>>, I>,
) -> String {
    let mut takes = HashMap::new();
    for (_, lambda) in program.lambdas() {
        if let Some(name @ ("lock!" | "unlock!")) = lambda.name.map(|name| name.as_str()) {
            takes.extend(lambda.clauses.iter().map(|clause| (clause.body, name == "lock!")));
        }
    }
    let scheme = Cps::new(program, Abstract::new(program, Types), ());
    let locking = Locking { scheme, takes, faults: BTreeSet::new() };
    let faults = match runner.fixpoint(SmallStep::new(locking, program.scopes(), program.entry())) {
        Ok(fixpoint) => fixpoint.into_language().faults,
        Err(stopped) => return stopped.to_string(),
    };
    if faults.is_empty() { "safe".to_owned() } else { Vec::from_iter(faults).join(", ") }
}

/// `log` is called with the lock and without it. Only summaries keep the two calls apart, so that
/// each returns with the lock as it was.
const LIBRARY: &str = "
(define (lock!) 'locked)
(define (unlock!) 'unlocked)
(define (log message) (display message) (newline))
(define (with-lock job) (log 'waiting) (lock!) (job) (unlock!))
(define (deposit) (with-lock (lambda () (log 'deposit))))";

/// The verdicts on a correct client of the library, and on one that deadlocks.
fn table() -> Result<String, Box<dyn Error>> {
    let mut text = String::new();
    for client in ["(begin (deposit) (deposit))", "(with-lock deposit)"] {
        let program = parse(&format!("{LIBRARY} {client}"))?;
        let plain = verdict(&program, Runner::<StateT<Held, Widened>>::new());
        let exact = verdict(&program, Runner::<SummaryT<StateT<Held, Widened>>>::new());
        text += &format!("{client}\n  0CFA            {plain}\n  with summaries  {exact}\n");
    }
    Ok(text)
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", table()?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_new_effect_finds_the_deadlock() {
        let expected = "\
(begin (deposit) (deposit))
  0CFA            may lock twice, may unlock twice
  with summaries  safe
(with-lock deposit)
  0CFA            may lock twice, may unlock twice
  with summaries  may lock twice
";
        assert_eq!(table().unwrap(), expected);
    }
}
