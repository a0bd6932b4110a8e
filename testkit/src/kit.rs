//! Seeded runs of a property, and their failures.

use std::fmt;

use aam_analyses::solver::certifying;
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};

/// Tries a property on generated inputs, and shrinks one that fails or panics.
///
/// The inputs depend on the seed alone, and no file is written. Every analysis that a property runs on
/// its own thread is [certified](aam_analyses::Runner::certify).
///
/// ```
/// # use aam_testkit::{Kit, proptest::collection::btree_set};
/// Kit::new().cases(50).lattice(btree_set(0..9u8, 0..4)).unwrap();
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Kit {
    cases: u32,
    seed: u64,
}

impl Default for Kit {
    fn default() -> Self {
        Kit { cases: 256, seed: 0 }
    }
}

impl Kit {
    /// A kit that tries 256 cases from the seed 0.
    pub fn new() -> Self {
        Kit::default()
    }

    /// Tries so many cases.
    pub fn cases(self, cases: u32) -> Self {
        Kit { cases, ..self }
    }

    /// Takes another seed.
    pub fn seed(self, seed: u64) -> Self {
        Kit { seed, ..self }
    }

    /// Checks any property. It gives `Err` with the reason for an input on which it fails.
    pub fn property<T: fmt::Debug>(
        self,
        inputs: impl Strategy<Value = T>,
        property: impl Fn(&T) -> Result<(), String>,
    ) -> Result<(), Counterexample> {
        let config = Config {
            cases: self.cases,
            failure_persistence: None,
            max_shrink_iters: 4096,
            ..Config::default()
        };
        let mut seed = [0; 32];
        seed[..8].copy_from_slice(&self.seed.to_le_bytes());
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
        let outcome = TestRunner::new_with_rng(config, rng)
            .run(&inputs, |input| certifying(|| property(&input)).map_err(TestCaseError::fail));
        outcome.map_err(|error| match error {
            TestError::Fail(reason, input) => {
                Counterexample { reason: reason.to_string(), input: Some(format!("{input:?}")) }
            }
            TestError::Abort(reason) => Counterexample { reason: reason.to_string(), input: None },
        })
    }
}

/// Why a check failed.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The law that is broken, or the fact that is missed.
    pub reason: String,
    /// The smallest failing input found, as `Debug` shows it. `None` if the check failed because
    /// too few inputs could be tried.
    pub input: Option<String>,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)?;
        self.input.iter().try_for_each(|input| write!(f, "\non {input}"))
    }
}

/// As `Display`, so that `unwrap` shows it well.
impl fmt::Debug for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Counterexample {}

pub(crate) fn law(name: &str, holds: bool) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("broken law: {name}")) }
}

pub(crate) fn same<T: PartialEq + fmt::Debug>(name: &str, left: T, right: T) -> Result<(), String> {
    law(name, left == right).map_err(|reason| format!("{reason}\n{left:?} is not {right:?}"))
}
