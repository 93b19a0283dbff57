//! The ordinary ways to simulate, each written for one rule and tuned: a fast generator, buffers
//! that are reused and stay in cache, and no branch that chance decides where one can be avoided.

mod gap_splitting;
mod rejection_free;
mod shrinking_list;

use std::hint::black_box;
use std::time::{Duration, Instant};

use riviera_core::random::{Generator, Key, Purpose};

use self::rejection_free::RejectionFree;
use self::shrinking_list::ShrinkingList;

/// The sites that one call of a baseline simulates.
pub const SITES: usize = 1 << 20;
/// The sizes of sample to try. A baseline is judged at the one that suits it best.
pub const SIZES: [usize; 6] = [1 << 8, 1 << 10, 1 << 12, 1 << 14, 1 << 17, SITES];
/// The ten finite times of the timed benchmarks.
pub const TEN_TIMES: [f64; 10] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0];

/// Simulates [`SITES`] sites and returns the last density, by which the baseline is checked.
pub type Baseline = Box<dyn FnMut() -> f64>;

/// The least time of `calls` calls, and their mean density.
pub fn time(baseline: &mut Baseline, calls: u32) -> (Duration, f64) {
    (0..calls).fold((Duration::MAX, 0.0), |(fastest, mean), _| {
        let (started, density) = (Instant::now(), baseline());
        (
            fastest.min(started.elapsed()),
            mean + density / f64::from(calls),
        )
    })
}

/// The baseline of this name at the size at which it is fastest here, and that size.
pub fn at_best_size(name: &str) -> Option<(Baseline, usize)> {
    let trial = |size| Some((time(&mut named(name, size)?, 3).0, size));
    let (_, size) = SIZES.into_iter().filter_map(trial).min()?;
    Some((named(name, size)?, size))
}

/// The baseline of this name, on samples of one of the [`SIZES`].
pub fn named(name: &str, size: usize) -> Option<Baseline> {
    const JAMMED: &[f64] = &[];
    Some(match name {
        "generator" => generator(),
        "egoistic-1" => one_try(size, |near| (near[1] & near[3] ^ 1, 0)),
        "riviera-1" => one_try(size, |near| (forms_triple(near) ^ 1, 0)),
        "dimers" => one_try(size, |near| [(near[2] | near[3]) ^ 1; 2].into()),
        "short-samples" => short_samples(),
        "egoistic-1-timed" => listed::<1, 1>(size, [1.0], &TEN_TIMES, |near| near[1] & near[3]),
        "egoistic-1/2" => listed::<2, 1>(size, [1.0, 0.5], JAMMED, neighbours),
        "egoistic-2" => listed::<2, 1>(size, [1.0, 2.0], JAMMED, neighbours),
        "egoistic-1/2-timed" => listed::<2, 1>(size, [1.0, 0.5], &TEN_TIMES, neighbours),
        "cooperative" => listed::<3, 1>(size, [1.0, 0.3, 2.0], JAMMED, neighbours),
        "riviera-1/2" => listed::<2, 2>(size, [1.0, 0.5], JAMMED, riviera_list),
        "riviera-1/2-timed" => listed::<2, 2>(size, [1.0, 0.5], &TEN_TIMES, riviera_list),
        "riviera-1/100" => listed::<2, 2>(size, [1.0, 0.01], JAMMED, riviera_list),
        "unblocking" => listed::<2, 2>(size, [1.0, 20.0], JAMMED, unblocking_list),
        "continuum" => repeated(size, gap_splitting::sampler(size)),
        _ => return None,
    })
}

/// Five sites, 0 or 1, with the one in question in the middle.
type Near = [u8; 5];

fn neighbours(near: Near) -> u8 {
    near[1] + near[3]
}

fn forms_triple([a, b, _, c, d]: Near) -> u8 {
    a & b | b & c | c & d
}

fn riviera_list(near: Near) -> u8 {
    (near[1] | near[3]) + forms_triple(near)
}

/// `00_00` at rate 1 and `10_0?` at rate 20.
fn unblocking_list([a, b, _, c, d]: Near) -> u8 {
    if b | c | d & (a ^ 1) == 0 { a } else { 2 }
}

/// `simulate` gives the houses of one sample of `size` sites.
fn repeated(size: usize, mut simulate: impl FnMut(&mut Generator) -> u64 + 'static) -> Baseline {
    let mut generator = Key([1, 2]).generator(Purpose::WholeSample, [0; 3]);
    Box::new(move || {
        let houses: u64 = (0..SITES / size).map(|_| simulate(&mut generator)).sum();
        houses as f64 / SITES as f64
    })
}

fn one_try(size: usize, rule: impl Fn(Near) -> (u8, u8) + 'static) -> Baseline {
    let mut list = ShrinkingList::new(size);
    repeated(size, move |generator| list.jam(&rule, generator))
}

fn short_samples() -> Baseline {
    repeated(SITES, |generator| {
        let histogram = black_box(shrinking_list::short_rings::<20>(SITES / 20, generator));
        let houses = (0..).zip(histogram).map(|(count, samples)| count * samples);
        houses.sum()
    })
}

fn listed<const LISTS: usize, const REACH: usize>(
    size: usize,
    rates: [f64; LISTS],
    times: &'static [f64],
    list_of: impl Fn(Near) -> u8 + 'static,
) -> Baseline {
    let mut lists = RejectionFree::<LISTS, REACH>::new(size);
    repeated(size, move |generator| {
        lists.run(rates, times, &list_of, generator)
    })
}

/// One random bit for each site, from the generator of the fastest samplers.
fn generator() -> Baseline {
    let (mut generator, mut words) = (
        Key([1, 2]).wide_generator(Purpose::PeakPlanes, 0),
        [0; 1564],
    );
    Box::new(move || {
        (0..SITES.div_ceil(64 * words.len())).for_each(|_| generator.fill(black_box(&mut words)));
        f64::from(
            words[..64]
                .iter()
                .map(|word| word.count_ones())
                .sum::<u32>(),
        ) / 4096.0
    })
}
