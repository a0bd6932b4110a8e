//! The special forms. Each is expanded straight to the tree, so none can capture a user's name.

mod binding;
mod conditional;
mod dynamic;
mod procedure;
mod quote;
mod record;
mod values;

pub use self::record::Record;
