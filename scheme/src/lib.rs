//! Scheme text to CPS.

mod tree;
