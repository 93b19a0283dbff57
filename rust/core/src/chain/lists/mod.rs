//! Any rule at all, with the whole lattice in memory.
//!
//! Sampling starts with *sweeps*: try a random unfinished site at the fastest rate, accept in
//! proportion to its own, and forget it once it is built or dead. That updates no neighbours and
//! has no unpredictable branch. When too few tries succeed it changes to rejection-free lists.
//! The process has no memory, so the change may come at any step.

mod padded_chain;
mod rate_lists;
mod table;

use std::ops::Range;
use std::sync::Arc;

use self::padded_chain::PaddedChain;
use self::rate_lists::{RateLists, SPARE_ENTRIES};
use self::table::Table;
use super::events::{BEFORE_START, Canvas, EventSink};
use super::{ChainSystem, Sampler};
use crate::bit_rows::BitRows;
use crate::random::{Generator, Key, Purpose};
use crate::rules::WindowRule;
use crate::run::{Initial, Times};
use crate::{Control, Result, memory};

/// Sites are numbered in 32 bits.
pub const MAX_SITES: u64 = u32::MAX as u64;
/// A bound on the lattice, the places and the lists with their slack.
pub const BYTES_PER_SITE: f64 = 13.0;
/// An event from the lists costs about as much as this many tries of a sweep.
const TRIES_PER_EVENT: usize = 8;
const MAX_ROUND: usize = 1 << 12;
const MAX_BATCH: usize = 64;

/// Samples whole lattices only.
#[derive(Clone, Debug)]
pub struct ListSampler {
    process: Process,
    /// `None` if no clock runs.
    canvas: Option<Canvas>,
}

impl ListSampler {
    /// `rule` must be the system's. Finite times need it `timed`.
    pub fn new(
        system: &Arc<ChainSystem>,
        rule: &WindowRule,
        times: &Times,
        timed: bool,
        key: Key,
    ) -> Self {
        let process = Process {
            system: system.clone(),
            table: Arc::new(Table::new(rule)),
            key,
            lattice: PaddedChain::default(),
            unfinished: Vec::new(),
            lists: RateLists::default(),
        };
        Self {
            process,
            canvas: timed.then(|| Canvas::new(times)),
        }
    }
}

impl Sampler for ListSampler {
    fn fill(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()> {
        debug_assert_eq!(sites, 0..self.process.system.length);
        if let Some(canvas) = &mut self.canvas {
            canvas.begin(sites.clone(), control)?;
            self.process.run::<true>(sample, canvas, control)?;
            canvas.finish(control)?;
            canvas.copy_out(sites, snapshots, 0);
        } else {
            self.process
                .run::<false>(sample, &mut Vec::new(), control)?;
            self.process.lattice.copy_out(&mut snapshots[0]);
        }
        Ok(())
    }

    fn events(
        &mut self,
        sample: u64,
        events: &mut Vec<(f64, u64)>,
        control: &Control,
    ) -> Result<()> {
        self.process.run::<true>(sample, events, control)
    }
}

#[derive(Clone, Debug)]
struct Process {
    system: Arc<ChainSystem>,
    table: Arc<Table>,
    key: Key,
    lattice: PaddedChain,
    unfinished: Vec<u32>,
    lists: RateLists,
}

impl Process {
    /// Without `TIMED`, no clock runs and the sink gets nothing.
    fn run<const TIMED: bool>(
        &mut self,
        sample: u64,
        sink: &mut impl EventSink,
        control: &Control,
    ) -> Result<()> {
        let mut generator = self.key.generator(Purpose::WholeSample, [sample, 0, 0]);
        self.lattice.start(&self.system, &mut generator, control)?;
        let length = self.lattice.length;
        self.unfinished.clear();
        memory::reserve(&mut self.unfinished, length)?;
        for start in (0..length).step_by(1 << 20) {
            control.check()?;
            let sites = start..length.min(start + (1 << 20));
            self.unfinished.extend(sites.start as u32..sites.end as u32);
            if TIMED && self.system.initial != Initial::EMPTY {
                let houses = sites.filter(|&site| self.lattice.around(site, 0) & 1 == 1);
                houses.for_each(|site| sink.place(site as u64, 1, BEFORE_START));
            }
        }
        let clock = self.sweep::<TIMED>(&mut generator, sink, control)?;
        self.fill_lists(control)?;
        self.drain_lists::<TIMED>(clock, generator, sink, control)
    }

