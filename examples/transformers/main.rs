//! Three transformers of an author's own, on Scheme and on the tutorial's machine: a profile, a budget
//! of contexts, and a footprint that shows why the order of transformers matters.

mod budget;
mod footprint;
mod profile;
mod table;
#[cfg(test)]
mod tests;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    print!("{}", table::table()?);
    Ok(())
}
