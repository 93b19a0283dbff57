//! Boxes of sites, and where their sites lie in a flat row of bits.

use std::ops::Range;

use super::{Coordinates, Grid};
use crate::bits;
use crate::rules::{Boundary, Offset, bounds};

/// A range of coordinates along each axis. It may reach past the edges of the grid.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region(pub [Range<i64>; 3]);

impl Region {
    pub fn from_fn(range: impl FnMut(usize) -> Range<i64>) -> Self {
        Self(std::array::from_fn(range))
    }

    pub fn start(&self) -> Coordinates {
        self.0.each_ref().map(|range| range.start)
    }

    pub fn extent(&self) -> [i64; 3] {
        self.0
            .each_ref()
            .map(|range| (range.end - range.start).max(0))
    }

    pub fn sites(&self) -> u64 {
        self.extent().iter().product::<i64>() as u64
    }

    pub fn within(&self, other: &Self) -> Self {
        Self::from_fn(|axis| {
            self.0[axis].start.max(other.0[axis].start)..self.0[axis].end.min(other.0[axis].end)
        })
    }

    /// With so many more sites before its start, and after its end.
    pub fn widened(&self, before: [i64; 3], after: [i64; 3]) -> Self {
        Self::from_fn(|axis| self.0[axis].start - before[axis]..self.0[axis].end + after[axis])
    }

    /// With another range along one axis.
    pub fn with(&self, axis: usize, range: Range<i64>) -> Self {
        let mut changed = self.clone();
        changed.0[axis] = range;
        changed
    }

    /// The first site of each row.
    pub fn rows(&self) -> impl Iterator<Item = Coordinates> + use<> {
        let [layers, rows, columns] = self.0.clone();
        let layers = if rows.is_empty() || columns.is_empty() {
            0..0
        } else {
            layers
        };
        layers.flat_map(move |layer| rows.clone().map(move |row| [layer, row, columns.start]))
    }

    /// Every site, in order.
    pub fn coordinates(&self) -> impl Iterator<Item = Coordinates> + use<> {
        let columns = self.0[2].clone();
        self.rows().flat_map(move |[layer, row, _]| {
            columns.clone().map(move |column| [layer, row, column])
        })
    }

    /// Cuts it into parts no larger than `largest`.
    pub fn parts(&self, largest: [i64; 3]) -> impl Iterator<Item = Self> + use<> {
        let (whole, extent) = (self.clone(), self.extent());
        let counts = Self::from_fn(|axis| 0..(extent[axis] - 1) / largest[axis] + 1);
        counts.coordinates().map(move |index| {
            Self::from_fn(|axis| {
                let start = whole.0[axis].start + index[axis] * largest[axis];
                start..whole.0[axis].end.min(start + largest[axis])
            })
        })
    }
}

impl Grid {
    /// All its sites.
    pub(super) fn region(&self) -> Region {
        Region::from_fn(|axis| 0..self.shape()[axis])
    }

    /// Where a shape can be anchored so that it lies inside, with rings unrolled for ever.
    pub(super) fn anchors(&self, fills: &[Offset]) -> Region {
        let [low, high] = bounds(fills.iter().copied());
        Region::from_fn(|axis| match self.is_ring(axis) {
            true => i64::MIN..i64::MAX,
            false => -i64::from(low[axis])..self.shape()[axis] - i64::from(high[axis]),
        })
    }

    /// The length of each axis that is a ring.
    pub(super) fn periods(&self) -> [Option<i64>; 3] {
        std::array::from_fn(|axis| self.is_ring(axis).then(|| self.shape()[axis]))
    }
}

/// A region laid out row after row with no gaps, in `bits_per_site` bits for each site. One offset
/// is then the same distance everywhere, so whole planes of bits can be combined by shifting.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    pub region: Region,
    /// The bits from one layer, row and column to the next.
    pub steps: [i64; 3],
}

impl Layout {
    pub fn new(region: Region, bits_per_site: i64) -> Self {
        let [_, rows, columns] = region.extent();
        Self {
            region,
            steps: [rows * columns, columns, 1].map(|sites| sites * bits_per_site),
        }
    }

    pub fn bits(&self) -> usize {
        self.region.sites() as usize * self.steps[2] as usize
    }

    /// The first bit of a site.
    #[inline]
    pub fn position(&self, site: Coordinates) -> usize {
        (0..3)
            .map(|axis| (site[axis] - self.region.0[axis].start) * self.steps[axis])
            .sum::<i64>() as usize
    }

