//! Counting houses and gaps on the line.

use std::ops::Range;

use super::HouseBatch;
use crate::run::{SpeciesCounts, Times, Unit};

/// Adds a batch to the units, as *changes* from one time to the next; [`Unit::sum_changes`] turns
/// those into counts. `unit_of` gives the index of the unit that owns a position. Indices outside
/// `owned`, which `units` correspond to, are someone else's.
pub fn tally_batch(
    batch: &HouseBatch<'_>,
    times: &Times,
    edges: &[f64],
    unit_of: impl Fn(f64) -> u64,
    owned: Range<u64>,
    units: &mut [Unit],
) {
    let slot = |position: f64| unit_of(batch.origin + position).wrapping_sub(owned.start) as usize;
    let (first, last) = (unit_of(batch.bounds.start), unit_of(batch.bounds.end));
    if times.only_jammed() && first == last && owned.contains(&first) {
        units[(first - owned.start) as usize].at[0].houses += batch.houses.len() as u64;
    } else {
        for house in batch.houses {
            let unit = units.get_mut(slot(house.position));
            if let Some(counts) =
                unit.and_then(|unit| unit.at.get_mut(times.first_showing(house.time)))
            {
                counts.houses += 1;
            }
        }
    }
    for gap in batch.gaps {
        let bin = edges
            .partition_point(|&edge| edge <= gap.size)
            .wrapping_sub(1);
        let Some(unit) = units
            .get_mut(slot(gap.start))
            .filter(|_| bin < edges.len() - 1)
        else {
            continue;
        };
        let mut change = |time: f64, by: i64| {
            if let Some(counts) = unit.at.get_mut(times.first_showing(time)) {
                counts.gaps[bin] = counts.gaps[bin].wrapping_add_signed(by);
            }
        };
        change(gap.born, 1);
        if gap.died < f64::INFINITY {
            change(gap.died, -1);
        }
    }
}

/// Adds the houses of a batch to the counts of their species, as [`tally_batch`] adds them to units.
pub(super) fn tally_species(
    batch: &HouseBatch<'_>,
    species: &[u8],
    times: &Times,
    unit_of: impl Fn(f64) -> u64,
    owned: Range<u64>,
    units: &mut [SpeciesCounts],
) {
    let (first, last) = (unit_of(batch.bounds.start), unit_of(batch.bounds.end));
    if times.only_jammed() && first == last && owned.contains(&first) {
        return count_each(species, &mut units[(first - owned.start) as usize].at[0]);
    }
    for (house, &species) in batch.houses.iter().zip(species) {
        let slot = unit_of(batch.origin + house.position).wrapping_sub(owned.start);
        let unit = units.get_mut(slot as usize);
        if let Some(counts) = unit.and_then(|unit| unit.at.get_mut(times.first_showing(house.time)))
        {
            counts[usize::from(species)] += 1;
        }
    }
}

/// A pass for each species, in bytes, beats a histogram, whose increments wait for each other.
fn count_each(species: &[u8], counts: &mut [u64]) {
    let (chunks, rest) = species.as_chunks::<64>();
    for chunk in chunks {
        for (wanted, count) in (0..).zip(&mut *counts) {
            *count += u64::from(
                chunk
                    .iter()
                    .map(|&each| u8::from(each == wanted))
                    .sum::<u8>(),
            );
        }
    }
    rest.iter().for_each(|&each| counts[usize::from(each)] += 1);
}

impl Unit {
    /// Turns the changes left by [`tally_batch`] into counts.
    pub fn sum_changes(&mut self) {
        for time in 1..self.at.len() {
            let (earlier, later) = self.at.split_at_mut(time);
            let (before, now) = (&earlier[time - 1], &mut later[0]);
            now.houses += before.houses;
            now.gaps
                .iter_mut()
                .zip(&before.gaps)
                .for_each(|(sum, old)| *sum = sum.wrapping_add(*old));
        }
    }
}
