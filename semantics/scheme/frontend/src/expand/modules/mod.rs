//! Programs of several files: `include`, libraries and `cond-expand`.

mod features;
mod guile;
mod import;
mod library;
mod loader;
mod offered;
mod others;
mod standard;

pub use self::features::FEATURES;
pub use self::library::Libraries;
pub use self::loader::Loader;
pub use self::offered::dialect;
#[cfg(test)]
pub use self::{offered::offered_exports, others::OTHER_LIBRARIES};
