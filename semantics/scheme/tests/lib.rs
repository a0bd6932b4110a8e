//! Scheme text in, output or facts out.

use monadic_aam::Run;
use monadic_aam::prelude::*;

/// Parses a text that must be a program.
pub fn program(text: &str) -> Program {
    parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn place(program: &Program, span: monadic_aam::datum::Span) -> String {
    let position = program.sources()[span.file.0 as usize].position(span.start);
    format!("{}:{}", position.line, position.column)
}

/// The program's output, then its value; or `exit N`, or `LINE:COLUMN: MESSAGE` after a failure.
pub fn run(text: &str) -> String {
    let program = program(text);
    let (world, transcript) = World::captured("");
    let interpreter = Interpreter::new().max_steps(50_000_000);
    let (limit, run) = Stopped::split(Run::with_value(&program, world, interpreter));
    let ending = match run.ending {
        Ending::Value(value) => value.unwrap(),
        Ending::Exit(status) => format!("exit {status}"),
        Ending::Failure { message, span, .. } => {
            format!("{}: {message}", place(&program, span.unwrap()))
        }
        _ => limit.unwrap().to_string(),
    };
    transcript.output() + &ending
}

/// The analysis that flags such as `1cfa flow constants gc` name.
pub fn choice(flags: &str) -> Choice {
    let mut choice = Choice::default();
    for word in flags.split_whitespace() {
        match word {
            "gc" => choice.gc = true,
            "count" => choice.count = true,
            "summarize" => choice.summarize = true,
            "shared" | "flow" | "path" => choice.store = word.parse().unwrap(),
            "types" | "constants" | "signs" | "intervals" => choice.values = word.parse().unwrap(),
            _ => choice.context = word.parse().unwrap(),
        }
    }
    choice
}

/// Analyses the program, and checks that the report covers a real run.
pub fn analyze<'p>(program: &'p Program, flags: &str) -> Report<'p, monadic_aam::ValuesChoice> {
    let choice = choice(flags);
    let report = <Runner>::new().max_states(200_000).choose(choice).analyze(program).unwrap();
    let observer = Interpreter::new().numbers(choice.values).max_steps(100_000);
    let observed = Report::observe(program, World::captured("").0, observer);
    assert_eq!(report.uncovered(&observed), None, "{choice} is unsound");
    report
}

/// What the variables of this name can hold, as in `#f number pair`.
pub fn values(text: &str, flags: &str, name: &str) -> String {
    let program = program(text);
    let values = analyze(&program, flags).values_of(name);
    values.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

/// The default analysis's errors, each as `LINE:COLUMN certain|possible: MESSAGE`.
pub fn errors(text: &str) -> Vec<String> {
    let program = program(text);
    let errors = analyze(&program, "").errors().into_iter().map(|error| {
        let certainty = if error.certain { "certain" } else { "possible" };
        format!("{} {certainty}: {}", place(&program, error.span), error.message)
    });
    errors.collect()
}
