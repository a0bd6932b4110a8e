//! Every state of the dining philosophers, by our search and by `stateright`'s on one thread.
//!
//! `stateright` gets a table written by hand in Rust. We get the same table, and also a program for
//! the interpreter of `examples/simple`. All three must count the same states.

use std::time::{Duration, Instant};

use aam_simple::language::{Cells, Code, Domain, Program, Simple};
use criterion::{BenchmarkId, Criterion, SamplingMode};
use monadic_aam::Plain;
use monadic_aam::prelude::*;
use stateright::{Checker, Model as _, Property};

const SIZES: [usize; 3] = [5, 7, 9];

/// How far each philosopher is: 0 hungry, 1 has the left fork, 2 has both, 3 has put the right one
/// back, 4 done. `None` is the state before they sit down.
type Diners = Option<[u8; 12]>;

struct Table(usize);

impl Table {
    fn ready(&self, diners: Diners) -> impl Iterator<Item = usize> + use<> {
        let seats = self.0;
        (0..seats).filter(move |&who| match diners.map(|stage| (stage, stage[who])) {
            None => who == 0,
            Some((stage, 0)) => stage[(who + seats - 1) % seats] != 2,
            Some((stage, 1)) => matches!(stage[(who + 1) % seats], 0 | 4),
            Some((_, own)) => own < 4,
        })
    }
}

fn moved(diners: Diners, who: usize) -> Diners {
    let Some(mut stage) = diners else { return Some([0; 12]) };
    stage[who] += 1;
    Some(stage)
}

impl stateright::Model for Table {
    type State = Diners;
    type Action = usize;

    fn init_states(&self) -> Vec<Diners> {
        vec![None]
    }

    fn actions(&self, &diners: &Diners, actions: &mut Vec<usize>) {
        actions.extend(self.ready(diners));
    }

    fn next_state(&self, &diners: &Diners, who: usize) -> Option<Diners> {
        Some(moved(diners, who))
    }

    // The checker stops once all properties are decided. This one needs every state to be visited.
    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("anything", |_, _| true)]
    }
}

impl<M: MonadPlus<Control = Diners>> Semantics<M> for Table {
    fn step(&mut self, m: &mut M, diners: Diners) {
        let mut ready = self.ready(diners).peekable();
        if ready.peek().is_none() {
            m.end(if diners.is_some_and(|stage| stage[0] == 4) { End::Final } else { End::Stuck });
        }
        m.msum(ready, |m, who| m.goto(moved(diners, who)));
    }
}

fn by_stateright(seats: usize) -> usize {
    Table(seats).checker().threads(1).spawn_bfs().join().unique_state_count()
}

fn by_table(seats: usize) -> usize {
    let outcomes =
        Runner::<NondetT<Id>>::new().model_of(Plain::new(Table(seats), None)).outcomes().unwrap();
    assert_eq!(outcomes.found().len(), 2);
    outcomes.stats().states
}

fn by_program(seats: usize) -> usize {
    let program = Program::parse(&format!(
        "function dine(left, right) {{
           acquire lock(left); acquire lock(right); release lock(right); release lock(left);
         }}
         function main() {{
           local i;
           for (i := 0; i < {seats}; i := i + 1) {{ local me := i; spawn dine(me, (me + 1) % {seats}); }}
         }}"
    ))
    .unwrap();
    let code = Code::compile(program);
    let (simple, start) = Simple::new(&code, Domain::Exact, 0);
    let outcomes =
        Runner::<Cells<NondetT<Id>>>::new().model_of(Plain::new(simple, start)).outcomes().unwrap();
    assert_eq!(outcomes.found().len(), 2);
    outcomes.stats().states
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("philosophers");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
    for seats in SIZES {
        let mut states = None;
        let mut time = |name: &str, search: fn(usize) -> usize| {
            let mut best: Option<Duration> = None;
            group.bench_function(BenchmarkId::new(name, seats), |bencher| {
                let expected = *states.get_or_insert_with(|| by_stateright(seats));
                bencher.iter(|| {
                    let start = Instant::now();
                    assert_eq!(search(seats), expected);
                    best = Some(start.elapsed().min(best.unwrap_or(Duration::MAX)));
                });
            });
            best
        };
        let times = [
            time("stateright", by_stateright),
            time("table", by_table),
            time("program", by_program),
        ];
        if let (Some(states), [Some(theirs), Some(table), Some(program)]) = (states, times) {
            let [a, b] = [table, program].map(|ours| ours.div_duration_f64(theirs));
            println!(
                "{seats} philosophers, {states} states, best times: stateright {theirs:.1?}, \
                 table {table:.1?} ({a:.2}×), program {program:.1?} ({b:.2}×)\n"
            );
        }
    }
}
