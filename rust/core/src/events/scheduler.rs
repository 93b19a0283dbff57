//! Three ways to find the next event, each taken while it is the cheapest. The process has no
//! memory, so the change may come at any step.
//!
//! 1. *Darts* try any placement at the fastest rate. They need no list, which pays while each
//!    success kills many placements.
//! 2. *Sweeps* try the placements that are left, and forget those that are dead.
//! 3. *Lists* hold them by rate. A placement is moved at once only if its rate rises. If it falls,
//!    the placement is tried too often, accepted in proportion, and moved then.

use super::rate_classes::NO_LIST;
use super::{Process, RateClasses, RateLists};
use crate::random::{Generator, Key, Purpose};
use crate::run::Times;
use crate::{Control, Result, memory};

/// A bound on the lists with their slack, and on the places in them.
pub const BYTES_PER_PLACEMENT: f64 = 17.0;
/// An event from the lists costs about as much as this many tries of a sweep.
const TRIES_PER_EVENT: usize = 5;
const MAX_ROUND: usize = 1 << 12;
const MAX_BATCH: usize = 64;

/// Keeps its buffers from one sample to the next.
#[derive(Clone, Debug)]
pub struct Scheduler {
    classes: RateClasses,
    key: Key,
    candidates: Vec<u32>,
    lists: RateLists,
    /// The list that holds each placement.
    listed_in: Vec<u16>,
}

/// Is told of a move before it is made. Returns the time from which it wants to be told again, or
/// `None` to end the sample.
type Alarm<'a, P> = &'a mut dyn FnMut(&P, f64, u32) -> Result<Option<f64>>;

/// It has a generator of its own, so that the events are the same whether it runs or not.
struct Clock<'a, P> {
    generator: Generator,
    /// In units of the fastest rate.
    now: f64,
    fastest: f64,
    due: Option<f64>,
    alarm: Option<Alarm<'a, P>>,
}

impl<P: Process> Clock<'_, P> {
    #[inline(always)]
    fn wait(&mut self, total_rate: f64) {
        if self.alarm.is_some() {
            self.now += self.generator.exponential() / total_rate;
        }
    }

    #[inline(always)]
    fn build(&mut self, process: &mut P, placement: u32) -> Result<()> {
        if let (Some(alarm), Some(due)) = (&mut self.alarm, self.due)
            && self.now / self.fastest >= due
        {
            self.due = alarm(process, self.now / self.fastest, placement)?;
        }
        process.build(placement);
        Ok(())
    }
}

