//! A cache must not change which types can be sent, shared, or used across a panic.

use std::panic::{RefUnwindSafe, UnwindSafe};

use monadic_aam::cps::{Abstract, Val};
use monadic_aam::layer::{Flowing, Table};
use monadic_aam::prelude::*;
use monadic_aam::{IdSet, Marks, Verdict};

const fn sent<T: Send + Sync>() {}
const fn unwound<T: UnwindSafe + RefUnwindSafe>() {}
const fn owned<T: UnwindSafe>() {}

const _: () = {
    sent::<(Tracer, Table<Flat<u8>>, Abstract<Types>)>();
    unwound::<(IdSet, Val<()>, Table<IdSet>, Abstract<Types>, Report, Verdict)>();
    owned::<Flowing<std::cell::Cell<u8>>>();
};

#[test]
fn marks_from_another_thread_are_not_taken_for_those_of_this_one() {
    fn marked(ids: &IdSet) -> Marks {
        let mut marks = Marks::default();
        marks.insert_all(ids, |_| {});
        marks
    }
    let mut theirs = std::thread::spawn(|| marked(&(0..10).collect())).join().unwrap();
    let count = std::thread::spawn(move || {
        let ids = (10..20).collect();
        marked(&ids);
        theirs.insert_all(&ids, |_| {});
        theirs.count()
    });
    assert_eq!(count.join().unwrap(), 20);
}
