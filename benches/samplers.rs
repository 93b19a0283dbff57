//! The core's samplers beside their baselines, in sites per second on one thread.

use std::time::Duration;

use baselines::{SITES, TEN_TIMES};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use riviera_core::chain::ChainSystem;
use riviera_core::line::Line;
use riviera_core::rules::{Boundary, Rate, Rule};
use riviera_core::run::{Geometry, Initial, Observables, Request, Simulation, Times};
use riviera_core::{Control, random::Key};

const KEY: Key = Key([1, 2]);

fn lattice(
    rule: Rule,
    length: u64,
    samples: u64,
    times: &Times,
    observed: Observables,
) -> Simulation {
    let system = ChainSystem::new(rule, length, Boundary::Ring, Initial::EMPTY).unwrap();
    let request = Request {
        times: times.clone(),
        observables: observed,
        ..Request::jammed(samples, KEY)
    };
    system.simulation(request).unwrap()
}

/// Each case is a name, a baseline, the sites simulated and the simulation.
fn cases() -> Vec<(&'static str, &'static str, u64, Simulation)> {
    let (jammed, timed) = (Times::jammed(), Times::new(TEN_TIMES.into()).unwrap());
    let egoistic = |numerator, denominator| Rule::egoistic(Rate::ratio(numerator, denominator));
    let density = |name, rule, length, times| {
        (
            name,
            name,
            length,
            lattice(rule, length, 1, times, Observables::default()),
        )
    };
    let usual = Observables {
        runs: [true; 2],
        distances: 9,
        ..Observables::default()
    };
    let line = Line::new(1e7, 1.0, 1.0, true, Boundary::Ring).unwrap();
    vec![
        density("egoistic-1", egoistic(1, 1), 1_000_000_000, &jammed),
        (
            "default-observables",
            "egoistic-1",
            200_000_000,
            lattice(egoistic(1, 1), 200_000_000, 1, &jammed, usual),
        ),
        density("egoistic-1/2", egoistic(1, 2), 20_000_000, &jammed),
        density("egoistic-1-timed", egoistic(1, 1), 100_000_000, &timed),
        density("egoistic-1/2-timed", egoistic(1, 2), 10_000_000, &timed),
        (
            "short-samples",
            "short-samples",
            200_000_000,
            lattice(
                egoistic(1, 1),
                20,
                10_000_000,
                &jammed,
                Observables::default(),
            ),
        ),
        density("dimers", Rule::kmer(2).unwrap(), 20_000_000, &jammed),
        (
            "continuum",
            "continuum",
            10_000_000,
            line.simulation(Request::jammed(1, KEY)).unwrap(),
        ),
    ]
}

fn samplers(criterion: &mut Criterion) {
    for (name, baseline, sites, simulation) in cases() {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        let (mut baseline, _) = baselines::at_best_size(baseline).unwrap();
        group.throughput(Throughput::Elements(SITES as u64));
        group.bench_function("baseline", |timer| timer.iter(&mut baseline));
        group.throughput(Throughput::Elements(sites));
        group.bench_function("core", |timer| {
            timer.iter(|| simulation.run_all(1, &Control::default()).unwrap())
        });
    }
    let mut group = criterion.benchmark_group("generator");
    let mut generator = baselines::named("generator", SITES).unwrap();
    group.throughput(Throughput::Elements(SITES as u64));
    group.bench_function("bits", |timer| timer.iter(&mut generator));
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_millis(1500));
    targets = samplers
}
criterion_main!(benches);
