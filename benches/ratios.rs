//! Prints tables of ratios from one run.
//!
//! `cargo bench --bench ratios -- [baselines] [ladder] [stacks] [growth] [FOLDER]...` prints the
//! tables that are named, or all of them. Given folders, `stacks` measures their `.scm` files.

mod named;

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use aam_baseline::handwritten::{self, ORDERS};
use aam_baseline::workloads;
use aam_baseline::{Facts, datalog::Database};
use monadic_aam::prelude::*;
use named::{LADDER, STACKS};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const TABLES: [&str; 4] = ["baselines", "ladder", "stacks", "growth"];

/// Where an analysis that explodes is stopped.
const STEPS: u64 = 500_000;
const REFERENCE_STEPS: u64 = 50_000_000;

fn main() -> Outcome {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    if let [flag, stack] = &args[..]
        && flag == "--child"
    {
        return child(stack.parse()?);
    }
    let (named, folders): (Vec<&str>, Vec<&str>) =
        args.iter().map(String::as_str).partition(|arg| TABLES.contains(arg));
    let mut programs = Vec::new();
    for folder in &folders {
        // Cargo runs a benchmark in its package's folder, and a path is relative to the workspace.
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
        programs.extend(workloads::in_folder(&path).map_err(|error| format!("{folder}: {error}"))?);
    }
    let wanted = |table| named.contains(&table) || args.is_empty();
    if wanted("baselines") {
        baselines()?;
    }
    if wanted("ladder") {
        ladder()?;
    }
    if !folders.is_empty() {
        stacks(programs)?;
    } else if wanted("stacks") {
        let mut programs = workloads::realistic();
        programs.push(("church".into(), workloads::church(2)));
        programs.push(("k-cfa-worst".into(), workloads::worst_for_k_cfa(10)));
        stacks(programs)?;
    }
    if wanted("growth") {
        growth()?;
    }
    Ok(())
}

fn timed<T>(job: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    drop(std::hint::black_box(job()));
    start.elapsed()
}

/// The best time of each job. They take turns, so that a busy machine slows all alike.
fn best<const N: usize>(mut jobs: [&mut dyn FnMut() -> Duration; N]) -> [f64; N] {
    let (mut best, mut spent) = ([Duration::MAX; N], [Duration::ZERO; N]);
    let second = Duration::from_secs(1);
    while spent.iter().any(|&spent| spent < second) {
        for (index, job) in jobs.iter_mut().enumerate() {
            let turn = spent[index] + second / 20;
            while spent[index] < turn.min(second) {
                let time = job();
                (best[index], spent[index]) = (best[index].min(time), spent[index] + time);
            }
        }
    }
    best.map(|time| time.as_secs_f64() * 1000.0)
}

fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn baselines() -> Outcome {
    let ratios = ["ours ÷ by hand", "ascent ÷ ours"];
    heading(
        &[["workload", "states", "ours, ms", "by hand, ms", "ascent, ms"].as_slice(), &ratios]
            .concat(),
    );
    for (name, text) in workloads::pure() {
        let program = parse(&text)?;
        let report = <Runner>::new().analyze(&program)?;
        let mut database = Database::load(&program);
        database.solve();
        let facts = Facts::of(&report);
        let by_hand = |order| handwritten::solve(&program, order);
        assert!(
            ORDERS.iter().all(|&it| facts == by_hand(it).facts()),
            "{name}: by hand, other facts"
        );
        assert!(facts == database.facts(), "{name}: in Datalog, other facts");
        let [ours, queue, new_first, sweeps, ascent] = best([
            &mut || timed(|| <Runner>::new().analyze(&program)),
            &mut || timed(|| by_hand(ORDERS[0])),
            &mut || timed(|| by_hand(ORDERS[1])),
            &mut || timed(|| by_hand(ORDERS[2])),
            &mut || {
                let mut database = Database::load(&program);
                timed(|| database.solve())
            },
        ]);
        let times = [queue, new_first, sweeps].into_iter().zip(ORDERS);
        let (hand, order) = times.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or("no order")?;
        let (states, behind, ahead) = (report.stats().states, ours / hand, ascent / ours);
        println!(
            "| {name} | {states} | {ours:.3} | {hand:.3} ({order:?}) | {ascent:.3} | {behind:.2} | {ahead:.1} |"
        );
    }
    Ok(())
}

