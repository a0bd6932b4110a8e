//! The tutorial's two languages as a crate, for the examples, tests and benchmarks that run them.

/// The recursive evaluator.
pub mod direct {
    pub mod eval;
    pub mod programs;
    pub mod syntax;
}

/// The machine.
pub mod lambda {
    pub mod machine;
    pub mod terms;
}
