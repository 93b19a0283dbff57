//! Lays out a board, and puts it at the start of a sample.

use super::listing::LISTED_WORDS;
use super::{Board, BoardMove, Codes, Footprint, RUN};
use crate::events::{Levels, Process};
use crate::grid::Grid;
use crate::grid::region::Layout;
use crate::random::Generator;
use crate::rules::{MoveRule, Offset, bounds, minus};
use crate::run::Initial;
use crate::{Control, Result, bits, memory};

/// A shape with more sites than this overlaps too many placements to tell each. They look instead.
const LARGEST_SMALL_SHAPE: usize = 3;

fn has_large_shapes(rule: &MoveRule) -> bool {
    rule.moves()
        .iter()
        .any(|each| each.fills.len() > LARGEST_SMALL_SHAPE)
}

fn has_codes(rule: &MoveRule) -> bool {
    !has_large_shapes(rule)
        || rule
            .moves()
            .iter()
            .any(|each| !each.rate.sites().is_empty())
}

/// The sites before and after the grid that a move, or a placement that it changes, can reach.
fn margins(grid: &Grid, rule: &MoveRule) -> [[i64; 3]; 2] {
    let [low, high] = bounds(rule.moves().iter().flat_map(|each| each.sites()));
    let [first, last] = bounds(
        rule.moves()
            .iter()
            .flat_map(|each| each.fills.iter().copied()),
    );
    let watchers = [minus(first, high), minus(last, low)]
        .into_iter()
        .filter(|_| has_codes(rule));
    let [low, high] = bounds([low, high].into_iter().chain(watchers));
    let (before, mut after) = (low.map(|low| -i64::from(low)), high.map(i64::from));
    let columns = before[2] + grid.shape()[2] + after[2];
    if has_large_shapes(rule) && columns > 64 {
        after[2] += -columns & 63;
    }
    [before, after]
}

impl Board {
    /// How many numbers the placements take.
    pub fn numbers_needed(grid: &Grid, rule: &MoveRule) -> f64 {
        let [before, after] = margins(grid, rule);
        let side = |axis: usize| (before[axis] + grid.shape()[axis] + after[axis]) as f64;
        (0..3).map(side).product::<f64>() * rule.moves().len().next_power_of_two() as f64
    }

    /// The memory that each takes.
    pub fn bytes_per_number(rule: &MoveRule) -> f64 {
        if has_codes(rule) { 4.5 } else { 0.5 }
    }

    /// Takes no memory for the grid until it starts.
    pub fn new(grid: &Grid, rule: &MoveRule, levels: &Levels, with_species: bool) -> Self {
        let [before, after] = margins(grid, rule);
        let (layout, move_bits) = (
            Layout::new(grid.region().widened(before, after), 1),
            rule.moves().len().next_power_of_two().ilog2(),
        );
        let codes = Codes::new(rule, &layout, move_bits, levels, !has_large_shapes(rule));
        let shapes = rule.moves().chunk_by(|a, b| a.fills == b.fills).enumerate();
        let moves =
            shapes.flat_map(|(species, moves)| moves.iter().map(move |each| (species, each)));
        let moves = moves.enumerate().map(|(index, (species, each))| BoardMove {
            definition: each.clone(),
            footprint: Footprint::new(&each.fills, &layout),
            species,
            class: codes.class(codes.blank(index)),
            anchors: Vec::new(),
        });
        Self {
            grid: *grid,
            moves: moves.collect(),
            move_bits,
            has_large_shapes: has_large_shapes(rule),
            rule: codes,
            codes: Vec::new(),
            has_codes: has_codes(rule),
            planes: vec![
                Vec::new();
                1 + if with_species {
                    rule.species().len()
                } else {
                    0
                }
            ],
            interior: Vec::new(),
            layout,
        }
    }

