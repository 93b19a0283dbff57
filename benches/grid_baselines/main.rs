//! The ordinary ways to simulate on a grid, each written for one rule and tuned.
//!
//! `time-grid-baseline NAME` tries several sizes. It prints the sites per second at the best one,
//! and that size's sites and density.

mod rejection_free;
mod rods;
mod shrinking_list;

use std::time::{Duration, Instant};

use riviera_core::random::{Generator, Key, Purpose};

/// Jams one sample, and returns its houses.
type Baseline = Box<dyn FnMut(&mut Generator) -> u64>;

/// `SITES` is a power of four. Rows are joined end to end in one ring, so that wrapping is a mask.
fn named<const SITES: usize>(name: &str) -> Option<Baseline> {
    shrinking_list::named::<SITES>(name)
        .or_else(|| rejection_free::named::<SITES>(name))
        .or_else(|| rods::named::<SITES>(name))
}

/// The sites per second in its fastest round, and its density.
fn time(mut baseline: Baseline, sites: usize) -> (f64, f64) {
    let mut generator = Key([1, 2]).generator(Purpose::WholeSample, [0; 3]);
    let (started, samples) = (Instant::now(), (1usize << 17).div_ceil(sites));
    let (mut fastest, mut houses, mut rounds) = (Duration::MAX, 0, 0);
    while started.elapsed() < Duration::from_millis(60) || rounds < 3 {
        let round = Instant::now();
        houses += (0..samples).map(|_| baseline(&mut generator)).sum::<u64>();
        (fastest, rounds) = (fastest.min(round.elapsed()), rounds + 1);
    }
    let sites = (sites * samples) as f64;
    (
        sites / fastest.as_secs_f64(),
        houses as f64 / sites / f64::from(rounds),
    )
}

fn main() {
    let name = std::env::args().nth(1).unwrap_or_default();
    let sizes = [
        (1 << 10, named::<{ 1 << 10 }>(&name)),
        (1 << 12, named::<{ 1 << 12 }>(&name)),
        (1 << 14, named::<{ 1 << 14 }>(&name)),
        (1 << 16, named::<{ 1 << 16 }>(&name)),
    ];
    let timed = sizes
        .into_iter()
        .filter_map(|(sites, baseline)| Some((time(baseline?, sites), sites)));
    let Some(((rate, density), sites)) = timed.max_by(|a, b| a.0.0.total_cmp(&b.0.0)) else {
        eprintln!("there is no baseline named '{name}'");
        std::process::exit(2);
    };
    println!("{rate} {sites} {density}");
}
