//! Choosing an analysis at run time.

use std::fmt;
use std::str::FromStr;

/// One analysis of the family. The default is widened 0CFA on types.
///
/// ```
/// # use aam_tutorial::lambda::{machine::Labelled, terms::twice};
/// # let term = Labelled::new(&twice()).unwrap();
/// # use aam_analyses::prelude::*;
/// // On the tutorial's machine, `term` calls the identity on λa and then on λb.
/// let mut choice = Choice::default();
/// assert_eq!(term.run(<Runner>::new().choose(choice)).unwrap(), ['a', 'b'].into());
/// choice.context = "m1".parse().unwrap();
/// assert_eq!(term.run(<Runner>::new().choose(choice)).unwrap(), ['b'].into());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The allocation policy.
    pub context: ContextChoice,
    /// Where the store stands.
    pub store: StoreChoice,
    /// The value domain.
    pub values: ValuesChoice,
    /// Whether there is a [`GcT`](crate::GcT).
    pub gc: bool,
    /// Whether there is a [`CountT`](crate::CountT).
    pub count: bool,
    /// Whether there is a [`SummaryT`](crate::SummaryT).
    pub summarize: bool,
}

/// An allocation policy. It is written `0cfa`, `1cfa`, ...; `m1`, `m2`, ...; `obj1`, `obj2`, ...;
/// or `cpa`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ContextChoice {
    /// [`KCfa`](crate::KCfa), or with 0, [`ZeroCfa`](crate::ZeroCfa).
    KCfa(usize),
    /// [`MCfa`](crate::MCfa).
    MCfa(usize),
    /// [`ObjectSensitive`](crate::ObjectSensitive).
    Object(usize),
    /// The default [`Cpa`](crate::Cpa).
    Cpa,
}

impl Default for ContextChoice {
    fn default() -> Self {
        ContextChoice::KCfa(0)
    }
}

impl fmt::Display for ContextChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ContextChoice::KCfa(k) => write!(f, "{k}cfa"),
            ContextChoice::MCfa(m) => write!(f, "m{m}"),
            ContextChoice::Object(k) => write!(f, "obj{k}"),
            ContextChoice::Cpa => f.write_str("cpa"),
        }
    }
}

impl FromStr for ContextChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let k = text.strip_suffix("cfa").and_then(|k| k.parse().ok()).map(ContextChoice::KCfa);
        let m = text.strip_prefix('m').and_then(|m| m.parse().ok()).map(ContextChoice::MCfa);
        let object =
            text.strip_prefix("obj").and_then(|k| k.parse().ok()).map(ContextChoice::Object);
        let found = k.or(m).or(object).or((text == "cpa").then_some(ContextChoice::Cpa));
        found.ok_or_else(|| {
            "expected 0cfa, 1cfa, 2cfa, ... or m1, m2, ... or cpa or obj1, obj2, ...".to_owned()
        })
    }
}

macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$attribute:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$attribute])* #[doc = concat!("It is written `", $word, "`.")] $variant,)*
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $($name::$variant => $word,)* })
            }
        }

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text {
                    $($word => Ok($name::$variant),)*
                    _ => Err(format!("expected one of {}", [$($word),*].join(", "))),
                }
            }
        }
    };
}

words! {
    /// A place for the store.
    StoreChoice {
        /// [`Widened`](crate::Widened).
        #[default]
        Shared = "shared",
        /// [`PerPoint`](crate::PerPoint).
        Flow = "flow",
        /// [`PerPath`](crate::PerPath).
        Path = "path",
    }
}

words! {
    /// A value domain. It is for a language to say what each one means.
    ValuesChoice {
        /// [`Types`].
        #[default]
        Types = "types",
        /// Known constants, as well.
        Constants = "constants",
        /// The signs of numbers, as well.
        Signs = "signs",
        /// The ranges of integers, as well.
        Intervals = "intervals",
    }
}

/// The coarsest abstraction of numbers, and a [`Runner`](crate::Runner)'s default: it knows that a
/// value is a number, and nothing more of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Types;

/// The flags of the `aam` command that make this choice, leaving out the defaults.
impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--context {}", self.context)?;
        if self.store != StoreChoice::Shared {
            write!(f, " --store {}", self.store)?;
        }
        if self.values != ValuesChoice::Types {
            write!(f, " --values {}", self.values)?;
        }
        let switches =
            [(self.gc, " --gc"), (self.count, " --count"), (self.summarize, " --summarize")];
        switches.iter().filter(|(on, _)| *on).try_for_each(|(_, flag)| f.write_str(flag))
    }
}
