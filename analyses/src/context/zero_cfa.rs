//! 0CFA.

use aam_monads::Label;
use aam_semantics::Aam;

use crate::NoEnv;

/// Remembers nothing: each variable and each allocation site has one address.
#[derive(Clone, Copy, Debug, Default)]
pub struct ZeroCfa;

impl Aam for ZeroCfa {
    type Time = ();
    type Env = NoEnv;

    fn tzero(&self) {}

    fn tick(&self, _site: Label, _procedure: Label, (): &()) {}
}
