//! Moves of several sites, event by event, with the whole sample in memory.
//!
//! It serves where clocks cannot: on short chains, for fronts that run far, and for rates so unlike
//! that floats could not order their times. No choice here reads the time.

use std::ops::Range;
use std::sync::Arc;

use super::{Board, Placements, RateTree};
use crate::bit_rows::BitRows;
use crate::chain::events::{BEFORE_START, EventSink};
use crate::chain::fill_times::{FillTimes, StartingHouses};
use crate::chain::{ChainSystem, Sampler};
use crate::random::{Key, Purpose};
use crate::rules::{Rate, rate_range};
use crate::run::{SpeciesCounts, Times};
use crate::{Control, Result};

/// Rates are scaled to this, which leaves none below 1e-151.
const FASTEST: f64 = 1e150;
/// No draw of 53 bits can pick this beside a finite rate.
const INFINITESIMAL: f64 = 1e-250;
/// The time of a "+0" move and all that follows: only infinity is later.
const DEFERRED: f64 = f64::MAX;

#[derive(Clone, Debug)]
pub struct WholeSampler {
    system: Arc<ChainSystem>,
    placements: Arc<Placements>,
    key: Key,
    starting: StartingHouses,
    times: Times,
    rates: Vec<f64>,
    fastest: f64,
    board: Board,
    tree: RateTree,
    held: FillTimes,
}

impl WholeSampler {
    pub fn new(system: &Arc<ChainSystem>, times: &Times, key: Key) -> Result<Self> {
        let (placements, key) = (system.placements()?, key.for_sampler("whole chain"));
        let fastest = rate_range(&placements.rates).1;
        let scaled = |rate: &Rate| match rate {
            Rate::Infinitesimal => INFINITESIMAL,
            Rate::Finite(_) => rate.to_f64() / fastest * FASTEST,
        };
        let (board, tree, held) = Default::default();
        Ok(Self {
            starting: StartingHouses::new(system, key.for_sampler("start")),
            system: system.clone(),
            times: times.clone(),
            rates: placements.rates.iter().map(scaled).collect(),
            placements,
            key,
            fastest,
            board,
            tree,
            held,
        })
    }

    /// The states, the tree and the fill times.
    pub fn bytes_per_site(&self) -> f64 {
        (20 * self.placements.kinds.len() + 9) as f64
    }

    fn run(
        &mut self,
        sample: u64,
        mut events: Option<&mut Vec<(f64, u64)>>,
        control: &Control,
    ) -> Result<()> {
        let (placements, length) = (&*self.placements, self.system.length as usize);
        let (board, tree, held) = (&mut self.board, &mut self.tree, &mut self.held);
        let mut record = |held: &mut FillTimes, site: usize, time: f64, kind: usize| {
            (held.times[site], held.kinds[site]) = (time, kind as u8);
            if let Some(events) = &mut events {
                let shown = if time < DEFERRED { time } else { f64::INFINITY };
                events.place(site as u64, 1, shown);
            }
        };
        board.clear(placements, length, self.system.boundary, control)?;
        held.begin(length, control)?;
        for site in 0..length {
            control.check()?;
            held.times[site] = f64::INFINITY;
            if self.starting.has_house(sample, site as u64) {
                board.add_house(placements, site as isize);
                record(held, site, BEFORE_START, 0);
            }
        }
        let (rates, kinds) = (&self.rates, placements.kinds.len());
        let rate = |placement| rates[board.class(placements, placement)];
        tree.reset(length * kinds, rate, control)?;
        let mut generator = self.key.generator(Purpose::WholeSample, [sample, 0, 0]);
        let mut time = 0.0;
        while tree.total() > 0.0 {
            control.check()?;
            // With only "+0" moves left, the quotient overflows to infinity.
            time += generator.exponential() * (FASTEST / tree.total()) / self.fastest;
            time = time.min(DEFERRED);
            let placement = tree.pick(generator.uniform());
            for offset in &placements.kinds[placement % kinds].fills {
                let site = (placement / kinds + offset) % length;
                record(held, site, time, placement % kinds);
            }
            board.place(placements, placement, |other, _, [_, class]| {
                tree.set(other, rates[class]);
            });
        }
        held.finish(sample, 0..length as u64);
        Ok(())
    }

    fn hold(&mut self, sample: u64, sites: &Range<u64>, control: &Control) -> Result<()> {
        if self.held.holds(sample, sites) {
            return Ok(());
        }
        self.run(sample, None, control)
    }
}

impl Sampler for WholeSampler {
    fn fill(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()> {
        self.hold(sample, &sites, control)?;
        self.held
            .paint(sites, self.times.values(), snapshots, control)
    }

    fn count_species(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        counts: &mut SpeciesCounts,
        control: &Control,
    ) -> Result<()> {
        self.hold(sample, &sites, control)?;
        self.held.count_species(sites, self.times.values(), counts);
        Ok(())
    }

    fn events(
        &mut self,
        sample: u64,
        events: &mut Vec<(f64, u64)>,
        control: &Control,
    ) -> Result<()> {
        self.run(sample, Some(events), control)
    }
}
