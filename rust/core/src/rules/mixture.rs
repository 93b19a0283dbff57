//! Cars of several widths, each tried at its own rate.
//!
//! In a gap x, width w arrives at its rate times x − w. Summed over the k narrowest that fit, this is
//! a straight line in x. One binary search finds the widest that fits, and another the share of the
//! total in which a uniform number falls. What is left of that number gives the position.

use std::hint::select_unpredictable;

use super::line::{Arrival, GapRule, OpenEnds};
use crate::{Result, require};

/// The most widths in a mixture.
pub const MAX_SPECIES: usize = 16;
/// The most that the widest car may be, in widths of the narrowest.
pub const MAX_WIDTH_RATIO: f64 = 1e6;

/// Lengths are in widths of the narrowest car, and the rates sum to 1. Species go by width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mixture {
    count: usize,
    given_widths: [f64; MAX_SPECIES],
    /// Infinite past `count`.
    widths: [f64; MAX_SPECIES],
    inverse_rates: [f64; MAX_SPECIES],
    /// The sum of the rates of the narrower cars.
    slopes: [f64; MAX_SPECIES + 1],
    /// The rate at which those arrive in a gap of this width.
    heights: [f64; MAX_SPECIES],
}

impl Mixture {
    /// Takes pairs of a width and a rate, in the caller's units.
    pub fn new(cars: &[(f64, f64)]) -> Result<Self> {
        require!(
            (1..=MAX_SPECIES).contains(&cars.len()),
            "there must be 1 to {MAX_SPECIES} widths, got {}",
            cars.len()
        );
        require!(
            cars.is_sorted_by(|a, b| a.0 < b.0)
                && cars
                    .iter()
                    .flat_map(|car| [car.0, car.1])
                    .all(|x| (1e-100..=1e100).contains(&x)),
            "widths must increase, and widths and rates must be from 1e-100 to 1e100"
        );
        let ratio = cars[cars.len() - 1].0 / cars[0].0;
        require!(
            ratio <= MAX_WIDTH_RATIO * (1.0 + 1e-15),
            "the widest car may be {MAX_WIDTH_RATIO:e} times the narrowest, got {ratio:e} times"
        );
        let total: f64 = cars.iter().map(|car| car.1).sum();
        let mut mixture = Self {
            count: cars.len(),
            given_widths: [0.0; MAX_SPECIES],
            widths: [f64::INFINITY; MAX_SPECIES],
            inverse_rates: [0.0; MAX_SPECIES],
            slopes: [0.0; MAX_SPECIES + 1],
            heights: [0.0; MAX_SPECIES],
        };
        for (species, &(width, rate)) in cars.iter().enumerate() {
            mixture.given_widths[species] = width;
            mixture.widths[species] = width / cars[0].0;
            mixture.inverse_rates[species] = total / rate;
            mixture.slopes[species + 1] = mixture.slopes[species] + rate / total;
            if species > 0 {
                mixture.heights[species] = mixture.rate_up_to(species - 1, width / cars[0].0);
            }
        }
        Ok(mixture)
    }

    /// The widths in the caller's unit.
    pub fn given_widths(&self) -> &[f64] {
        &self.given_widths[..self.count]
    }

    pub fn widest(&self) -> f64 {
        self.widths[self.count - 1]
    }

    /// The species and the width of the first car on a ring, where all have the same room.
    pub fn first_on_ring(&self, uniform: f64) -> (u8, f64) {
        let species = self.slopes[1..self.count].partition_point(|&share| share <= uniform);
        (species as u8, self.widths[species])
    }

    /// The rate of this species and the narrower ones, in a gap that it fits.
    #[inline(always)]
    fn rate_up_to(&self, species: usize, size: f64) -> f64 {
        let species = species % MAX_SPECIES;
        self.heights[species] + self.slopes[species + 1] * (size - self.widths[species])
    }

    /// The last species that passes a test, which is not put to the first.
    #[inline(always)]
    fn last(&self, passes: impl Fn(usize) -> bool) -> usize {
        let mut found = 0;
        for step in [8, 4, 2, 1] {
            if step < self.count {
                found = select_unpredictable(passes(found + step), found + step, found);
            }
        }
        found
    }
}

impl GapRule for Mixture {
    const MIXED: bool = true;

    #[inline(always)]
    fn has_room(&self, size: f64, _: OpenEnds) -> bool {
        size > 1.0
    }

    #[inline(always)]
    fn arrival(&self, size: f64, _: OpenEnds, uniform: f64) -> Arrival {
        let widest = self.last(|species| self.widths[species] < size);
        let rate = self.rate_up_to(widest, size);
        let target = uniform * rate;
        let species = self
            .last(|species| (species <= widest) & (self.rate_up_to(species - 1, size) <= target));
        let slack = size - self.widths[species];
        let narrower = self.heights[species] + self.slopes[species] * slack;
        let offset = (target - narrower) * self.inverse_rates[species];
        let offset = if offset > 0.0 { offset } else { 0.0 };
        Arrival {
            offset: if offset < slack { offset } else { slack },
            width: self.widths[species],
            species: species as u8,
            rate,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::rules::line::ENCLOSED;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn an_arrival_is_that_of_a_walk_through_the_widths(
            steps in prop::collection::vec((0.01..2.0, 0.01..5.0), 0..MAX_SPECIES),
            size in 1.001..20.0,
            uniform in 0.0..1.0,
        ) {
            let mut cars = vec![(1.0, 1.0)];
            for (step, rate) in steps {
                cars.push((cars[cars.len() - 1].0 + step, rate));
            }
            let found = Mixture::new(&cars).unwrap().arrival(size, ENCLOSED, uniform);
            let share = |&(width, rate): &(f64, f64)| rate * f64::max(size - width, 0.0);
            let total: f64 = cars.iter().map(share).sum();
            let (mut species, mut rest) = (0, uniform * total);
            while rest >= share(&cars[species]) {
                rest -= share(&cars[species]);
                species += 1;
            }
            prop_assert_eq!((usize::from(found.species), found.width), (species, cars[species].0));
            prop_assert!((found.offset - rest / cars[species].1).abs() < 1e-9);
            let all_rates: f64 = cars.iter().map(|car| car.1).sum();
            prop_assert!((found.rate * all_rates / total - 1.0).abs() < 1e-12);
        }
    }
}
