//! How a generation of gaps gets its arrivals.
//!
//! A mixture has to weigh every width in each gap. That is done for the whole generation first, with
//! a gap in each vector lane.

use std::array::from_fn;

use super::Gap;
use crate::random::Generator;
use crate::rules::{Arrival, Ballistic, ENCLOSED, GapRule, MAX_SPECIES, Mixture, Sunlit};
use crate::simd::vectorised;

const LANES: usize = 8;

/// What has been drawn ahead for [`LANES`] gaps.
#[derive(Clone, Debug, Default)]
pub struct Draws {
    sizes: [f64; LANES],
    /// At first uniform numbers.
    depths: [f64; LANES],
    rates: [f64; LANES],
    species: [u64; LANES],
}

/// A rule, as the leaves of the sampler use it.
pub trait LeafRule: GapRule {
    /// Whether cars come in several widths.
    const MIXED: bool = false;

    /// Sees each generation before its gaps are split.
    #[inline(always)]
    fn draw_ahead(&self, _: &[Gap], _: &mut Generator, _: &mut Vec<Draws>) {}

    /// The arrival in the gap with this index in its generation.
    #[inline(always)]
    fn draw(&self, size: f64, _index: usize, generator: &mut Generator, _: &[Draws]) -> Arrival {
        self.arrival(size, ENCLOSED, generator.uniform())
    }
}

impl LeafRule for Sunlit {}

impl LeafRule for Ballistic {}

impl LeafRule for Mixture {
    const MIXED: bool = true;

    #[inline(always)]
    fn draw_ahead(&self, gaps: &[Gap], generator: &mut Generator, draws: &mut Vec<Draws>) {
        let needed = gaps.len().div_ceil(LANES);
        draws.resize(needed.max(draws.len()), Draws::default());
        // Left alone, unused lanes would shrink to subnormal numbers, which are slow.
        draws[needed - 1].depths = [0.0; LANES];
        for (gaps, draws) in gaps.chunks(LANES).zip(&mut *draws) {
            for (lane, gap) in gaps.iter().enumerate() {
                (draws.sizes[lane], draws.depths[lane]) = (gap.size, generator.uniform());
            }
        }
        choose_species(self, &mut draws[..needed]);
    }

    #[inline(always)]
    fn draw(&self, size: f64, index: usize, _: &mut Generator, draws: &[Draws]) -> Arrival {
        let (draws, lane) = (&draws[index / LANES], index % LANES);
        self.place(
            size,
            draws.species[lane] as usize,
            draws.depths[lane],
            draws.rates[lane],
        )
    }
}

vectorised! {
    fn choose_species(mixture: &Mixture, draws: &mut [Draws]) {
        let positive = |room: f64| if room > 0.0 { room } else { 0.0 };
        let mut starts = [[0.0; LANES]; MAX_SPECIES];
        let starts = &mut starts[..mixture.count];
        for draws in draws {
            let (sizes, mut totals) = (draws.sizes, [0.0; LANES]);
            for ((start, width), rate) in starts.iter_mut().zip(&mixture.widths).zip(&mixture.rates) {
                *start = totals;
                totals = from_fn(|lane| totals[lane] + rate * positive(sizes[lane] - width));
            }
            let points: [f64; LANES] = from_fn(|lane| totals[lane] * draws.depths[lane]);
            let (mut species, mut passed) = ([0; LANES], [0.0; LANES]);
            for start in &starts[1..] {
                for lane in 0..LANES {
                    let is_past = start[lane] < points[lane];
                    species[lane] += u64::from(is_past);
                    passed[lane] = if is_past { start[lane] } else { passed[lane] };
                }
            }
            (draws.species, draws.rates) = (species, totals);
            draws.depths = from_fn(|lane| points[lane] - passed[lane]);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn drawing_ahead_changes_no_arrival(
            steps in prop::collection::vec((0.01..2.0, 0.01..5.0), 0..MAX_SPECIES),
            sizes in prop::collection::vec(1.001..20.0, 1..30),
            state: [u64; 3],
        ) {
            let mut cars = vec![(1.0, 1.0)];
            for (step, rate) in steps {
                cars.push((cars[cars.len() - 1].0 + step, rate));
            }
            let mixture = Mixture::new(&cars).unwrap();
            let gaps = Vec::from_iter(sizes.iter().map(|&size| Gap { size, ..Gap::default() }));
            let (mut generator, mut draws) = (Generator::new(state), Vec::new());
            mixture.draw_ahead(&gaps, &mut generator.clone(), &mut draws);
            for (index, size) in sizes.into_iter().enumerate() {
                let found = mixture.draw(size, index, &mut generator, &draws);
                prop_assert_eq!(found, mixture.arrival(size, ENCLOSED, generator.uniform()));
                prop_assert!(found.offset >= 0.0 && found.offset <= size - found.width);
            }
        }
    }
}
