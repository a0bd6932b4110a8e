//! Programs of several files: `include`, libraries and `cond-expand`.

mod features;
mod import;
mod library;
mod loader;
mod standard;

pub use self::features::FEATURES;
pub use self::library::Libraries;
pub use self::loader::Loader;
