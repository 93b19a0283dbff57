//! Any rule at all, by events, with the whole grid in memory.

mod footprint;
mod process;
mod surroundings;

use std::ops::Range;

use self::process::Board;
use super::region::{Layout, Region};
use super::sampler::{Sampler, Snapshot, Visit};
use super::{Grid, GridSystem};
use crate::bit_rows::BitRows;
use crate::events::{Levels, Scheduler};
use crate::run::{Initial, Request, Times};
use crate::{Control, Result, bits, memory, require};

#[derive(Clone, Debug)]
pub struct BoardSampler {
    grid: Grid,
    initial: Initial,
    times: Times,
    bytes: f64,
    board: Board,
    scheduler: Scheduler,
    snapshots: BitRows,
}

impl BoardSampler {
    /// Whether the placements of a system can be numbered in 32 bits.
    pub fn can_hold(system: &GridSystem) -> bool {
        Board::numbers_needed(&system.grid, &system.rule) <= f64::from(u32::MAX)
    }

    pub fn new(system: &GridSystem, request: &Request) -> Result<Self> {
        let GridSystem {
            grid,
            rule,
            initial,
            ..
        } = system;
        let (numbers, levels) = (
            Board::numbers_needed(grid, rule),
            Levels::new(&rule.rates())?,
        );
        let bytes = numbers * (Board::bytes_per_number(rule) + levels.bytes_per_placement());
        require!(
            Self::can_hold(system),
            "this rule needs the whole grid in memory, here {:.1e} GB, and takes at most about {:.1e} sites; got {}. \
             Use more samples instead",
            bytes / 1e9,
            f64::from(u32::MAX) / numbers * grid.sites() as f64,
            grid.sites()
        );
        Ok(Self {
            grid: *grid,
            initial: initial.clone(),
            times: request.times.clone(),
            bytes,
            board: Board::new(grid, rule, &levels, request.species),
            scheduler: Scheduler::new(levels, request.key.for_sampler("grid board")),
            snapshots: BitRows::default(),
        })
    }

    fn start(&mut self, sample: u64, control: &Control) -> Result<()> {
        self.board.start(
            &self.initial,
            self.scheduler.start_generator(sample),
            control,
        )
    }
}

impl Sampler for BoardSampler {
    fn group(&self) -> u64 {
        1
    }

    fn largest_region(&self) -> Option<[i64; 3]> {
        None
    }

    fn species_of_rows(&self) -> Vec<usize> {
        (0..self.board.planes.len() - 1).collect()
    }

    fn bytes_needed(&self, _: [i64; 3]) -> f64 {
        self.bytes
    }

    fn paint(
        &mut self,
        samples: Range<u64>,
        regions: &[Region],
        control: &Control,
        visit: Visit<'_>,
    ) -> Result<()> {
        let sample = samples.start;
        self.start(sample, control)?;
        let (periods, snapshots) = (self.grid.periods(), &mut self.snapshots);
        self.scheduler.visit_times(
            &mut self.board,
            sample,
            &self.times,
            control,
            &mut |time, board| {
                for (index, region) in regions.iter().enumerate() {
                    control.check()?;
                    let layout = Layout::new(region.clone(), 1);
                    snapshots.reshape(board.planes.len(), layout.bits(), control)?;
                    for plane in 0..board.planes.len() {
                        layout.copy(
                            &mut snapshots[plane],
                            (&board.layout, &board.planes[plane]),
                            periods,
                        );
                    }
                    visit(Snapshot {
                        sample,
                        region: index,
                        time,
                        rows: snapshots,
                        first_row: 0,
                    })?;
                }
                Ok(())
            },
        )
    }

    fn history(&mut self, sample: u64, control: &Control) -> Result<Vec<(f64, u64)>> {
        let mut events = Vec::new();
        memory::reserve(&mut events, self.grid.sites() as usize)?;
        self.start(sample, control)?;
        for (site, coordinates) in (0..).zip(self.grid.region().coordinates()) {
            control.check()?;
            if bits::get(
                &self.board.planes[0],
                self.board.layout.position(coordinates),
            ) {
                events.push((0.0, site));
            }
        }
        self.scheduler.visit_events(
            &mut self.board,
            sample,
            control,
            &mut |board, time, placement| {
                events.extend(board.fills(placement).map(|site| (time, site)));
            },
        )?;
        Ok(events)
    }
}
