//! A program's type, its run, and its analyses, as text.

use monadic_aam::datum::{Source, Span};
use monadic_aam::{Concrete, Fresh, Limit, PerPath, Runner, SummaryT, Widened};

use super::code::{Code, Labelled};
use super::machine::{Event, Facts, Pcf, coarse, exact};
use super::syntax::{Error, parse};
use super::types;

const MAX_STEPS: u64 = 1_000_000;
const MAX_STATES: usize = 100_000;

fn place(source: &Source, span: Span) -> String {
    let position = source.position(span.start);
    format!("{}:{}", position.line, position.column)
}

fn located(source: &Source) -> impl Fn(Error) -> String {
    |(span, message)| format!("{}:{}: {message}", source.name(), place(source, span))
}

/// `PerPath` with 0CFA is the machine of Van Horn's tutorial, and gives its answers.
pub fn table(source: &Source) -> Result<String, String> {
    let term = parse(source).map_err(located(source))?;
    let program = Labelled::new(&term).map_err(located(source))?;
    let typed = match types::check(&term) {
        Ok(found) => found.to_string(),
        Err((span, message)) => format!("rejected at {}: {message}", place(source, span)),
    };
    let concrete = Pcf::new(&program, exact);
    let abstracted = || Pcf::new(&program, coarse);
    let rows = [
        ("Concrete", concrete.run(Runner::<Concrete, Fresh>::new().max_steps(MAX_STEPS))),
        ("PerPath", abstracted().run(Runner::<PerPath>::new().max_states(MAX_STATES))),
        ("Widened", abstracted().run(Runner::<Widened>::new())),
        (
            "SummaryT<PerPath>",
            abstracted().run(Runner::<SummaryT<PerPath>>::new().max_states(MAX_STATES)),
        ),
    ];
    let rows = rows.map(|(name, outcome)| match outcome {
        Ok(facts) => (name, endings(source, &program, &facts)),
        Err(stopped) if stopped.limit() == Limit::GaveUp => (name, "a number passes 2^64".into()),
        Err(stopped) => (name, stopped.to_string()),
    });
    let lines = [("type", typed)].into_iter().chain(rows);
    Ok(lines.map(|(name, text)| format!("  {name:18} {text}\n")).collect())
}

/// The results of a run, and the terms on which it is stuck.
fn endings(source: &Source, program: &Labelled, facts: &Facts) -> String {
    let (mut results, mut stuck) = (Vec::new(), Vec::new());
    for (event, values) in facts {
        let shown = values.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
        match *event {
            Event::Result => results.push(shown),
            Event::Stuck(at) => {
                let (span, code) = &program.syntax[at];
                let term = match code {
                    Code::If0 { .. } => format!("(if0 {shown} ...)"),
                    Code::Apply { operands, .. } if operands.len() >= values.len() => {
                        format!("({shown} ...)")
                    }
                    _ => format!("({shown})"),
                };
                stuck.push(format!("; stuck at {} on {term}", place(source, *span)));
            }
            Event::Return(_) => {}
        }
    }
    results.dedup();
    stuck.dedup();
    let results = if results.is_empty() { "no result".to_owned() } else { results.join(", ") };
    results + &stuck.concat()
}

/// The state graph of the widened analysis, for Graphviz. A state shows the term that it is in.
pub fn dot(source: &Source) -> Result<String, String> {
    let program = parse(source).and_then(|term| Labelled::new(&term)).map_err(located(source))?;
    let model = Runner::<Widened>::new().model_of(Pcf::new(&program, coarse).problem());
    let graph =
        model.graph(|_, &at| program.syntax[at].0).map_err(|stopped| stopped.to_string())?;
    let dot = graph.dot(|_, span| {
        let text = &source.text()[span.start as usize..span.end as usize];
        text.chars().take_while(|&c| c != '\n').take(40).collect::<String>()
    });
    Ok(dot.to_string())
}
