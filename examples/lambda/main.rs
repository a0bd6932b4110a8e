//! The tutorial's machine for the lambda calculus, on several stacks.

use aam_analyses::{Concrete, Fresh, GcT, KCfa, PerPath, Runner, Widened, ZeroCfa};
use aam_tutorial::lambda::{machine, terms};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let term = machine::Labelled::new(&terms::twice()).ok_or("the term has a free variable")?;
    println!("concrete  {:?}", term.run(Runner::<Concrete, Fresh>::new())?);
    println!("0CFA      {:?}", term.run(Runner::<Widened, ZeroCfa>::new())?);
    println!("1CFA      {:?}", term.run(Runner::<Widened, KCfa>::new())?);
    println!("GC        {:?}", term.run(Runner::<GcT<PerPath>, ZeroCfa>::new())?);
    Ok(())
}
