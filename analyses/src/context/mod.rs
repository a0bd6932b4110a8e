//! Allocation policies.

mod fresh;
mod k_cfa;
mod m_cfa;
mod zero_cfa;

pub use fresh::Fresh;
pub use k_cfa::KCfa;
pub use m_cfa::MCfa;
pub use zero_cfa::ZeroCfa;
