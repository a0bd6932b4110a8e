//! Stack inspection, and shift and reset, after §4.3.2 and §4.4 of Glaze's *Automating Abstract
//! Interpretation of Abstract Machines*. One step function, with and without `SummaryT`.

mod code;
mod machine;
mod report;

fn main() -> Result<(), String> {
    for (name, text) in
        [("Stack inspection", report::INSPECTION), ("Shift and reset", report::SHIFT)]
    {
        println!("{name}\n\n{text}\n\n{}", report::table(text)?);
    }
    Ok(())
}