    /// Returns the clock, which runs in units of the fastest rate.
    fn sweep<const TIMED: bool>(
        &mut self,
        shared: &mut Generator,
        sink: &mut impl EventSink,
        control: &Control,
    ) -> Result<f64> {
        let (table, lattice, sites) = (&*self.table, &mut self.lattice, &mut self.unfinished[..]);
        let (mut generator, mut clock, mut count) = (shared.clone(), 0.0, sites.len());
        let mut indices = [0; MAX_BATCH];
        while count > 0 {
            control.check()?;
            let (before, mut tries) = (count, 0);
            while count > 0 && tries < before.min(MAX_ROUND) {
                // A batch is drawn from the list as it stands, so that its memory can be fetched
                // at once. A try beyond the shortened list does nothing, but takes its time.
                let (span, batch) = (count, &mut indices[..(count / 16).clamp(1, MAX_BATCH)]);
                for index in &mut *batch {
                    *index = generator.below(span as u64) as usize;
                    memory::prefetch(sites, *index);
                }
                batch
                    .iter()
                    .for_each(|&index| lattice.prefetch(sites[index] as usize));
                for &index in &*batch {
                    if TIMED {
                        clock += generator.exponential() / span as f64;
                    }
                    if index >= count {
                        continue;
                    }
                    let site = sites[index] as usize;
                    let kind = table.kind(lattice.around(site, table.left));
                    let built = generator.word() < kind.sweep_cut;
                    lattice.build_if(site, built);
                    if TIMED && built {
                        sink.place(site as u64, 1, clock / table.fastest);
                    }
                    let finished = built | kind.dead;
                    sites[index] =
                        std::hint::select_unpredictable(finished, sites[count - 1], site as u32);
                    count -= usize::from(finished);
                }
                tries += batch.len();
            }
            if (before - count) * TRIES_PER_EVENT < tries {
                break;
            }
        }
        self.unfinished.truncate(count);
        *shared = generator;
        Ok(clock)
    }

    fn fill_lists(&mut self, control: &Control) -> Result<()> {
        let table = &*self.table;
        self.lists
            .reset(table.list_rates.len() + 1, self.lattice.length, control)?;
        let mut lists = Vec::new();
        for mut sites in self.unfinished.chunks(MAX_ROUND) {
            control.check()?;
            let window = |&site: &u32| self.lattice.around(site as usize, table.left);
            lists.clear();
            lists.extend(sites.iter().map(|site| table.kind(window(site)).list));
            // If the sweeps gave up early, nearly all sites go to one list.
            for alike in lists.chunk_by(u32::eq) {
                self.lists.insert_all(alike[0], &sites[..alike.len()])?;
                sites = &sites[alike.len()..];
            }
        }
        self.unfinished.clear();
        self.unfinished.shrink_to(SPARE_ENTRIES / 4);
        Ok(())
    }

    fn drain_lists<const TIMED: bool>(
        &mut self,
        mut clock: f64,
        mut generator: Generator,
        sink: &mut impl EventSink,
        control: &Control,
    ) -> Result<()> {
        let (table, lattice, lists) = (&*self.table, &mut self.lattice, &mut self.lists);
        let span = table.left + table.right;
        let mut draw = generator.word();
        while let Some((list, place, total)) =
            lists.pick(&table.list_rates, &mut draw, &mut generator)
        {
            control.check()?;
            if TIMED {
                clock += generator.exponential() / total;
            }
            let site = lists.site(list, place);
            // Shifted down by `step`, these are the window of the site `step - right` away.
            let before = lattice.around(site, span);
            let cut = table.kind(before >> table.right).list_cut;
            if cut != u64::MAX && generator.word() > cut {
                continue;
            }
            lists.remove_at(list, place);
            lattice.build_if(site, true);
            if TIMED {
                sink.place(site as u64, 1, clock / table.fastest);
            }
            let after = before | 1 << span;
            let mut changes = table.changes(before) & !(1 << table.right);
            while changes != 0 {
                let step = changes.trailing_zeros() as usize;
                changes &= changes - 1;
                let (old, new) = (
                    table.kind(before >> step).list,
                    table.kind(after >> step).list,
                );
                let mut neighbour = (site + step).wrapping_sub(table.right);
                if neighbour >= lattice.length {
                    if !lattice.ring {
                        continue;
                    }
                    neighbour = neighbour.wrapping_add(lattice.length) % lattice.length;
                }
                lists.remove(old, neighbour);
                lists.insert(new, neighbour)?;
            }
        }
        Ok(())
    }
}
