//! A whole grid with its surroundings written out, so that reading them needs no test.

use std::ops::Range;

use super::moves::{BoardMove, far_flung_first};
use crate::bit_rows::BitRows;
use crate::events::Process;
use crate::grid::region::{Layout, Region};
use crate::grid::{Coordinates, Grid, Place, moved};
use crate::random::Generator;
use crate::rules::{MoveRule, Rate, bounds};
use crate::run::Initial;
use crate::{Control, Result, bits, memory};

/// A placement's number is its anchor's position, followed by the bits of its move's index.
#[derive(Clone, Debug)]
pub struct Board {
    grid: Grid,
    pub layout: Layout,
    moves: Vec<BoardMove>,
    move_bits: u32,
    /// The houses, then the anchors of each species if those are kept.
    pub planes: BitRows,
    kept_species: usize,
    /// Where each move can be anchored, and then the anchors far from the seam of every ring.
    anchors: BitRows,
}

impl Board {
    /// The grid with the sites that its moves can see.
    pub fn layout(grid: &Grid, rule: &MoveRule) -> Layout {
        let [low, high] = bounds(rule.moves().iter().flat_map(|each| each.sites()));
        Layout::new(
            grid.region()
                .widened(low.map(|low| -i64::from(low)), high.map(i64::from)),
            1,
        )
    }

    /// How many numbers the placements take.
    pub fn numbers_needed(grid: &Grid, rule: &MoveRule) -> f64 {
        let [low, high] = bounds(rule.moves().iter().flat_map(|each| each.sites()));
        let side = |axis: usize| grid.shape()[axis] as f64 + f64::from(high[axis] - low[axis]);
        (0..3).map(side).product::<f64>() * rule.moves().len().next_power_of_two() as f64
    }

    /// Takes no memory for the grid until it starts. `rates` are the rule's.
    pub fn new(grid: &Grid, rule: &MoveRule, rates: &[Rate], with_species: bool) -> Self {
        let layout = Self::layout(grid, rule);
        Self {
            grid: *grid,
            moves: BoardMove::all(rule, rates, &layout),
            move_bits: rule.moves().len().next_power_of_two().ilog2(),
            layout,
            planes: BitRows::default(),
            kept_species: if with_species {
                rule.species().len()
            } else {
                0
            },
            anchors: BitRows::default(),
        }
    }

    fn mark_anchors(&mut self, control: &Control) -> Result<()> {
        let Self {
            grid,
            layout,
            moves,
            ..
        } = &*self;
        let mut anchors = BitRows::default();
        anchors.reset(moves.len() + 1, layout.bits(), control)?;
        for (index, each) in moves.iter().map(|each| &each.definition).enumerate() {
            let region = grid.anchors(&each.fills).within(&grid.region());
            layout.mark(&mut anchors[index], &region);
            for site in region.coordinates().take_while(|_| each.parity.is_some()) {
                control.check()?;
                bits::set(
                    &mut anchors[index],
                    layout.position(site),
                    each.fits_parity(site[1], site[2]),
                );
            }
        }
        let inward = std::array::from_fn(|axis| match grid.is_ring(axis) {
            true => grid.shape()[axis] - layout.region.extent()[axis],
            false => 0,
        });
        layout.mark(
            &mut anchors[moves.len()],
            &grid.region().widened(inward, inward),
        );
        self.anchors = anchors;
        Ok(())
    }

    /// Returns to the initial state.
    pub fn start(
        &mut self,
        initial: &Initial,
        mut generator: Generator,
        control: &Control,
    ) -> Result<()> {
        if self.anchors.count() == 0 {
            self.mark_anchors(control)?;
        }
        // Whole words of anchors are tested at once, so reads may pass the end.
        self.planes
            .reset(1 + self.kept_species, self.layout.bits() + 64, control)?;
        if *initial != Initial::EMPTY {
            let (source, mut word) = (Layout::new(self.grid.region(), 1), BitRows::default());
            word.reset(1, source.bits(), control)?;
            for site in 0..source.bits() {
                control.check()?;
                bits::set(
                    &mut word[0],
                    site,
                    initial.is_occupied(site, &mut generator),
                );
            }
            self.layout.copy(
                &mut self.planes[0],
                (&source, &word[0]),
                self.grid.periods(),
            );
        }
        self.layout.write_outside(&mut self.planes[0], &self.grid);
        Ok(())
    }

    /// The sites that a placement fills.
    pub fn fills(&self, placement: u32) -> impl Iterator<Item = u64> {
        let (anchor, index) = self.split(placement);
        self.grid.covered(
            self.layout.site(anchor),
            &self.moves[index].definition.fills,
        )
    }

