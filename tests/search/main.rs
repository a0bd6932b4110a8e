//! State graphs, search and model checking.

mod formulas;
mod graph;
mod models;
mod random;