    fn mark_anchors(&mut self, control: &Control) -> Result<()> {
        let Self {
            grid,
            layout,
            moves,
            interior,
            ..
        } = self;
        let words = bits::words_for(layout.bits());
        for BoardMove {
            definition,
            anchors,
            ..
        } in &mut *moves
        {
            let region = grid.anchors(&definition.fills).within(&grid.region());
            memory::grow(anchors, words, control)?;
            layout.mark(anchors, &region);
            for site in region
                .coordinates()
                .take_while(|_| definition.parity.is_some())
            {
                control.check()?;
                bits::set(
                    anchors,
                    layout.position(site),
                    definition.fits_parity(site[1], site[2]),
                );
            }
        }
        // Far enough in, all that a move changes is inside, and no copy of it can be seen.
        let [low, high] = bounds(moves.iter().flat_map(|each| each.definition.sites()));
        let [first, last] = bounds(
            moves
                .iter()
                .flat_map(|each| each.definition.fills.iter().copied()),
        );
        let inward = |margin: Offset| {
            std::array::from_fn(|axis| {
                if grid.is_ring(axis) {
                    -i64::from(margin[axis])
                } else {
                    0
                }
            })
        };
        let region = grid
            .region()
            .widened(inward(minus(high, first)), inward(minus(last, low)));
        memory::grow(interior, words, control)?;
        layout.mark(interior, &region);
        Ok(())
    }

    /// Returns to the initial state.
    pub fn start(
        &mut self,
        initial: &Initial,
        mut generator: Generator,
        control: &Control,
    ) -> Result<()> {
        if self.interior.is_empty() {
            self.mark_anchors(control)?;
        }
        for plane in &mut self.planes {
            plane.clear();
            // Many words of anchors are tested at once, so reads may pass the end.
            memory::grow(
                plane,
                bits::words_for(self.layout.bits()) + LISTED_WORDS + 2,
                control,
            )?;
        }
        if *initial != Initial::EMPTY {
            let (source, mut word) = (Layout::new(self.grid.region(), 1), Vec::new());
            memory::grow(&mut word, bits::words_for(source.bits()) + 1, control)?;
            for site in 0..source.bits() {
                control.check()?;
                bits::set(&mut word, site, initial.is_occupied(site, &mut generator));
            }
            self.layout
                .copy(&mut self.planes[0], (&source, &word), self.grid.periods());
        }
        self.layout.write_outside(&mut self.planes[0], &self.grid);
        if self.has_codes {
            self.start_codes(control)
        } else {
            Ok(())
        }
    }

    fn start_codes(&mut self, control: &Control) -> Result<()> {
        let (placements, houses) = (self.placements(), &self.planes[0]);
        memory::grow(&mut self.codes, placements + RUN, control)?;
        self.codes.fill(self.rule.dead);
        let is_empty = houses.iter().all(|&word| word == 0);
        for (index, each) in self.moves.iter().enumerate() {
            let (blank, seen) = (
                self.rule.blank(index),
                Vec::from_iter(
                    each.definition
                        .rate
                        .sites()
                        .iter()
                        .map(|&site| self.layout.distance(site)),
                ),
            );
            let (anchors, step) = (
                self.grid
                    .anchors(&each.definition.fills)
                    .within(&self.grid.region()),
                1 << self.move_bits,
            );
            for row in anchors.rows() {
                control.check()?;
                let (first, count) = (self.layout.position(row), anchors.extent()[2] as usize);
                let codes = &mut self.codes[first * step..][..count * step];
                if is_empty && step == 1 {
                    codes.fill(blank);
                    continue;
                }
                for (anchor, codes) in (first..)
                    .zip(codes.chunks_exact_mut(step))
                    .filter(|entry| bits::get(&each.anchors, entry.0))
                {
                    codes[index] = blank;
                    if !is_empty {
                        let sees = |(bit, &distance)| {
                            u32::from(bits::get(houses, anchor.wrapping_add_signed(distance)))
                                << bit
                        };
                        let dead = if each.footprint.is_free(houses, anchor) {
                            0
                        } else {
                            self.rule.dead
                        };
                        codes[index] |= seen.iter().enumerate().map(sees).sum::<u32>() | dead;
                    }
                }
            }
        }
        Ok(())
    }
}
