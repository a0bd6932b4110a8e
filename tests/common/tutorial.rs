// The tutorial's machine and its term, for the examples in the inner crates' documentation.

mod machine {
    include!("../../examples/lambda/machine.rs");
}

mod terms {
    include!("../../examples/lambda/terms.rs");
}

pub fn term() -> machine::Labelled {
    machine::Labelled::new(&terms::twice()).unwrap()
}
