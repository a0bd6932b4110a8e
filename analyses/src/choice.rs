//! Choosing an analysis at run time.

use std::fmt;
use std::str::FromStr;

use aam_datum::Number;
use aam_monads::{Flat, Graph, Label, Limit};
use aam_primitives::{Arithmetic, Relation};
use aam_semantics::Program;

use crate::runner::Settings;
use crate::transformer::{Switched, Switches};
use crate::{
    Constants, KCfa, MCfa, Numbers, Outcome, PerPath, PerPoint, Report, Runner, Sign, Signs,
    Stopped, Types, Widened, ZeroCfa,
};

/// One analysis of the family. The default is widened 0CFA on types.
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

/// An allocation policy. It is written `0cfa`, `1cfa`, ... or `m1`, `m2`, ...
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ContextChoice {
    /// [`KCfa`], or with 0, [`ZeroCfa`].
    KCfa(usize),
    /// [`MCfa`].
    MCfa(usize),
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
        }
    }
}

impl FromStr for ContextChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let k = text.strip_suffix("cfa").and_then(|k| k.parse().ok()).map(ContextChoice::KCfa);
        let m = text.strip_prefix('m').and_then(|m| m.parse().ok()).map(ContextChoice::MCfa);
        k.or(m).ok_or_else(|| "expected 0cfa, 1cfa, 2cfa, ... or m1, m2, ...".to_owned())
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
        /// [`Widened`].
        #[default]
        Shared = "shared",
        /// [`PerPoint`].
        Flow = "flow",
        /// [`PerPath`].
        Path = "path",
    }
}

words! {
    /// A value domain.
    ValuesChoice {
        /// [`Types`].
        #[default]
        Types = "types",
        /// [`Constants`].
        Constants = "constants",
        /// [`Signs`].
        Signs = "signs",
    }
}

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

type Both = (Flat<Number>, Sign);

impl ValuesChoice {
    /// The part of the product that this domain uses; the other stays at bottom.
    #[inline]
    fn pick(self, constant: impl FnOnce() -> Flat<Number>, sign: impl FnOnce() -> Sign) -> Both {
        match self {
            ValuesChoice::Types => Both::default(),
            ValuesChoice::Constants => (constant(), Sign::default()),
            ValuesChoice::Signs => (Flat::Bottom, sign()),
        }
    }
}

impl Numbers for ValuesChoice {
    type Num = Both;

    fn any(&self) -> Both {
        self.pick(|| Constants.any(), || Signs.any())
    }

    fn of(&self, number: &Number) -> Both {
        self.pick(|| Constants.of(number), || Signs.of(number))
    }

    fn computed(&self, number: &Number) -> Both {
        self.pick(|| Constants.computed(number), || Signs.computed(number))
    }

    fn count(&self) -> Both {
        self.pick(|| Constants.count(), || Signs.count())
    }

    fn arithmetic(&self, op: Arithmetic, a: &Both, b: &Both) -> Option<Both> {
        match self {
            ValuesChoice::Signs => Some((Flat::Bottom, Signs.arithmetic(op, &a.1, &b.1)?)),
            _ => Some(self.any()),
        }
    }

    fn abs(&self, a: &Both) -> Both {
        self.pick(|| Constants.abs(&a.0), || Signs.abs(&a.1))
    }

    fn compare(&self, relation: Relation, a: &Both, b: &Both) -> [bool; 2] {
        match self {
            ValuesChoice::Signs => Signs.compare(relation, &a.1, &b.1),
            _ => [true, true],
        }
    }

    fn constant(&self, a: &Both) -> Option<Number> {
        Constants.constant(&a.0).or_else(|| Signs.constant(&a.1))
    }

    fn describe(&self, a: &Both) -> Option<String> {
        Signs.describe(&a.1).filter(|_| *self == ValuesChoice::Signs)
    }

    fn keeps_names(&self) -> bool {
        *self == ValuesChoice::Constants
    }
}

type Chosen<'p> = Report<'p, ValuesChoice>;

impl<S, A, D> Runner<'_, S, A, D> {
    /// Analyses a CPS program as `choice` says, whatever the runner's own stack, policy and numbers.
    pub fn analyze_as(self, choice: Choice, program: &Program) -> Outcome<Chosen<'_>> {
        let (limit, report, _) = analyze(self.settings, choice, program, false);
        Stopped::unless(limit, report)
    }

    /// [`graph`](Runner::graph), as `choice` says.
    pub fn graph_as(
        self,
        choice: Choice,
        program: &Program,
    ) -> Outcome<(Chosen<'_>, Graph<Label>)> {
        let (limit, report, graph) = analyze(self.settings, choice, program, true);
        Stopped::unless(limit, (report, graph.expect("a graph was asked for")))
    }
}

/// Not generic, so that these stacks are compiled once, here, with or without a graph.
fn analyze<'p>(
    mut settings: Settings,
    choice: Choice,
    program: &'p Program,
    draw: bool,
) -> (Option<Limit>, Chosen<'p>, Option<Graph<Label>>) {
    macro_rules! run {
        ($runner:expr) => {
            if draw {
                let (limit, (report, graph)) = Stopped::split($runner.graph(program));
                (limit, report, Some(graph))
            } else {
                let (limit, report) = Stopped::split($runner.analyze(program));
                (limit, report, None)
            }
        };
    }
    let Choice { context, store, values, gc, count, summarize } = choice;
    if choice == Choice::default() {
        let (limit, report, graph) = run!(Runner::<Widened>::of(settings, ZeroCfa, Types));
        return (limit, report.map_numbers(values, |()| Both::default()), graph);
    }
    settings.switches = Switches { gc, count, summarize };
    macro_rules! on {
        ($stack:ty) => {
            match context {
                ContextChoice::KCfa(0) | ContextChoice::MCfa(0) => on!($stack, ZeroCfa),
                ContextChoice::KCfa(k) => on!($stack, KCfa(k)),
                ContextChoice::MCfa(m) => on!($stack, MCfa(m)),
            }
        };
        ($stack:ty, $policy:expr) => {
            run!(Runner::<Switched<$stack>, _, _>::of(settings, $policy, values))
        };
    }
    match store {
        StoreChoice::Shared => on!(Widened),
        StoreChoice::Flow => on!(PerPoint),
        StoreChoice::Path => on!(PerPath),
    }
}
