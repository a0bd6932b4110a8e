//! SIMPLE's threads, its type checker and its certifier of units.

mod checkers;
mod threads;
mod typed;
