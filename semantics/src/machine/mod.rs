//! What a semantics of any language is written against.

pub mod scopes;
