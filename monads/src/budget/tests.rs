use std::panic::catch_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Limits, charge, reserve};
use crate::{Budget, Limit};

const SHORT: Duration = Duration::from_millis(1);
const LONG: Duration = Duration::from_secs(3600);
const MIB: usize = 1 << 20;

fn started() -> Budget<'static> {
    let mut budget = Budget::default();
    budget.start();
    budget
}

fn work_until_refused() -> Limit {
    (0..u32::MAX).find_map(|_| charge(100).err()).expect("a limit is in force")
}

#[test]
fn nothing_is_refused_without_a_limit() {
    assert_eq!((charge(u64::MAX), reserve(usize::MAX)), (Ok(()), Ok(())));
}

#[test]
fn the_time_limit_of_a_run_holds_in_its_first_step_and_ends_with_it() {
    let mut budget = Budget::default();
    budget.time = Some(SHORT);
    budget.start();
    assert_eq!(work_until_refused(), Limit::Time(SHORT));
    assert_eq!(budget.check(), Err(Limit::Time(SHORT)));
    assert_eq!(budget.spent().steps, 0);
    drop(budget);
    assert_eq!(charge(u64::MAX), Ok(()));
}

#[test]
fn a_refusal_stands_and_stops_the_very_next_step() {
    Limits::new().max_memory(10 * MIB, || 5 * MIB).enforce(|| {
        let mut budget = started();
        assert_eq!((budget.spend(1), reserve(4 * MIB), budget.check()), (Ok(()), Ok(()), Ok(())));
        let refused = Err(Limit::Memory(10 * MIB));
        assert_eq!(reserve(6 * MIB), refused);
        assert_eq!([charge(0), reserve(1), budget.check(), budget.spend(1)], [refused; 4]);
        assert_eq!(started().spend(1), refused);
    });
}

#[test]
fn a_run_that_charges_nothing_keeps_to_the_limits_around_it() {
    let limit = Limits::new().max_memory(MIB, || 2 * MIB).enforce(|| {
        let mut budget = started();
        (0..u32::MAX).find_map(|_| budget.spend(1).err())
    });
    assert_eq!(limit, Some(Limit::Memory(MIB)));
}

#[test]
fn a_run_that_is_refused_memory_does_not_stop_the_next() {
    Limits::new().max_memory(10 * MIB, || 5 * MIB).enforce(|| {
        let first = started();
        assert!(reserve(6 * MIB).is_err() && first.check().is_err());
        drop(first);
        let mut second = started();
        assert_eq!((reserve(4 * MIB), second.spend(1), second.check()), (Ok(()), Ok(()), Ok(())));
    });
}

#[test]
fn no_one_allocation_may_fill_the_heap() {
    let reserve_both = || (reserve(2 * MIB), reserve(3 * MIB));
    let expected = (Ok(()), Err(Limit::Heap(2 * MIB)));
    assert_eq!(Limits::new().max_heap(2 * MIB).enforce(reserve_both), expected);
    let mut budget = Budget::default();
    budget.heap = 2 * MIB;
    budget.start();
    assert_eq!(reserve_both(), expected);
}

#[test]
fn an_inner_limit_does_not_stop_the_outer_work() {
    let budget = started();
    assert_eq!(Limits::new().timeout(SHORT).enforce(work_until_refused), Limit::Time(SHORT));
    assert_eq!((charge(0), budget.check()), (Ok(()), Ok(())));
}

#[test]
fn an_outer_limit_stops_both() {
    Limits::new().timeout(SHORT).enforce(|| {
        assert_eq!(Limits::new().timeout(LONG).enforce(work_until_refused), Limit::Time(SHORT));
        assert_eq!(charge(0), Err(Limit::Time(SHORT)));
    });
}

#[test]
fn a_flag_interrupts() {
    let flag = Arc::new(AtomicBool::new(false));
    Limits::new().interrupt_on(flag.clone()).enforce(|| {
        assert_eq!(charge(u64::MAX), Ok(()));
        flag.store(true, Ordering::Relaxed);
        assert_eq!(work_until_refused(), Limit::Interrupted);
    });
}

#[test]
fn limits_end_with_a_panic() {
    let work = || Limits::new().timeout(SHORT).enforce(|| panic!("{}", work_until_refused()));
    assert!(catch_unwind(work).is_err());
    assert_eq!(charge(u64::MAX), Ok(()));
}
