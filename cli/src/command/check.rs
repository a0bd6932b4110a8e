//! `aam check`.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use monadic_aam::{Limit, Stopped, Verdict};

use crate::args::{CheckArgs, CheckFormat};
use crate::diagnostic::note;
use crate::input::Input;
use crate::render::Checked;
use crate::{Outcome, Status, limits, output, progress, render};

pub fn check(args: CheckArgs) -> Outcome {
    let mut seen = HashSet::new();
    let paths = args.paths.iter();
    let mut inputs: Vec<Input> = paths.flat_map(|path| Input::all_at(path)).collect();
    inputs.retain(|input| seen.insert(input.name.trim_start_matches("./").to_owned()));
    super::note_futile(args.analysis.choice());

    let files = check_all(&inputs, &args);
    for file in &files {
        file.notes.iter().for_each(|text| note(text));
        // Ctrl-C stops every file that is left, and is told of once.
        let trouble = file.trouble.as_ref().filter(|it| it.status != Status::Interrupted);
        trouble.inspect(|trouble| trouble.diagnostic.show());
    }
    let path = args.output.as_deref();
    output::spare(path, files.iter().flat_map(|file| &file.sources).map(String::as_str))?;
    match args.format {
        CheckFormat::Text => output::write_styled(path, |out| render::diagnostics(out, &files)),
        CheckFormat::Json => output::write(path, |out| render::checked_json(out, &files)),
        CheckFormat::Sarif => output::write(path, |out| render::sarif(out, &files)),
    }?;

    if progress::is_interrupted() {
        return Err(limits::trouble(Limit::Interrupted));
    }
    let fails = |file: &Checked| file.errors.iter().any(|error| error.certain || args.strict);
    let status = |file: &Checked| match &file.trouble {
        Some(trouble) => trouble.status,
        None if fails(file) => Status::Failed,
        None => Status::Done,
    };
    Ok(files.iter().map(status).fold(Status::Done, Status::max))
}

/// The results are in the order of the inputs, whichever thread had each.
fn check_all(inputs: &[Input], args: &CheckArgs) -> Vec<Checked> {
    let results: Vec<OnceLock<Checked>> = inputs.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        while let index = next.fetch_add(1, Relaxed)
            && let Some(input) = inputs.get(index)
        {
            results[index].get_or_init(|| check_one(input, args, inputs.len() == 1));
        }
    };
    if inputs.len() == 1 {
        progress::during(progress::analysing, work);
    } else {
        progress::catch_interrupts(None);
        let jobs = args.jobs.or_else(|| thread::available_parallelism().ok());
        let jobs = jobs.map_or(1, NonZeroUsize::get).min(inputs.len());
        let status = || {
            let done = results.iter().filter_map(OnceLock::get).count();
            format!("checking: {done} of {} files", inputs.len())
        };
        progress::during(status, || {
            thread::scope(|scope| {
                // A thread that cannot be had leaves its share to the others.
                (1..jobs).for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, work));
                work();
            });
        });
    }
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

fn check_one(input: &Input, args: &CheckArgs, is_alone: bool) -> Checked {
    let compiled = match progress::is_interrupted() {
        true => Err(limits::trouble(Limit::Interrupted)),
        false => input.compile(&args.language),
    };
    let program = match compiled {
        Ok(program) => program,
        Err(trouble) => return Checked::refused(&input.name, trouble),
    };
    let (limit, verdict) = Stopped::split(if args.analysis.is_given() {
        let runner = args.limits.runner();
        let runner = if is_alone { runner.leak_states() } else { runner };
        Verdict::of(&program, args.analysis.choice(), runner)
    } else {
        Verdict::seek(&program, || args.limits.runner())
    });
    // Ctrl-C may have cut short the analyses that would have refuted an error.
    let limit = limit.or(progress::is_interrupted().then_some(Limit::Interrupted));
    let trouble = limit.map(|limit| args.limits.trouble(limit, &verdict.report));
    let trouble = trouble.map(|mut trouble| {
        if trouble.diagnostic.labels.is_empty() {
            trouble.diagnostic.message.insert_str(0, &format!("{}: ", input.name));
        }
        trouble
    });
    Checked::new(&input.name, &verdict, trouble)
}
