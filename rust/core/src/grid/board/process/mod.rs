//! A whole grid with its surroundings written out, so that reading them needs no test.

mod listing;
mod setup;

use self::listing::list_free;
use super::footprint::Footprint;
use super::surroundings::{Codes, RUN, Watcher, Watchers};
use crate::events::Process;
use crate::grid::region::Layout;
use crate::grid::{Coordinates, Grid};
use crate::rules::{Move, Offset};
use crate::{Control, Result, bits, memory};

#[derive(Clone, Debug)]
struct BoardMove {
    definition: Move,
    footprint: Footprint,
    species: usize,
    /// Its class if it looks at nothing.
    class: u32,
    /// Where it can be anchored.
    anchors: Vec<u64>,
}

/// A placement's number is its anchor's position, followed by the bits of its move's index.
#[derive(Clone, Debug)]
pub struct Board {
    grid: Grid,
    pub layout: Layout,
    moves: Vec<BoardMove>,
    move_bits: u32,
    has_large_shapes: bool,
    rule: Codes,
    /// One for each placement, unless the moves are large shapes that look at nothing.
    codes: Vec<u32>,
    has_codes: bool,
    /// The houses, then the anchors of each species if those are kept.
    pub planes: Vec<Vec<u64>>,
    /// The anchors whose moves reach across the seam of no ring.
    interior: Vec<u64>,
}

impl Board {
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

    /// The position one offset from a site, round the rings.
    #[inline(always)]
    fn round_rings(&self, site: Coordinates, offset: Offset) -> usize {
        let along = |axis: usize| {
            let (coordinate, length) = (
                site[axis] + i64::from(offset[axis]),
                self.grid.shape()[axis],
            );
            if (0..length).contains(&coordinate) || !self.grid.is_ring(axis) {
                coordinate
            } else {
                coordinate.rem_euclid(length)
            }
        };
        self.layout.position([along(0), along(1), along(2)])
    }

    #[inline(always)]
    fn watcher_round_rings(&self, anchor: Coordinates, watcher: &Watcher) -> u32 {
        (self.round_rings(anchor, watcher.offset) as u32) << self.move_bits | watcher.index
    }

    #[inline(never)]
    fn build_at_seam(&mut self, anchor: usize, index: usize) {
        let site = self.layout.site(anchor);
        if self.has_large_shapes {
            self.moves[index].footprint.fill_copies(
                &mut self.planes[0],
                anchor,
                &self.layout,
                self.grid.periods(),
            );
        } else {
            for &fill in &self.moves[index].definition.fills {
                let position = self.round_rings(site, fill);
                bits::fill(&mut self.planes[0], position, 1);
            }
        }
        for watcher in &self.rule.watchers[index].all {
            let placement = self.watcher_round_rings(site, watcher);
            self.codes[placement as usize] |= watcher.bits;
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
        self.moves
            .get(index)
            .is_some_and(|each| bits::get(&each.anchors, anchor))
    }

    fn list_candidates(&self, list: &mut Vec<u32>, control: &Control) -> Result<()> {
        let mut moves = (0..).zip(&self.moves);
        moves.try_for_each(|(index, each)| {
            list_free(
                &self.planes[0],
                each,
                [self.move_bits, index],
                list,
                control,
            )
        })
    }

    fn listing_cost(&self) -> Option<usize> {
        let sites = self
            .moves
            .iter()
            .map(|each| each.footprint.distances.len().min(16))
            .sum::<usize>();
        (!self.has_codes).then(|| self.layout.bits() / 64 * (8 + sites) / 100)
    }

    #[inline(always)]
    fn class(&self, placement: u32) -> usize {
        if !self.has_large_shapes {
            return self.rule.class(self.codes[placement as usize]) as usize;
        }
        let (anchor, index) = self.split(placement);
        let class = self
            .codes
            .get(placement as usize)
            .map_or_else(|| self.moves[index].class, |&code| self.rule.class(code));
        if class != 0 && self.moves[index].footprint.is_free(&self.planes[0], anchor) {
            class as usize
        } else {
            0
        }
    }

    #[inline(always)]
    fn build(&mut self, placement: u32) {
        let (anchor, index) = self.split(placement);
        let each = &self.moves[index];
        if let Some(anchors) = self.planes.get_mut(1 + each.species) {
            bits::fill(anchors, anchor, 1);
        }
        if !bits::get(&self.interior, anchor) {
            return self.build_at_seam(anchor, index);
        }
        match each.footprint.distances.len() {
            1 => bits::fill(&mut self.planes[0], anchor, 1),
            _ => each.footprint.fill(&mut self.planes[0], anchor),
        }
        let codes = &mut self.codes[..];
        for (step, bits) in &self.rule.watchers[index].runs {
            let run = &mut codes[placement.wrapping_add(*step) as usize..][..RUN];
            let changed: [u32; RUN] = std::array::from_fn(|code| run[code] | bits[code]);
            run.copy_from_slice(&changed);
        }
    }

    fn hastens(&self) -> bool {
        self.rule
            .watchers
            .iter()
            .any(|watchers| watchers.hastened > 0)
    }

    #[inline(always)]
    fn for_each_hastened(&self, built: u32, mut visit: impl FnMut(u32)) {
        let (anchor, index) = self.split(built);
        let Watchers {
            all: watchers,
            hastened,
            ..
        } = &self.rule.watchers[index];
        if bits::get(&self.interior, anchor) {
            for watcher in &watchers[..*hastened] {
                visit(built.wrapping_add(watcher.step));
            }
        } else {
            let site = self.layout.site(anchor);
            watchers[..*hastened]
                .iter()
                .for_each(|watcher| visit(self.watcher_round_rings(site, watcher)));
        }
    }

    #[inline(always)]
    fn prefetch(&self, placement: u32, stage: u8) {
        let (placement, row) = (
            placement as usize,
            (self.layout.steps[1] as usize) << self.move_bits,
        );
        if stage == 0 {
            memory::prefetch(&self.planes[0], placement >> self.move_bits >> 6);
            memory::prefetch(&self.interior, placement >> self.move_bits >> 6);
        } else if self.has_codes {
            for near in [placement.wrapping_sub(row), placement, placement + row] {
                memory::prefetch(&self.codes, near);
            }
        }
    }
}
