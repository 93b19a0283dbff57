//! Cars of several widths. In a gap x, width w arrives at its own rate times x − w.

use super::line::{Arrival, GapRule, OpenEnds};
use crate::{Result, require};

/// The most widths in a mixture.
pub const MAX_SPECIES: usize = 16;
/// The most that the widest car may be, in widths of the narrowest.
pub const MAX_WIDTH_RATIO: f64 = 1e6;

/// Species go by increasing width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mixture {
    count: usize,
    given_widths: [f64; MAX_SPECIES],
    /// In widths of the narrowest. These and the rates are 0 past `count`.
    pub widths: [f64; MAX_SPECIES],
    /// They sum to 1.
    pub rates: [f64; MAX_SPECIES],
}

impl Mixture {
    /// Takes pairs of a width and a rate, in the caller's units.
    pub fn new(cars: &[(f64, f64)]) -> Result<Self> {
        let count = cars.len();
        require!(
            (1..=MAX_SPECIES).contains(&count),
            "there must be 1 to {MAX_SPECIES} widths, got {count}"
        );
        let mut numbers = cars.iter().flat_map(|car| [car.0, car.1]);
        require!(
            cars.is_sorted_by(|a, b| a.0 < b.0) && numbers.all(|x| (1e-100..=1e100).contains(&x)),
            "widths must increase, and widths and rates must be from 1e-100 to 1e100"
        );
        let ratio = cars[count - 1].0 / cars[0].0;
        require!(
            ratio <= MAX_WIDTH_RATIO * (1.0 + 1e-15),
            "the widest car may be {MAX_WIDTH_RATIO:e} times the narrowest, got {ratio:e} times"
        );
        let total: f64 = cars.iter().map(|car| car.1).sum();
        let padded: [_; MAX_SPECIES] =
            std::array::from_fn(|index| cars.get(index).copied().unwrap_or_default());
        Ok(Self {
            count,
            given_widths: padded.map(|car| car.0),
            widths: padded.map(|car| car.0 / cars[0].0),
            rates: padded.map(|car| car.1 / total),
        })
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
        let species = self.choose(|_| 1.0, uniform).0;
        (species as u8, self.widths[species])
    }

    /// Lays the rates of the species end to end, given the room that each width has, and picks a
    /// point. Returns its species, how far into that one's share it lies, and the total.
    fn choose(&self, room: impl Fn(f64) -> f64, uniform: f64) -> (usize, f64, f64) {
        let (mut starts, mut total) = ([0.0; MAX_SPECIES], 0.0);
        for (species, start) in starts[..self.count].iter_mut().enumerate() {
            *start = total;
            total += self.rates[species] * room(self.widths[species]);
        }
        let point = total * uniform;
        let species = starts[1..self.count].partition_point(|&start| start < point);
        (species, point - starts[species], total)
    }
}

impl GapRule for Mixture {
    #[inline(always)]
    fn has_room(&self, size: f64, _: OpenEnds) -> bool {
        size > 1.0
    }

    fn arrival(&self, size: f64, _: OpenEnds, uniform: f64) -> Arrival {
        let (species, depth, rate) = self.choose(|width| (size - width).max(0.0), uniform);
        let width = self.widths[species];
        let offset = (depth / self.rates[species]).min(size - width);
        Arrival {
            offset,
            width,
            species: species as u8,
            rate,
        }
    }
}
