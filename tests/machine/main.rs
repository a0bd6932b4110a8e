//! The machine as an author meets it: roots, weak references, loops, terms, transformers, and the
//! mistakes that must not pass in silence.

mod certify;
mod mistakes;
mod script;
mod settings;
mod terms;
mod threads;
mod transformers;
mod tutorial;
