//! Counting in a region of one sample. Whatever starts in the region belongs to it.

use super::region::{Layout, Region};
use super::sampler::Snapshot;
use super::{Grid, Place, moved};
use crate::bit_rows::BitRows;
use crate::rules::{Offset, read_pattern};
use crate::run::{ConnectedSets, Counts, MAX_SPAN, Observables, Profile};
use crate::simd::vectorised;
use crate::{Control, Result, bits, require};

/// How far pairs and patterns may reach, on planar and on cubic grids.
pub const MAX_GRID_SPAN: [usize; 2] = [1024, 64];

/// The planes are two masks, of the region and of the grid, then the houses under each, and scratch.
const WANTED: usize = 0;
const INSIDE: usize = 1;
const SCRATCH: usize = 4;

#[derive(Clone, Debug)]
struct Pattern {
    /// Each `0` or `1`, with the word that turns a match into a set bit.
    symbols: Vec<(Offset, u64)>,
    far_corner: Offset,
}

#[derive(Clone, Debug)]
pub struct GridTally {
    grid: Grid,
    runs: [bool; 2],
    distances: usize,
    patterns: Vec<Pattern>,
    /// The regions, from the origin, that the masks were made for.
    masked: [Region; 2],
    planes: [Vec<u64>; 5],
    sets: ConnectedSets,
    unpadded: BitRows,
}

impl GridTally {
    pub fn new(grid: &Grid, observables: &Observables) -> Result<Self> {
        let longest = MAX_GRID_SPAN[usize::from(grid.lattice().axes() == 3)];
        require!(
            observables.distances <= longest + 1,
            "max_distance must be at most {longest} on this grid, got {}",
            observables.distances - 1
        );
        let symbols: usize = observables.patterns.iter().map(String::len).sum();
        require!(
            symbols <= MAX_SPAN,
            "patterns may have {MAX_SPAN} symbols in all, got {symbols}"
        );
        if observables.runs != [false; 2] {
            ConnectedSets::check(grid.sites())?;
        }
        let read = |pattern: &String| {
            let symbols = read_pattern(pattern)?;
            let (far_corner, [_, rows, columns]) = (
                symbols[symbols.len() - 1].0,
                grid.shape().map(|length| length.min(longest as i64)),
            );
            require!(
                symbols.iter().all(|entry| b"01?".contains(&entry.1))
                    && i64::from(far_corner[1]) < rows
                    && i64::from(far_corner[2]) < columns,
                "patterns must be made of 0, 1 and ?, in at most {rows} rows of {columns}, got '{pattern}'"
            );
            let fixed = symbols.iter().filter(|entry| entry.1 != b'?');
            Ok(Pattern {
                symbols: fixed
                    .map(|&(offset, symbol)| (offset, bits::flip_for(symbol == b'1')))
                    .collect(),
                far_corner,
            })
        };
        Ok(Self {
            grid: *grid,
            runs: observables.runs,
            distances: observables.distances,
            patterns: observables
                .patterns
                .iter()
                .map(read)
                .collect::<Result<_>>()?,
            masked: Default::default(),
            planes: Default::default(),
            sets: ConnectedSets::default(),
            unpadded: BitRows::default(),
        })
    }

    /// All zeros. The pairs of each axis follow those of the one before.
    pub fn blank(&self) -> Counts {
        let mut counts = Counts::new(&Observables::default());
        counts
            .pairs
            .resize(self.distances * self.grid.lattice().axes(), [0; 2]);
        counts.patterns.resize(self.patterns.len(), 0);
        counts
    }

    /// Whether a region must be a whole sample.
    pub fn needs_whole_samples(&self) -> bool {
        self.runs != [false; 2]
    }

    /// Along each axis, the farthest that pairs and that patterns reach.
    pub fn spans(&self) -> [[i64; 2]; 3] {
        std::array::from_fn(|axis| {
            let patterns = self
                .patterns
                .iter()
                .map(|pattern| pattern.far_corner[axis].into());
            [
                (self.distances as i64).clamp(1, self.grid.shape()[axis]) - 1,
                patterns.max().unwrap_or(0),
            ]
        })
    }

    /// Adds a snapshot of `region` and the sites after it, which is in this layout, to `counts`.
    /// Returns its houses.
    pub fn add(
        &mut self,
        snapshot: &Snapshot<'_>,
        region: &Region,
        layout: &Layout,
        counts: &mut Counts,
        control: &Control,
    ) -> Result<u64> {
        let row = &snapshot.rows[snapshot.first_row];
        let houses = match self.distances > 0 || !self.patterns.is_empty() {
            true => self.add_pairs_and_patterns(row, region, layout, counts, control)?,
            false => bits::count(row, 0..layout.bits()),
        };
        counts.houses += houses;
        if self.needs_whole_samples() {
            self.add_connected_sets(row, layout, counts, control)?;
        }
        Ok(houses)
    }

