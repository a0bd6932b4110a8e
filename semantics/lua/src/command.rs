//! The command line.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::{env, fs};

use aam_analyses::outside::Signatures;
use aam_analyses::{Choice, ContextChoice, Limit, Runner, StoreChoice};
use clap::Parser;

use crate::call_graph::{Analysis, CallGraph};
use crate::chains::Chains;
use crate::eval::Stop;
use crate::library::unseen_signatures;
use crate::read;
use crate::run::run;

const USAGE: &str = "usage: aam-lua run FILE [ARGUMENTS], or aam-lua calls FILE [FLAGS]";

/// A program on which 0CFA and 1CFA differ.
const SHAPES: &str = include_str!("../shapes.lua");

/// The default analysis starts again with no contexts if it takes more steps than this, and this many
/// for each node of the program. By then its values are so mixed that contexts only multiply them.
const FIRST_STEPS: u64 = 100_000;
const STEPS_PER_NODE: u64 = 5;

/// Prints each call that a program can make. `aam-lua run FILE ARGUMENTS...` runs the program.
#[derive(Parser)]
#[command(name = "aam-lua calls", no_binary_name = true)]
struct CallsFlags {
    /// The program's main file.
    file: String,
    /// How calls are told apart, such as `0cfa`, `1cfa` or `m1`. By default it is by their whole
    /// chains, as far as a budget goes; with `--store flow`, `--gc` or `--count` it is `1cfa`.
    #[arg(long)]
    context: Option<ContextChoice>,
    /// `shared`, or `flow` for a store at each point.
    #[arg(long, default_value = "shared")]
    store: StoreChoice,
    /// Collect garbage during the analysis.
    #[arg(long)]
    gc: bool,
    /// Count the cells at each address, so that a write to a single cell replaces its value.
    #[arg(long)]
    count: bool,
    /// Draw the graph, in Graphviz's language.
    #[arg(long)]
    dot: bool,
    /// A file of signatures, for modules that the analysis cannot see.
    #[arg(long, value_name = "FILE")]
    signatures: Vec<String>,
    /// Check that the result is a fixed point, by evaluating each function once more with no cache.
    #[arg(long)]
    certify: bool,
}

/// Runs the command that the process's arguments name: `run FILE ARGUMENTS...`, `calls FILE FLAGS...`,
/// or with no arguments a short demonstration.
pub fn main() -> ExitCode {
    let words =
        Vec::from_iter(env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()));
    match dispatch(&words) {
        Ok(status) => ExitCode::from(status),
        Err(message) => {
            complain(&message);
            ExitCode::FAILURE
        }
    }
}

/// Gives the exit status, or a message.
fn dispatch(words: &[String]) -> Result<u8, String> {
    match words {
        // Whatever follows the file is the program's own, so no parser of flags may see it.
        [verb, file, ..] if verb == "run" => {
            run(&read::file(file)?, &words[1..], &mut BufWriter::new(io::stdout()))
        }
        [verb, flags @ ..] if verb == "calls" => print(&calls(&CallsFlags::parse_from(flags))?),
        [] => print(&demonstration()?),
        _ => Err(USAGE.into()),
    }
}

fn calls(flags: &CallsFlags) -> Result<String, String> {
    let mut choice = Choice::default();
    choice.context = flags.context.unwrap_or(ContextChoice::KCfa(1));
    choice.store = flags.store;
    choice.gc = flags.gc;
    choice.count = flags.count;
    let mut signatures = unseen_signatures();
    for path in &flags.signatures {
        let text = fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
        signatures.extend(Signatures::parse(&text).map_err(|error| format!("{path}:{error}"))?);
    }

    let program = read::file(&flags.file)?;
    let analyse = |runner: Runner, analysis| {
        let runner = if flags.certify { runner.certify() } else { runner };
        CallGraph::of(&program, runner, analysis, signatures.clone())
    };
    // The process is about to end, so the states need not be freed.
    let last_runner = <Runner>::new().leak_states();
    let is_default =
        flags.context.is_none() && flags.store == StoreChoice::Shared && !flags.gc && !flags.count;
    let graph = if is_default {
        let steps = FIRST_STEPS + STEPS_PER_NODE * program.syntax.iter().count() as u64;
        match analyse(Runner::new().max_steps(steps), Analysis::Chains(Chains::new(&program))) {
            Err(Stop { limit: Limit::Steps(_), .. }) => {
                complain("contexts cost too much in this program, so its functions get none");
                analyse(last_runner, Analysis::Chains(Chains::none(&program)))
            }
            ended => ended,
        }
    } else {
        analyse(last_runner, Analysis::Chosen(choice))
    };
    let graph = graph.map_err(|stop| stop.message)?;
    for assumption in &graph.assumptions {
        complain(assumption);
    }
    Ok(if flags.dot { graph.to_dot() } else { graph.to_text() })
}

fn demonstration() -> Result<String, String> {
    let mut text = String::new();
    for (number, line) in (1..).zip(SHAPES.lines()) {
        text += &format!("{number:3}  {line}\n");
    }
    let program = read::text("shapes.lua", SHAPES.as_bytes())?;
    for k in [0, 1] {
        let mut choice = Choice::default();
        choice.context = ContextChoice::KCfa(k);
        let graph =
            CallGraph::of(&program, Runner::new(), Analysis::Chosen(choice), unseen_signatures());
        text += &format!("\n{k}CFA\n{}", graph.map_err(|stop| stop.message)?.to_text());
    }
    Ok(text)
}

/// Writes a line to standard error. A program's own strings can be part of it, so a control character
/// other than a line end or a tab is shown as an escape.
fn complain(message: &str) {
    let mut line = String::new();
    for c in message.chars() {
        if c.is_control() && !matches!(c, '\n' | '\t') {
            line += &format!("\\{}", u32::from(c));
        } else {
            line.push(c);
        }
    }
    _ = writeln!(io::stderr(), "{line}");
}

/// Unlike `print!`, this does not panic if the reader has gone.
fn print(text: &str) -> Result<u8, String> {
    let mut output = io::stdout();
    output.write_all(text.as_bytes()).map_err(|error| error.to_string())?;
    output.flush().map_err(|error| error.to_string())?;
    Ok(0)
}