    #[inline(always)]
    fn split(&self, placement: u32) -> (usize, usize) {
        let anchor = placement >> self.move_bits;
        (
            anchor as usize,
            (placement ^ anchor << self.move_bits) as usize,
        )
    }

    #[inline(always)]
    fn is_near_seam(&self, anchor: usize) -> bool {
        !bits::get(&self.anchors[self.moves.len()], anchor)
    }

    /// Sets every copy that the surroundings hold of the sites that a move fills.
    #[inline(never)]
    fn mirror(&mut self, anchor: usize, index: usize) {
        let (anchor, periods, houses) = (
            self.layout.site(anchor),
            self.grid.periods(),
            &mut self.planes[0],
        );
        for &fill in &self.moves[index].definition.fills {
            let site = moved(anchor, fill);
            let laps = Region::from_fn(|axis| {
                let Range { start, end } = self.layout.region.0[axis];
                periods[axis].map_or(0..1, |length| {
                    let laps_to = |edge: i64| (edge - site[axis] + length - 1).div_euclid(length);
                    laps_to(start)..laps_to(end)
                })
            });
            for laps in laps.coordinates() {
                let copy: Coordinates = std::array::from_fn(|axis| {
                    site[axis] + laps[axis] * periods[axis].unwrap_or(0)
                });
                bits::fill(houses, self.layout.position(copy), 1);
            }
        }
    }
}

impl Process for Board {
    fn placements(&self) -> usize {
        self.layout.bits() << self.move_bits
    }

    #[inline(always)]
    fn is_placement(&self, placement: u32) -> bool {
        let (anchor, index) = self.split(placement);
        index < self.moves.len() && bits::get(&self.anchors[index], anchor)
    }

    fn footprint(&self) -> usize {
        self.moves
            .iter()
            .map(|each| each.definition.fills.len())
            .max()
            .unwrap_or(0)
    }

    fn list_candidates(&self, list: &mut Vec<u32>, control: &Control) -> Result<()> {
        for (index, each) in self.moves.iter().enumerate() {
            let fills = Vec::from_iter(
                each.definition
                    .fills
                    .iter()
                    .map(|&fill| self.layout.distance(fill) as usize),
            );
            let fills = far_flung_first(&fills);
            for (first, &anchors) in (0..).step_by(64).zip(&self.anchors[index]) {
                control.check()?;
                let (mut free, mut fills) = (anchors, fills.iter());
                while free != 0
                    && let Some(fill) = fills.next()
                {
                    free &= !bits::word_at(&self.planes[0], first + fill);
                }
                let (mut found, count) = ([0; 64], free.count_ones() as usize);
                for slot in &mut found[..count] {
                    *slot = (first as u32 + free.trailing_zeros()) << self.move_bits | index as u32;
                    free &= free - 1;
                }
                memory::extend(list, &found[..count])?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn class(&self, placement: u32) -> usize {
        let (anchor, index) = self.split(placement);
        self.moves[index].class(&self.planes[0], anchor) as usize
    }

    #[inline(always)]
    fn build(&mut self, placement: u32) {
        let (anchor, index) = self.split(placement);
        let each = &self.moves[index];
        for run in &each.fills {
            bits::or_word(
                &mut self.planes[0],
                anchor.wrapping_add_signed(run.distance),
                run.mask,
            );
        }
        if self.kept_species > 0 {
            bits::fill(&mut self.planes[1 + each.species], anchor, 1);
        }
        if self.is_near_seam(anchor) {
            self.mirror(anchor, index);
        }
    }

    fn list_hastened(&self, built: u32, list: &mut Vec<u32>) {
        let (anchor, index) = self.split(built);
        let hastens = &self.moves[index].hastens;
        let site =
            (!hastens.is_empty() && self.is_near_seam(anchor)).then(|| self.layout.site(anchor));
        for &(other, offset) in hastens {
            // Past an edge this may name some other site, which only costs a look at it.
            let position = match site.map(|site| self.grid.locate(moved(site, offset))) {
                None => anchor.wrapping_add_signed(self.layout.distance(offset)),
                Some(Place::Inside(site)) => self.layout.position(self.grid.coordinates(site)),
                Some(_) => continue,
            };
            if position < self.layout.bits() && bits::get(&self.anchors[other], position) {
                list.push((position << self.move_bits | other) as u32);
            }
        }
    }

    #[inline(always)]
    fn prefetch(&self, placement: u32, stage: u8) {
        if stage == 0 {
            let (anchor, row) = (self.split(placement).0, self.layout.steps[1] as usize);
            for position in [anchor.wrapping_sub(row), anchor, anchor + row] {
                memory::prefetch(&self.planes[0], position / 64);
            }
        }
    }
}
