//! The special forms. Each is expanded straight to the tree, so none can capture a user's name.

mod binding;
mod conditional;
mod dialect;
mod dynamic;
mod generative;
mod labels;
mod procedure;
mod quote;
mod record;
mod record_names;
mod values;

pub use self::generative::Checked;
pub use self::record::Record;
