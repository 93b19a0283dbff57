//! Finds the next event from one shrinking list for each level of rate.
//!
//! A list holds every placement that reaches its level, and others that once did. A try takes a
//! random one out, and makes the move if it still reaches the level. So a new house touches no list
//! unless it raises a rate. When failed tries have cost as much as a purge of the list would, the
//! list is purged. The process has no memory, so that may come at any step.

mod tries;

use self::tries::ROUND;
use super::clock::{Alarm, Clock};
use super::{Levels, Process};
use crate::random::{Generator, Key, Purpose};
use crate::run::Times;
use crate::{Control, Result, memory};

/// A failed try costs about as much as checking this many entries, or as listing this many in bulk.
const CHECKS_PER_TRY: usize = 5;
const LISTINGS_PER_TRY: usize = 12;
const LEAST_PATIENCE: usize = 16;
#[derive(Clone, Debug, Default)]
struct List {
    weight: f64,
    entries: Vec<u32>,
    /// So many of the last entries have been drawn ahead.
    drawn: usize,
    /// The failed tries that may pass before a purge.
    patience: usize,
}

/// Keeps its buffers from one sample to the next.
#[derive(Clone, Debug)]
pub struct Scheduler {
    levels: Levels,
    key: Key,
    lists: Vec<List>,
    /// If rates can rise: the levels whose lists hold each placement.
    listed: Vec<u16>,
}

impl Scheduler {
    /// The levels must be those of the classes that the processes will give.
    pub fn new(levels: Levels, key: Key) -> Self {
        let lists = levels
            .weights
            .iter()
            .map(|&weight| List {
                weight,
                ..List::default()
            })
            .collect();
        Self {
            levels,
            key,
            lists,
            listed: Vec::new(),
        }
    }

    /// The generator from which a sample's random start is drawn.
    pub fn start_generator(&self, sample: u64) -> Generator {
        self.key.generator(Purpose::Seeding, [sample, 0, 0])
    }

    /// Runs a sample on from its start, and shows it to `visit` with the index of each time.
    pub fn visit_times<P: Process>(
        &mut self,
        process: &mut P,
        sample: u64,
        times: &Times,
        control: &Control,
        visit: &mut dyn FnMut(usize, &P) -> Result<()>,
    ) -> Result<()> {
        let mut shown = 0;
        let mut alarm = |process: &P, time: f64, _| {
            let passed = times.first_showing(time);
            (shown..passed).try_for_each(|index| visit(index, process))?;
            shown = passed;
            Ok(times.values().get(shown).copied())
        };
        self.run(
            process,
            sample,
            (!times.only_jammed()).then_some(&mut alarm),
            control,
        )?;
        (shown..times.count()).try_for_each(|index| visit(index, process))
    }

    /// Runs a sample on from its start, and shows `visit` each move with its time.
    pub fn visit_events<P: Process>(
        &mut self,
        process: &mut P,
        sample: u64,
        control: &Control,
        visit: &mut dyn FnMut(&P, f64, u32),
    ) -> Result<()> {
        let mut alarm = |process: &P, time, placement| {
            visit(process, time, placement);
            Ok(Some(0.0))
        };
        self.run(process, sample, Some(&mut alarm), control)
    }

    fn run<P: Process>(
        &mut self,
        process: &mut P,
        sample: u64,
        alarm: Option<Alarm<'_, P>>,
        control: &Control,
    ) -> Result<()> {
        let [mut generator, for_clock] =
            [0, 1].map(|part| self.key.generator(Purpose::WholeSample, [sample, part, 0]));
        let clock = &mut Clock::new(for_clock, self.levels.fastest, alarm);
        let listing_cost = process
            .listing_cost()
            .filter(|_| self.levels.weights == [1.0]);
        if let Some(cost) = listing_cost {
            self.throw_darts(process, cost, &mut generator, clock, control)?;
        }
        self.listed.clear();
        memory::grow(
            &mut self.listed,
            if process.hastens() {
                process.placements()
            } else {
                0
            },
            control,
        )?;
        for level in 0..self.lists.len() {
            self.lists[level].relist(process, listing_cost, control)?;
            // Entries that do not belong do no harm, unless a rate can rise.
            if process.hastens() {
                self.purge(level, process, control)?;
            }
        }
        while !clock.has_stopped() && self.lists.iter().any(|list| !list.entries.is_empty()) {
            control.check()?;
            let due = match self.lists.len() == 1 && !process.hastens() {
                true => self.try_one_list(process, &mut generator, clock)?,
                false => self.try_round(process, &mut generator, clock)?,
            };
            let Some(level) = due else { continue };
            match listing_cost {
                Some(cost) if 2 * cost < self.lists[level].entries.len() => {
                    self.lists[level].relist(process, listing_cost, control)?
                }
                _ => self.purge(level, process, control)?,
            }
        }
        Ok(())
    }

    /// Tries placements with no list at all, until the failures have cost as much as making one.
    fn throw_darts<P: Process>(
        &self,
        process: &mut P,
        cost: usize,
        generator: &mut Generator,
        clock: &mut Clock<P>,
        control: &Control,
    ) -> Result<()> {
        let placements = process.placements();
        let (round, mut failures) = ((placements / 256 + 1).min(ROUND), 0);
        loop {
            control.check()?;
            let mut built = 0;
            for _ in 0..round {
                clock.wait(placements as f64);
                let placement = generator.below(placements as u64) as u32;
                if process.is_placement(placement)
                    && self.levels.reaches[process.class(placement)].passes(1, generator)
                {
                    clock.build(process, placement)?;
                    built += 1;
                }
            }
            failures += round - built;
            if failures >= cost + placements / LISTINGS_PER_TRY * built / round {
                return Ok(());
            }
        }
    }

    /// Drops the entries that no longer reach the level of their list.
    fn purge(&mut self, level: usize, process: &impl Process, control: &Control) -> Result<()> {
        let (list, bit) = (&mut self.lists[level], 1 << level);
        let (all, reaches, listed, mut kept) = (
            &mut list.entries[..],
            &self.levels.reaches[..],
            &mut self.listed[..],
            0,
        );
        for start in (0..all.len()).step_by(1 << 16) {
            control.check()?;
            for index in start..all.len().min(start + (1 << 16)) {
                let placement = all[index];
                let stays = reaches[process.class(placement)].levels & bit;
                if let Some(levels) = listed.get_mut(placement as usize) {
                    *levels = *levels & !bit | stays;
                }
                all[kept] = placement;
                kept += usize::from(stays != 0);
            }
        }
        list.entries.truncate(kept);
        (list.drawn, list.patience) = (0, LEAST_PATIENCE + kept / CHECKS_PER_TRY);
        Ok(())
    }
}

impl List {
    /// Starts again from the candidates.
    fn relist(
        &mut self,
        process: &impl Process,
        listing_cost: Option<usize>,
        control: &Control,
    ) -> Result<()> {
        self.entries.clear();
        process.list_candidates(&mut self.entries, control)?;
        let count = self.entries.len();
        let cost = listing_cost.map_or(count / CHECKS_PER_TRY, |cost| {
            cost + count / LISTINGS_PER_TRY
        });
        (self.drawn, self.patience) = (0, LEAST_PATIENCE + cost);
        Ok(())
    }
}