    /// The set bits of the region in a row of the snapshot that was added last.
    pub fn count(&self, row: &[u64], region: &Region, layout: &Layout) -> u64 {
        match *region == layout.region {
            true => bits::count(row, 0..layout.bits()),
            false => count_both(
                &self.planes[WANTED][..bits::words_for(layout.bits())],
                row,
                0,
            ),
        }
    }

    /// Adds a snapshot to a profile.
    pub fn add_profile(
        &mut self,
        snapshot: &Snapshot<'_>,
        region: &Region,
        layout: &Layout,
        profile: &mut Profile,
    ) {
        let (columns, scratch) = (region.extent()[2] as usize, &mut self.planes[SCRATCH]);
        scratch.resize(scratch.len().max(bits::words_for(columns)), 0);
        for row in region.rows() {
            bits::copy(
                &snapshot.rows[snapshot.first_row],
                layout.position(row),
                scratch,
                0,
                columns,
            );
            profile.add_row(
                snapshot.time,
                self.grid.index(row) as usize,
                scratch,
                columns,
            );
        }
    }

    fn add_pairs_and_patterns(
        &mut self,
        row: &[u64],
        region: &Region,
        layout: &Layout,
        counts: &mut Counts,
        control: &Control,
    ) -> Result<u64> {
        let inside = self.grid.anchors(&[]).within(&layout.region);
        let masked =
            [region, &inside].map(|region| Region::from_fn(|axis| 0..region.extent()[axis]));
        if self.masked != masked {
            for plane in &mut self.planes {
                plane.clear();
                crate::memory::grow(plane, row.len(), control)?;
            }
            layout.set(&mut self.planes[WANTED], region, true);
            layout.set(&mut self.planes[INSIDE], &inside, true);
            self.masked = masked;
        }
        let [wanted, is_inside, houses, starts, matches] = &mut self.planes;
        let words =
            bits::words_for(layout.position(region.0.each_ref().map(|range| range.end - 1)) + 1);
        houses
            .iter_mut()
            .zip(row.iter().zip(&*is_inside))
            .for_each(|(word, (a, b))| *word = a & b);
        starts
            .iter_mut()
            .zip(row.iter().zip(&*wanted))
            .for_each(|(word, (a, b))| *word = a & b);
        let (wanted, starts) = (&wanted[..words], &starts[..words]);
        let total = count_both(starts, houses, 0);

        let first_axis = 3 - self.grid.lattice().axes();
        for (axis, pairs) in (first_axis..).zip(counts.pairs.chunks_mut(self.distances.max(1))) {
            for (distance, [pairs, ends]) in (0..self.grid.shape()[axis]).zip(pairs) {
                control.check()?;
                let offset = (distance * layout.steps[axis]) as usize;
                let all_have_room = region.0[axis].end + distance <= inside.0[axis].end;
                *pairs += count_both(starts, houses, offset);
                *ends += count_both(wanted, houses, offset)
                    + if all_have_room {
                        total
                    } else {
                        count_both(starts, is_inside, offset)
                    };
            }
        }
        for (pattern, count) in self.patterns.iter().zip(&mut counts.patterns) {
            matches[..words].copy_from_slice(wanted);
            for &(offset, flip) in &pattern.symbols {
                control.check()?;
                keep_matches(
                    &mut matches[..words],
                    houses,
                    layout.distance(offset) as usize,
                    flip,
                );
            }
            *count += count_both(
                &matches[..words],
                is_inside,
                layout.distance(pattern.far_corner) as usize,
            );
        }
        Ok(total)
    }

    fn add_connected_sets(
        &mut self,
        row: &[u64],
        layout: &Layout,
        counts: &mut Counts,
        control: &Control,
    ) -> Result<()> {
        let (grid, lattice) = (self.grid, self.grid.lattice());
        let whole = Layout::new(grid.region(), 1);
        self.unpadded.reshape(1, whole.bits(), control)?;
        whole.copy(&mut self.unpadded[0], (layout, row), [None; 3]);
        let bonds = grid.region().coordinates().flat_map(|site| {
            let directions = lattice.directions().iter();
            let bonded = directions.filter(move |&&direction| {
                lattice.has_bond(site.map(|at| at as i32 & 1), direction)
            });
            bonded.filter_map(
                move |&direction| match grid.locate(moved(site, direction)) {
                    Place::Inside(other) => Some([grid.index(site) as usize, other as usize]),
                    _ => None,
                },
            )
        });
        self.sets.tally(
            &self.unpadded[0],
            whole.bits(),
            bonds,
            self.runs,
            counts,
            control,
        )
    }
}

vectorised! {
    /// The set bits of `first` for which `second` has one `offset` further on.
    fn count_both(first: &[u64], second: &[u64], offset: usize) -> u64 {
        let pairs = first.iter().zip(bits::words_from(second, offset, first.len()));
        pairs.map(|(a, b)| u64::from((a & b).count_ones())).sum()
    }
}

vectorised! {
    fn keep_matches(matches: &mut [u64], houses: &[u64], offset: usize, flip: u64) {
        let sites = bits::words_from(houses, offset, matches.len());
        matches.iter_mut().zip(sites).for_each(|(word, sites)| *word &= sites ^ flip);
    }
}
