//! The ordinary ways to simulate on a grid, each written for one rule and tuned.
//!
//! `time-grid-baseline NAME` finds its best size, and runs that for half a second. It prints
//! the sites per second, the sites and the density.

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

/// The sites per second over some time, and the density.
fn time(baseline: &mut Baseline, sites: usize, span: Duration) -> (f64, f64) {
    let mut generator = Key([1, 2]).generator(Purpose::WholeSample, [0; 3]);
    let (started, mut houses, mut samples) = (Instant::now(), 0, 0);
    while started.elapsed() < span {
        (houses, samples) = (houses + baseline(&mut generator), samples + 1);
    }
    let sites = (sites * samples) as f64;
    (
        sites / started.elapsed().as_secs_f64(),
        houses as f64 / sites,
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
    let mut sizes = Vec::from_iter(
        sizes
            .into_iter()
            .filter_map(|(sites, baseline)| Some((0.0, sites, baseline?))),
    );
    for _ in 0..4 {
        for (best, sites, baseline) in &mut sizes {
            *best = time(baseline, *sites, Duration::from_millis(8))
                .0
                .max(*best);
        }
    }
    let Some((_, sites, mut baseline)) = sizes.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))
    else {
        eprintln!("there is no baseline named '{name}'");
        std::process::exit(2);
    };
    let (rate, density) = time(&mut baseline, sites, Duration::from_millis(500));
    println!("{rate} {sites} {density}");
}