    /// The site at a position below 2^32, with one bit for each site.
    #[inline]
    pub fn site(&self, position: usize) -> Coordinates {
        let ([layer, row, column], position) = (self.region.start(), position as u32);
        let (layer_bits, row_bits) = (self.steps[0] as u32, self.steps[1] as u32);
        let (layers, rest) = if position < layer_bits {
            (0, position)
        } else {
            (position / layer_bits, position % layer_bits)
        };
        [
            layer + i64::from(layers),
            row + i64::from(rest / row_bits),
            column + i64::from(rest % row_bits),
        ]
    }

    /// The bits between two sites.
    pub fn distance(&self, offset: Offset) -> isize {
        (0..3)
            .map(|axis| i64::from(offset[axis]) * self.steps[axis])
            .sum::<i64>() as isize
    }

    /// Overwrites the sites of a region, as far as the layout has them.
    pub fn set(&self, plane: &mut [u64], region: &Region, value: bool) {
        let region = region.within(&self.region);
        let [layers, rows, columns] = region.extent().map(|count| count as usize);
        let [layer_step, row_step, column_step] = self.steps.map(|step| step as usize);
        for layer in (0..layers).take_while(|_| rows * columns > 0) {
            let first = self.position(region.start()) + layer * layer_step;
            for row in 0..rows {
                bits::set_range(plane, first + row * row_step, columns * column_step, value);
            }
        }
    }

    /// Sets the sites of a region, and clears the rest of the plane.
    pub fn mark(&self, plane: &mut [u64], region: &Region) {
        let is_all = region.within(&self.region) == self.region && self.bits().is_multiple_of(64);
        let (filled, rest) = plane.split_at_mut(if is_all { self.bits() / 64 } else { 0 });
        filled.fill(u64::MAX);
        rest.fill(0);
        if !is_all {
            self.set(plane, region, true);
        }
    }

    /// Overwrites the sites that `source` has too, where an axis with a period repeats.
    pub fn copy(&self, plane: &mut [u64], source: (&Self, &[u64]), periods: [Option<i64>; 3]) {
        let [layers, rows, columns] = std::array::from_fn(|axis| {
            let (wanted, known) = (&self.region.0[axis], &source.0.region.0[axis]);
            let stretches = match periods[axis] {
                Some(period) => {
                    let (start, count) =
                        (wanted.start.rem_euclid(period), wanted.end - wanted.start);
                    let parts = bits::unwrap_ring(start as u64, count as usize, period as u64);
                    parts
                        .map(|(from, to, count)| {
                            (from as i64, wanted.start + to as i64, count as i64)
                        })
                        .collect()
                }
                None => {
                    let start = wanted.start.max(known.start);
                    vec![(start, start, wanted.end.min(known.end) - start)]
                }
            };
            Vec::from_iter(stretches.into_iter().filter(|stretch| stretch.2 > 0))
        });
        let each = |&(from, to, count): &(i64, i64, i64)| {
            (0..count).map(move |index| (from + index, to + index))
        };
        for (from_layer, to_layer) in layers.iter().flat_map(each) {
            for (from_row, to_row) in rows.iter().flat_map(each) {
                for &(from, to, count) in &columns {
                    let from = source.0.position([from_layer, from_row, from]);
                    let to = self.position([to_layer, to_row, to]);
                    bits::copy(source.1, from, plane, to, (count * self.steps[2]) as usize);
                }
            }
        }
    }

    /// Writes what lies beyond the edges of the grid: empty lots, and the houses of a closed edge.
    pub fn write_outside(&self, plane: &mut [u64], grid: &Grid) {
        let is_closed = grid
            .boundaries()
            .map(|boundary| i64::from(boundary == Boundary::Closed));
        let walled = grid.region().widened(is_closed, is_closed);
        let walled = Region::from_fn(|axis| {
            if grid.is_ring(axis) {
                &self.region
            } else {
                &walled
            }
            .0[axis]
                .clone()
        });
        for (region, value) in [(&self.region, false), (&walled, true)] {
            for axis in (0..3).filter(|&axis| !grid.is_ring(axis)) {
                let Range { start, end } = region.0[axis];
                self.set(plane, &region.with(axis, start..0), value);
                self.set(plane, &region.with(axis, grid.shape()[axis]..end), value);
            }
        }
    }
}
