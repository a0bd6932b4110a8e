//! A context policy: call-site sensitivity for chosen procedures alone.

use std::collections::HashSet;
use std::error::Error;

use monadic_aam::scheme::parse;
use monadic_aam::{Aam, KCfa, Label, MapEnv, Program, Runner, Widened, ZeroCfa};

/// Remembers the call site in the chosen procedures, and nothing elsewhere.
#[derive(Clone)]
struct Selective(HashSet<Label>);

impl Selective {
    /// Chooses the procedures that are defined under this name.
    fn named(program: &Program, name: &str) -> Self {
        let chosen = program.lambdas().filter(|(_, lambda)| lambda.name == Some(name.into()));
        Selective(chosen.map(|(label, _)| label).collect())
    }
}

impl Aam for Selective {
    type Time = Option<Label>;
    type Env = MapEnv;

    fn tzero(&self) -> Option<Label> {
        None
    }

    fn tick(&self, site: Label, procedure: Label, _now: &Option<Label>) -> Option<Label> {
        self.0.contains(&procedure).then_some(site)
    }
}

/// 0CFA confuses the two uses of `checked`. No other procedure needs a context.
const PROGRAM: &str = r#"
(define (checked x) (or x (error "no value")))
(define (show label) (display label) (newline))
(define (size text) (show "size") (show text) (string-length text))
(show "start")
(+ (size (checked "one")) (size "two") (checked 3))"#;

/// The false alarms and the cost of each policy.
fn table() -> Result<String, Box<dyn Error>> {
    let program = parse(PROGRAM)?;
    let selective = Selective::named(&program, "checked");
    let mut text = String::new();
    for (name, outcome) in [
        ("0CFA", Runner::<Widened, ZeroCfa>::new().analyze(&program)),
        ("selective", Runner::<Widened>::new().policy(selective).analyze(&program)),
        ("1CFA", Runner::<Widened, KCfa>::new().analyze(&program)),
    ] {
        let report = outcome?;
        let (alarms, states) = (report.errors().len(), report.stats().states);
        text += &format!("{name:9} {alarms} false alarms, {states} states\n");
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
    fn a_selective_context_is_as_precise_as_1cfa_for_less() {
        let table = table().unwrap();
        let numbers = table.split_whitespace().filter_map(|word| word.parse().ok());
        let &[2, least, 0, some, 0, most] = &numbers.collect::<Vec<u32>>()[..] else {
            panic!("{table}")
        };
        assert!(least < some && some < most, "{table}");
    }
}
