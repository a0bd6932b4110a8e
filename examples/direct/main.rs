//! The tutorial's recursive evaluator, as an interpreter and as three analyses.

use aam_analyses::domain::{Constant, Exact, Interval};
use aam_analyses::{GcT, Interpreter, PerPoint, Runner, Widened};
use aam_tutorial::direct::programs;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for term in [programs::twice(), programs::double(100_000)] {
        let program = programs::Program::new(&term)?;
        println!("concrete   {}", program.run::<Exact, _>(Interpreter::new())?);
        println!("0CFA       {}", program.run::<Constant, _>(Runner::<Widened>::new())?);
        println!("intervals  {}", program.run::<Interval, _>(Runner::<Widened>::new())?);
        println!("GC         {}\n", program.run::<Interval, _>(Runner::<GcT<PerPoint>>::new())?);
    }
    Ok(())
}
