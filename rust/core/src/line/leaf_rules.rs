//! How a short gap gets its next car.
//!
//! A mixture would have to weigh every width in every gap. Instead, the gap is taken to be a little
//! longer, of a size for which the weights are in an alias table, and a car that fits the true gap is
//! kept. That is an exact first attempt. The few that fail wait for another, with the true weights.

use std::array::from_fn;
use std::hint::select_unpredictable;

use super::{Gap, Line};
use crate::random::Generator;
use crate::rules::{Arrival, Ballistic, ENCLOSED, GapRule, MAX_SPECIES, Mixture, OpenEnds, Sunlit};

/// A rule, as the leaves of the sampler use it.
pub trait LeafRule: GapRule {
    /// Whether cars come in several widths.
    const MIXED: bool = false;

    /// The next car in an enclosed gap with room, and its time if that is wanted.
    #[inline(always)]
    fn draw<const TIMED: bool>(
        &self,
        line: &Line,
        gap: &Gap,
        generator: &mut Generator,
        clock: &mut Option<Generator>,
    ) -> (Arrival, f64) {
        let arrival = self.arrival(gap.size, ENCLOSED, generator.uniform());
        let time = if TIMED {
            next_attempt(line, gap.born, arrival.rate, generator, clock)
        } else {
            0.0
        };
        (arrival, time)
    }
}

/// Draws from `clock` if there is one.
#[inline(always)]
fn next_attempt(
    line: &Line,
    now: f64,
    rate: f64,
    generator: &mut Generator,
    clock: &mut Option<Generator>,
) -> f64 {
    match clock {
        Some(clock) => line.next_attempt(now, rate, clock),
        None => line.next_attempt(now, rate, generator),
    }
}

impl LeafRule for Sunlit {}

impl LeafRule for Ballistic {}

/// Gaps are classed by the exponent and the first four bits of their size less 1.
const CLASS_SHIFT: u32 = 48;
/// Smaller gaps share this class.
const FIRST_CLASS: u64 = (1.0 / 256.0f64).to_bits() >> CLASS_SHIFT;
const SPECIES_BITS: u32 = MAX_SPECIES.ilog2();

#[derive(Clone, Debug)]
struct SizeClass {
    /// Above every size in the class.
    size: f64,
    rate: f64,
    /// Each is a threshold for its own species, with the alias in the lowest bits.
    columns: [u64; MAX_SPECIES],
}

impl SizeClass {
    /// By Vose's method: each light column is topped up from a heavy one.
    fn new(mixture: &Mixture, size: f64) -> Self {
        let rates: [f64; MAX_SPECIES] =
            from_fn(|species| mixture.rates[species] * (size - mixture.widths[species]).max(0.0));
        let rate: f64 = rates.iter().sum();
        let mut weights = rates.map(|each| each / rate * MAX_SPECIES as f64);
        let (mut light, mut heavy): (Vec<_>, Vec<_>) =
            (0..MAX_SPECIES).partition(|&species| weights[species] < 1.0);
        let mut columns = from_fn(|species| species as u64);
        while let (Some(own), Some(&alias)) = (light.pop(), heavy.last()) {
            let threshold = (weights[own] * (1u64 << (64 - SPECIES_BITS)) as f64) as u64;
            columns[own] = threshold << SPECIES_BITS | alias as u64;
            weights[alias] -= 1.0 - weights[own];
            if weights[alias] < 1.0 {
                light.extend(heavy.pop());
            }
        }
        Self {
            size,
            rate,
            columns,
        }
    }

    #[inline(always)]
    fn species(&self, word: u64) -> usize {
        let own = (word >> (64 - SPECIES_BITS)) as usize;
        let column = self.columns[own];
        let is_own = (word << SPECIES_BITS | (MAX_SPECIES as u64 - 1)) < column;
        select_unpredictable(is_own, own, column as usize % MAX_SPECIES)
    }
}

/// A mixture, with the tables for its leaves.
#[derive(Clone, Debug)]
pub struct TabledMixture {
    mixture: Mixture,
    classes: Vec<SizeClass>,
}

impl TabledMixture {
    pub fn new(mixture: Mixture, longest_gap: f64) -> Self {
        let class = |index: usize| {
            let excess = f64::from_bits((FIRST_CLASS + index as u64 + 1) << CLASS_SHIFT);
            SizeClass::new(&mixture, 1.0 + excess)
        };
        let classes = (0..=class_of(longest_gap)).map(class).collect();
        Self { mixture, classes }
    }
}

#[inline(always)]
fn class_of(size: f64) -> usize {
    ((size - 1.0).to_bits() >> CLASS_SHIFT).saturating_sub(FIRST_CLASS) as usize
}

impl GapRule for TabledMixture {
    #[inline(always)]
    fn has_room(&self, size: f64, open: OpenEnds) -> bool {
        self.mixture.has_room(size, open)
    }

    #[cold]
    fn arrival(&self, size: f64, open: OpenEnds, uniform: f64) -> Arrival {
        self.mixture.arrival(size, open, uniform)
    }
}

impl LeafRule for TabledMixture {
    const MIXED: bool = true;

    #[inline(always)]
    fn draw<const TIMED: bool>(
        &self,
        line: &Line,
        gap: &Gap,
        generator: &mut Generator,
        clock: &mut Option<Generator>,
    ) -> (Arrival, f64) {
        let class = &self.classes[class_of(gap.size)];
        let species = class.species(generator.word());
        let width = self.mixture.widths[species];
        let offset = generator.uniform() * (class.size - width);
        let mut time = if TIMED {
            next_attempt(line, gap.born, class.rate, generator, clock)
        } else {
            0.0
        };
        let mut arrival = Arrival {
            offset,
            width,
            species: species as u8,
            rate: class.rate,
        };
        if offset >= gap.size - width {
            arrival = self.arrival(gap.size, ENCLOSED, generator.uniform());
            if TIMED {
                time = next_attempt(line, time, arrival.rate, generator, clock);
            }
        }
        (arrival, time)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_class_holds_the_weights_of_a_slightly_longer_gap(
            steps in prop::collection::vec((0.01..2.0, -30.0..30.0f64), 1..MAX_SPECIES),
            log_excess in -12.0..4.0f64,
        ) {
            let mut cars = vec![(1.0, 1.0)];
            for (step, log_rate) in steps {
                cars.push((cars[cars.len() - 1].0 + step, log_rate.exp2()));
            }
            let size = 1.0 + log_excess.exp2();
            let tabled = TabledMixture::new(Mixture::new(&cars).unwrap(), size);
            let class = &tabled.classes[class_of(size)];
            prop_assert!(size < class.size && class.size < 1.07 * size);

            let mut chances = [0.0; MAX_SPECIES];
            for (own, &column) in class.columns.iter().enumerate() {
                let (start, kept) = ((own as u64) << 60, column >> SPECIES_BITS);
                let share = kept as f64 / 2f64.powi(60);
                chances[class.species(start + kept.saturating_sub(1))] += share / 16.0;
                chances[class.species(start + kept)] += (1.0 - share) / 16.0;
            }
            let rate = |&(width, rate): &(f64, f64)| rate * f64::max(class.size - width, 0.0);
            let total: f64 = cars.iter().map(rate).sum();
            for (species, chance) in chances.into_iter().enumerate() {
                let expected = cars.get(species).map_or(0.0, rate) / total;
                prop_assert!((chance - expected).abs() < 1e-14 && (expected > 0.0 || chance == 0.0));
            }
        }
    }
}