impl Scheduler {
    /// The classes must be those that the processes will give.
    pub fn new(classes: RateClasses, key: Key) -> Self {
        Self {
            classes,
            key,
            candidates: Vec::new(),
            lists: RateLists::default(),
            listed_in: Vec::new(),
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
        let mut generator = self.key.generator(Purpose::WholeSample, [sample, 0, 0]);
        let clock = &mut Clock {
            generator: self.key.generator(Purpose::WholeSample, [sample, 1, 0]),
            now: 0.0,
            fastest: self.classes.fastest,
            due: Some(0.0),
            alarm,
        };
        self.throw_darts(process, &mut generator, clock, control)?;
        self.candidates.clear();
        process.list_candidates(&mut self.candidates, control)?;
        self.sweep(process, &mut generator, clock, control)?;
        if self.candidates.is_empty() || clock.due.is_none() {
            return Ok(());
        }
        self.fill_lists(process, control)?;
        self.drain_lists(process, generator, clock, control)
    }

    fn throw_darts<P: Process>(
        &self,
        process: &mut P,
        generator: &mut Generator,
        clock: &mut Clock<P>,
        control: &Control,
    ) -> Result<()> {
        let placements = process.placements();
        let round = (placements / 16 + 1).min(MAX_ROUND);
        let mut built = round;
        while built * process.footprint() > 3 * round {
            control.check()?;
            built = 0;
            for _ in 0..round {
                clock.wait(placements as f64);
                let placement = generator.below(placements as u64) as u32;
                if process.is_placement(placement)
                    && generator.word() < self.classes.kinds[process.class(placement)].sweep_cut
                {
                    clock.build(process, placement)?;
                    built += 1;
                }
            }
        }
        Ok(())
    }

    fn sweep<P: Process>(
        &mut self,
        process: &mut P,
        shared: &mut Generator,
        clock: &mut Clock<P>,
        control: &Control,
    ) -> Result<()> {
        let (kinds, left) = (&self.classes.kinds[..], &mut self.candidates[..]);
        let (mut generator, mut count, mut indices) = (shared.clone(), left.len(), [0; MAX_BATCH]);
        let is_out_of_cache = process.placements() > 1 << 17;
        while count > 0 && clock.due.is_some() {
            control.check()?;
            let (before, mut tries) = (count, 0);
            while count > 0 && tries < before.min(MAX_ROUND) {
                // A batch is drawn from the list as it stands, so that its memory can be fetched
                // at once. A try beyond the shortened list does nothing, but takes its time.
                let (span, batch) = (count, &mut indices[..(count / 16).clamp(1, MAX_BATCH)]);
                batch.fill_with(|| generator.below(span as u64) as usize);
                if is_out_of_cache {
                    batch
                        .iter()
                        .for_each(|&index| memory::prefetch(left, index));
                    for stage in 0..2 {
                        batch
                            .iter()
                            .for_each(|&index| process.prefetch(left[index], stage));
                    }
                }
                for &index in &*batch {
                    clock.wait(span as f64);
                    if index >= count {
                        continue;
                    }
                    let placement = left[index];
                    let kind = &kinds[process.class(placement)];
                    let built = generator.word() < kind.sweep_cut;
                    let finished = built | kind.dead;
                    left[index] =
                        std::hint::select_unpredictable(finished, left[count - 1], placement);
                    count -= usize::from(finished);
                    if built {
                        clock.build(process, placement)?;
                    }
                }
                tries += batch.len();
            }
            if (before - count) * TRIES_PER_EVENT < tries {
                break;
            }
        }
        self.candidates.truncate(count);
        *shared = generator;
        Ok(())
    }

    fn fill_lists(&mut self, process: &impl Process, control: &Control) -> Result<()> {
        let placements = process.placements();
        self.lists
            .reset(self.classes.list_rates.len() + 1, placements, control)?;
        memory::grow(&mut self.listed_in, placements, control)?;
        self.listed_in.fill(NO_LIST as u16);
        for &placement in &self.candidates {
            control.check()?;
            let list = self.classes.kinds[process.class(placement)].list;
            self.listed_in[placement as usize] = list as u16;
            self.lists.insert(list, placement as usize)?;
        }
        self.candidates.clear();
        Ok(())
    }

    fn drain_lists<P: Process>(
        &mut self,
        process: &mut P,
        mut generator: Generator,
        clock: &mut Clock<P>,
        control: &Control,
    ) -> Result<()> {
        let Self {
            classes,
            lists,
            listed_in,
            candidates: hastened,
            ..
        } = self;
        let (kinds, rates, mut draw) = (
            &classes.kinds[..],
            &classes.list_rates[..],
            generator.word(),
        );
        while let Some((list, place, total)) = lists.pick(rates, &mut draw, &mut generator)
            && clock.due.is_some()
        {
            control.check()?;
            clock.wait(total);
            let placement = lists.site(list, place) as u32;
            let kind = &kinds[process.class(placement)];
            let is_slower = kind.list as usize != list;
            let passes = match rates.get(kind.list as usize) {
                Some(rate) if is_slower => generator.uniform() * rates[list] < *rate,
                _ => !is_slower,
            };
            let built = passes && (kind.list_cut == u64::MAX || generator.word() <= kind.list_cut);
            if built || is_slower {
                let new = if built { NO_LIST } else { kind.list };
                lists.remove_at(list, place);
                lists.insert(new, placement as usize)?;
                listed_in[placement as usize] = new as u16;
            }
            if built {
                clock.build(process, placement)?;
                process.list_hastened(placement, hastened);
                for other in hastened.drain(..) {
                    // Lists run from the fastest to the slowest.
                    let (old, new) = (
                        &mut listed_in[other as usize],
                        kinds[process.class(other)].list,
                    );
                    if new < u32::from(*old) {
                        lists.remove(u32::from(*old), other as usize);
                        lists.insert(new, other as usize)?;
                        *old = new as u16;
                    }
                }
            }
        }
        Ok(())
    }
}