fn ladder() -> Outcome {
    heading(&["workload", "analysis", "states", "steps", "ms", "steps a second", "÷ worklist"]);
    for (name, text) in workloads::pure() {
        let program = parse(&text)?;
        let reference = <Runner>::new().engine(Engine::Reference).max_steps(REFERENCE_STEPS);
        if let Ok(reference) = reference.analyze(&program) {
            let worklist = <Runner>::new().analyze(&program)?;
            assert!(Facts::of(&worklist) == Facts::of(&reference), "{name}: the engines disagree");
        }
        let rows = LADDER.map(|(rung, analysis)| {
            let steps = if rung == LADDER[0].0 { STEPS } else { REFERENCE_STEPS };
            let mut outcome = None;
            let [time] = best([&mut || timed(|| outcome = Some(analysis(&program, steps)))]);
            (rung, outcome.expect("it has run"), time)
        });
        for (rung, (stats, finished), time) in rows {
            let (over, ratio) = (if finished { "" } else { "over " }, time / rows[3].2);
            let rate = stats.steps as f64 / time * 1e3;
            println!(
                "| {name} | {rung} | {over}{} | {over}{} | {over}{time:.2} | {rate:.0} | {over}{ratio:.1} |",
                stats.states, stats.steps
            );
        }
    }
    Ok(())
}

fn stacks(programs: Vec<(String, String)>) -> Outcome {
    heading(&["program", "stack", "states", "steps", "ms", "peak MB"]);
    for (name, text) in programs {
        if let Err(error) = parse(&text) {
            eprintln!("{name} is left out: {error}");
            continue;
        }
        for (index, (stack, _)) in STACKS.iter().enumerate() {
            let Measured { states, steps, analysis, peak, finished, .. } = apart(index, &text)?;
            let over = if finished { "" } else { "over " };
            println!(
                "| {name} | {stack} | {over}{states} | {over}{steps} | {over}{analysis:.2} | {peak:.0} |"
            );
        }
    }
    Ok(())
}

fn growth() -> Outcome {
    heading(&["lines", "states", "ms, text to fixed point", "peak MB", "× time", "× memory"]);
    let mut before: Option<Measured> = None;
    for lines in [1_000, 10_000, 100_000] {
        let text = workloads::ordinary(lines);
        let runs = (0..5).map(|_| apart(0, &text)).collect::<Outcome<Vec<_>>>()?;
        let now = runs.into_iter().min_by(|a, b| a.whole.total_cmp(&b.whole)).ok_or("no run")?;
        assert!(now.finished, "{lines} lines take too many steps");
        let factors = before.map_or(" | ".to_owned(), |before| {
            format!("{:.1} | {:.1}", now.whole / before.whole, now.peak / before.peak)
        });
        println!("| {lines} | {} | {:.1} | {:.0} | {factors} |", now.states, now.whole, now.peak);
        before = Some(now);
    }
    Ok(())
}

struct Measured {
    states: f64,
    steps: f64,
    analysis: f64,
    whole: f64,
    peak: f64,
    finished: bool,
}

/// Measures one analysis in a process of its own, whose peak memory is then that analysis's.
fn apart(stack: usize, text: &str) -> Outcome<Measured> {
    let mut child = Command::new(std::env::current_exe()?)
        .args(["--child", &stack.to_string()])
        .stdin(std::process::Stdio::piped())
        .stdout(std::process::Stdio::piped())
        .spawn()?;
    std::io::Write::write_all(&mut child.stdin.take().ok_or("no pipe")?, text.as_bytes())?;
    let output = String::from_utf8(child.wait_with_output()?.stdout)?;
    match output.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?[..] {
        [states, steps, analysis, whole, peak, finished] => {
            Ok(Measured { states, steps, analysis, whole, peak, finished: finished > 0.0 })
        }
        _ => Err("a measurement has failed".into()),
    }
}

fn child(stack: usize) -> Outcome {
    let (text, start) = (std::io::read_to_string(std::io::stdin())?, Instant::now());
    let program = parse(&text)?;
    let (stats, finished) = STACKS[stack].1(&program, if stack == 0 { u64::MAX } else { STEPS });
    let [analysis, whole] = [stats.elapsed, start.elapsed()].map(|time| time.as_secs_f64() * 1e3);
    // Only Linux has this file. Elsewhere the column reads NaN.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let peak = peak.and_then(|kb| kb.trim().parse().ok()).unwrap_or(f64::NAN) / 1024.0;
    println!("{} {} {analysis} {whole} {peak} {}", stats.states, stats.steps, u8::from(finished));
    Ok(())
}
