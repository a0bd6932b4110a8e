//! The command: running a program, and finding its call graph.

use aam_analyses::{ContextChoice, Evaluated, StoreChoice};
use clap::Parser;

use crate::*;

/// Prints each call that a program can make. `lua run FILE ARGUMENTS...` runs the program.
#[derive(Parser)]
#[command(name = "lua calls", no_binary_name = true)]
struct Flags {
    file: String,
    #[arg(long, default_value = "1cfa")]
    context: ContextChoice,
    /// `shared`, or `flow` for a store at each point.
    #[arg(long, default_value = "shared")]
    store: StoreChoice,
    #[arg(long)]
    gc: bool,
    #[arg(long)]
    count: bool,
    #[arg(long)]
    dot: bool,
}

/// Gives the exit status, or a message.
pub fn command(words: &[String], output: &mut dyn Write) -> Result<u8, String> {
    // The parser recurses on the nesting of its input. Only the pages that it touches take memory.
    let parse = |name, text: &[u8]| stacker::grow(1 << 30, || source::program(name, text));
    let read = |file| parse(file, &std::fs::read(file).map_err(|why| format!("{file}: {why}"))?);
    let text = match words {
        [_, verb, file, ..] if verb == "run" => return run(&read(file)?, &words[2..], output),
        [_, verb, rest @ ..] if verb == "calls" => {
            let flags = Flags::parse_from(rest);
            calls(&read(&flags.file)?, &flags)?
        }
        [_] => {
            let source = include_str!("../shapes.lua");
            let program = parse("shapes.lua", source.as_bytes())?;
            let under = |context| calls(&program, &Flags::parse_from(["", "--context", context]));
            let lines = (1..).zip(source.lines()).map(|(at, line)| format!("{at:3}  {line}\n"));
            String::from_iter(lines) + "\n0CFA\n" + &under("0cfa")? + "\n1CFA\n" + &under("1cfa")?
        }
        _ => return Err("usage: lua run FILE [ARGUMENTS], or lua calls FILE [FLAGS]".into()),
    };
    write!(output, "{text}").and_then(|()| output.flush()).map(|()| 0).map_err(|it| it.to_string())
}

type Found = Result<Evaluated<Cell>, String>;

fn eval<'p, I>(of: &'p Program, world: Option<World<'p>>, on: impl Evaluates<Lua<'p>, I>) -> Found {
    let (syntax, refusal, mut scopes) = (&of.syntax, <_>::default(), of.syntax.scopes().clone());
    let lua = Lua { program: of, syntax, world, refusal, nesting: 0.into() };
    scopes.trust();
    let outcome = on.eval(&lua, &scopes, of.start);
    outcome.map_err(|stopped| lua.refusal.into_inner().unwrap_or_else(|| stopped.to_string()))
}

fn run(program: &Program, arguments: &[String], output: &mut dyn Write) -> Result<u8, String> {
    let (output, start): (&mut dyn Write, _) = (output, std::time::Instant::now());
    let world = World { arguments, output: output.into(), start, callers: <_>::default() };
    let exit = eval(program, Some(world), Interpreter::new())?.exits.pop();
    match exit.map(|(exit, cell)| (exit, cell.value[0].clone())) {
        None => Ok(0),
        Some((QUIT, it)) => Ok(it.to_int().unwrap_or((it == Bool(false)).into()) as u8),
        Some((_, it)) if let Some(words) = plain(&it) => Err(lossy(&words)),
        Some((_, it)) => Err(format!("(error object is a {} value)", it.kind())),
    }
}

fn calls(program: &Program, flags: &Flags) -> Result<String, String> {
    let (mut choice, mut solution) = (Choice::default(), Solution::default());
    (choice.context, choice.store) = (flags.context, flags.store);
    (choice.gc, choice.count) = (flags.gc, flags.count);
    eval(program, None, <Runner>::new().with(&mut solution).choose(choice))?;
    let place = |function: Label| &program.places[function.index()];
    let file = |it| place(it).chunk.rsplit('/').next().unwrap_or_default();
    let name = |it| format!("{}:{}", file(it), place(it).function);
    // A call that the library or loaded text makes belongs to the function that has set it off.
    let graph = solution.call_graph(program.syntax.scopes());
    let graph = graph.bypassing(|it| place(it).chunk.starts_with('['));
    let edges = graph.edges().filter(|&(.., callee)| place(callee).function > 0);
    let line = |(by, _, to): (Option<_>, _, _)| Some(format!("{} -> {}\n", name(by?), name(to)));
    let lines = BTreeSet::from_iter(edges.filter_map(line));
    Ok(if flags.dot { graph.dot(name).to_string() } else { String::from_iter(lines) })
}
