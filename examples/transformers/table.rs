//! Runs each transformer on two languages, alone and together with others.

use std::error::Error;
use std::fmt::Write;

use aam_tutorial::lambda::machine::Labelled;
use aam_tutorial::lambda::terms::{apply, lambda, var};
use monadic_aam::scheme::parse;
use monadic_aam::{Gc, GcT, KCfa, PerPath, Runner, Summary, SummaryT};

use super::budget::ContextBudget;
use super::footprint::Footprint;
use super::profile::Profile;

/// `id` is called from three places, and the last call gives the result.
const SCHEME: &str = "
(define (id x) x)
(define (main) (let ((a (id 'a)) (b (id (list 1 2)))) (list a b (id 1))))
(define kept (main))
(if (id #t) (caddr kept) id)";

/// The same shape in the lambda calculus: `i` is called on `a`, `b` and `c`, and gives `c`.
fn term() -> Labelled {
    let call = |name| apply(var('i'), lambda(name, var(name)));
    let bind = |name, value, body| apply(lambda(name, body), value);
    let body = bind('p', call('a'), bind('q', call('b'), call('c')));
    Labelled::new(&bind('i', lambda('x', var('x')), body)).expect("the term is closed")
}

/// Runs a language on a runner, and gives its results as text.
macro_rules! results {
    (scheme, $runner:expr) => {{
        let program = parse(SCHEME)?;
        let results = $runner.analyze(&program)?.result();
        results.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }};
    (lambda, $runner:expr) => {
        String::from_iter(term().run($runner)?)
    };
}

/// Writes the rows of one language. Each runner has its own type, so this is a macro.
macro_rules! rows {
    ($text:ident, $language:ident) => {
        writeln!($text, "{}", stringify!($language))?;
        rows!($text, $language, "alone", PerPath);
        rows!($text, $language, "with GcT, SummaryT", SummaryT<GcT<PerPath>>);

        let mut outside = Footprint::default();
        let mut inside = Footprint::default();
        let summarized = || Runner::<PerPath>::new().with(Summary::default());
        results!($language, summarized().with(Gc::default()).with(&mut outside));
        results!($language, summarized().with(&mut inside).with(Gc::default()));
        let [outside, inside] = [outside.peak, inside.peak];
        writeln!($text, "  order: a footprint of {outside} outside GC, and {inside} inside")?;
    };
    ($text:ident, $language:ident, $name:literal, $stack:ty) => {
        let mut profile = Profile::default();
        let mut footprint = Footprint::default();
        let runner = || Runner::<$stack, KCfa>::new();
        let exact = results!($language, runner().with(&mut profile).with(&mut footprint));
        let frugal = results!($language, runner().with(ContextBudget::new(1)));
        let (code, steps) = profile.hottest()[0];
        writeln!($text, "  {}", $name)?;
        writeln!($text, "    profile    {code:?} is stepped most, {steps} times")?;
        writeln!($text, "    budget     1CFA gives {exact}; with one context each, {frugal}")?;
        writeln!($text, "    footprint  {} addresses", footprint.peak)?;
    };
}

pub fn table() -> Result<String, Box<dyn Error>> {
    let mut text = String::new();
    rows!(text, scheme);
    rows!(text, lambda);
    Ok(text)
}
