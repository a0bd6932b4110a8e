//! What a semantics of any language is written against.

pub mod aam;
pub mod effects;
pub mod scopes;
