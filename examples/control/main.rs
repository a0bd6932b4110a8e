//! Continuation marks, and shift and reset, after chapter 4 of Glaze's *Automating Abstract
//! Interpretation of Abstract Machines*. One step function, with and without `SummaryT`.

mod code;
mod machine;
mod parse;
mod report;
#[cfg(test)]
mod tests;

use report::{Setting, table};

fn main() -> Result<(), String> {
    let monitors = report::monitors(2);
    for (name, text, setting) in [
        ("Stack inspection", report::INSPECTION, Setting::COLLECTED),
        ("Nested monitors", &monitors, Setting { k: 1, gc: true }),
        ("The program of §4.4", report::TWICE, Setting::MONOVARIANT),
        ("The same in continuation-passing style", report::TWICE_IN_CPS, Setting::MONOVARIANT),
    ] {
        println!("{name}, {setting}\n\n{text}\n\n{}", table(text, setting)?);
    }
    Ok(())
}
