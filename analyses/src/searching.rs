//! State graphs, search and model checking, from a [`Runner`](crate::Runner).
