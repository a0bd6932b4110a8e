//! Finding the errors in a project.

mod describe;
mod examine;
mod finding;
mod merge;
mod noise;
mod sealed;
mod widen;

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

pub use examine::{gaps, is_external};
use finding::Examined;
pub use finding::{Checked, CheckedFile, Error, Procedure, RULES};
use monadic_aam::Limit;
pub use widen::Obstacles;

use crate::args::CheckArgs;
use crate::project::Project;
use crate::{interrupt, limits, memory, progress};

/// Checks each program and library, with its parts; and then each part that none of them has taken
/// in after all, such as one for another Scheme. Also gives the files that have been read.
pub fn check(project: &Project, args: &CheckArgs) -> (Checked, Vec<String>) {
    let mut is_left = project.parts();
    let whole: Vec<usize> = (0..is_left.len()).filter(|&index| !is_left[index]).collect();
    let mut programs = examine_all(project, &whole, false, args);
    for (name, is_own) in programs.iter().flat_map(|(_, program)| &program.files) {
        if *is_own && let Some(index) = project.index_of(name) {
            is_left[index] = false;
        }
    }
    let left: Vec<usize> = (0..is_left.len()).filter(|&index| is_left[index]).collect();
    programs.extend(examine_all(project, &left, true, args));
    let sources = programs.iter_mut().flat_map(|(_, it)| std::mem::take(&mut it.sources));
    let sources = sources.chain(project.inputs.iter().map(|input| input.name.clone())).collect();
    (merge::merge(project, programs), sources)
}

/// The results are in the order of the inputs, whichever thread had each.
fn examine_all(
    project: &Project,
    mains: &[usize],
    are_fragments: bool,
    args: &CheckArgs,
) -> Vec<(usize, Examined)> {
    let examine = |main| examine_one(project, main, are_fragments, args);
    let results: Vec<OnceLock<Examined>> = mains.iter().map(|_| OnceLock::new()).collect();
    let status = || {
        if mains.len() == 1 {
            return progress::analysing();
        }
        let done = results.iter().filter_map(OnceLock::get).count();
        format!("checking: {done} of {} files", mains.len())
    };
    let jobs = args.jobs.or_else(|| thread::available_parallelism().ok());
    let jobs = jobs.map_or(1, NonZeroUsize::get).min(mains.len());
    progress::during(status, || {
        if jobs > 1 {
            in_parallel(jobs, mains.len(), |index| {
                let examined = examine(mains[index]);
                // The memory may have gone to another program, so this one is left to be done alone.
                if !memory::take_has_passed_limit() || interrupt::is_requested() {
                    results[index].get_or_init(|| examined);
                }
            });
        }
        for (result, &main) in results.iter().zip(mains) {
            result.get_or_init(|| examine(main));
        }
    });
    mains.iter().copied().zip(results.into_iter().filter_map(OnceLock::into_inner)).collect()
}

fn examine_one(project: &Project, main: usize, is_fragment: bool, args: &CheckArgs) -> Examined {
    let stopped = |trouble| Examined { troubles: vec![trouble], ..Examined::default() };
    if interrupt::is_requested() {
        return stopped(limits::trouble(Limit::Interrupted));
    }
    let reading = args.limits.for_reading().interrupt_on(interrupt::catch());
    match project.open(main, is_fragment, &reading) {
        Ok(open) => {
            let is_named = args.paths.contains(&project.inputs[main].path);
            args.limits.enforce(|| examine::examine(open, is_named, args))
        }
        Err(trouble) => stopped(trouble),
    }
}

/// Does the work for each index below `count`, on up to `jobs` threads.
fn in_parallel(jobs: usize, count: usize, work: impl Fn(usize) + Sync) {
    let next = AtomicUsize::new(0);
    let worker = || {
        while let index = next.fetch_add(1, Relaxed)
            && index < count
        {
            work(index);
        }
    };
    thread::scope(|scope| {
        for _ in 1..jobs {
            // A thread that cannot be had leaves its share to the others.
            if thread::Builder::new().spawn_scoped(scope, worker).is_err() {
                break;
            }
        }
        worker();
    });
}
