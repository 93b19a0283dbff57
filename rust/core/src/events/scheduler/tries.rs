//! The inner loops, which try entries of the lists.

use super::{List, Scheduler};
use crate::events::Process;
use crate::events::clock::Clock;
use crate::events::levels::Reach;
use crate::random::Generator;
use crate::{Result, memory};

/// So many tries are drawn ahead, so that their memory can be fetched at once.
const BATCH: usize = 32;
/// The tries between two looks at whether to stop.
pub const ROUND: usize = 1 << 10;

impl List {
    /// Takes a random entry out.
    #[inline(always)]
    fn take(
        &mut self,
        may_draw_ahead: bool,
        process: &impl Process,
        generator: &mut Generator,
    ) -> u32 {
        if self.drawn == 0 {
            if !may_draw_ahead || self.entries.len() < 1 << 15 {
                return self
                    .entries
                    .swap_remove(generator.below(self.entries.len() as u64) as usize);
            }
            self.draw_ahead(process, generator);
        }
        self.drawn -= 1;
        self.entries.pop().unwrap_or(0)
    }

    #[inline(never)]
    fn draw_ahead(&mut self, process: &impl Process, generator: &mut Generator) {
        let entries = &mut self.entries[..];
        let first = entries.len() - BATCH;
        for last in (first..entries.len()).rev() {
            entries.swap(last, generator.below(last as u64 + 1) as usize);
        }
        for stage in 0..2 {
            entries[first..]
                .iter()
                .for_each(|&placement| process.prefetch(placement, stage));
        }
        self.drawn = BATCH;
    }
}

impl Scheduler {
    /// As [`Self::try_round`], with less to keep track of.
    pub(super) fn try_one_list<P: Process>(
        &mut self,
        process: &mut P,
        shared: &mut Generator,
        clock: &mut Clock<P>,
    ) -> Result<Option<usize>> {
        let (list, reaches, mut generator) =
            (&mut self.lists[0], &self.levels.reaches[..], shared.clone());
        let (entries, mut indices, mut failures) = (&mut list.entries[..], [0; BATCH], 0);
        let (mut count, is_out_of_cache) = (entries.len(), process.placements() > 1 << 17);
        for _ in 0..ROUND / BATCH {
            // A batch is drawn from the list as it stands, so that its memory can be fetched at
            // once. A try beyond the shortened list does nothing, but takes its time.
            let (span, batch) = (count, &mut indices[..count.div_ceil(16).min(BATCH)]);
            batch.fill_with(|| generator.below(span as u64) as usize);
            if is_out_of_cache {
                batch
                    .iter()
                    .for_each(|&index| memory::prefetch(entries, index));
                for stage in 0..2 {
                    batch
                        .iter()
                        .for_each(|&index| process.prefetch(entries[index], stage));
                }
            }
            for &index in &*batch {
                clock.wait(list.weight * span as f64);
                if index >= count {
                    continue;
                }
                let placement = entries[index];
                let cut = reaches[process.class(placement)].cut;
                let passes = if self.levels.is_exact {
                    cut != 0
                } else {
                    generator.word() < cut
                };
                let is_done = passes | (cut == 0);
                entries[index] =
                    std::hint::select_unpredictable(is_done, entries[count - 1], placement);
                (count, failures) = (
                    count - usize::from(is_done),
                    failures + usize::from(cut == 0),
                );
                if passes {
                    clock.build(process, placement)?;
                }
            }
            if failures >= list.patience {
                break;
            }
        }
        list.entries.truncate(count);
        list.patience = list.patience.saturating_sub(failures);
        *shared = generator;
        Ok((list.patience == 0).then_some(0))
    }

    /// Makes some tries. Returns the level whose list is due for a purge, if any.
    pub(super) fn try_round<P: Process>(
        &mut self,
        process: &mut P,
        shared: &mut Generator,
        clock: &mut Clock<P>,
    ) -> Result<Option<usize>> {
        let (lists, reaches, listed) = (
            &mut self.lists[..],
            &self.levels.reaches[..],
            &mut self.listed[..],
        );
        let (mut generator, hastens, mut due) = (shared.clone(), process.hastens(), None);
        // An entry that is added must have the same chance as the others to come next.
        let may_draw_ahead = !hastens && self.levels.is_exact;
        for _ in 0..ROUND {
            let (level, total) = pick_level(lists, &mut generator);
            let (list, bit) = (&mut lists[level], 1 << level);
            if list.entries.is_empty() {
                break;
            }
            clock.wait(total);
            let placement = list.take(may_draw_ahead, process, &mut generator);
            let reach = &reaches[process.class(placement)];
            if reach.passes(bit, &mut generator) {
                clock.build(process, placement)?;
                if hastens {
                    add_hastened(process, placement, reaches, listed, lists)?;
                }
            } else if reach.levels & bit != 0 {
                list.entries.push(placement);
            } else {
                if hastens {
                    listed[placement as usize] &= !bit;
                }
                list.patience = list.patience.saturating_sub(1);
                if list.patience == 0 {
                    due = Some(level);
                    break;
                }
            }
        }
        *shared = generator;
        Ok(due)
    }
}

/// A level in proportion to its tries, and their total rate. If that is zero, the last level.
#[inline(always)]
fn pick_level(lists: &[List], generator: &mut Generator) -> (usize, f64) {
    let rate = |list: &List| list.weight * list.entries.len() as i64 as f64;
    match lists {
        [only] => (0, rate(only)),
        [first, last] => {
            let total = rate(first) + rate(last);
            (
                usize::from(rate(first) <= generator.uniform() * total),
                total,
            )
        }
        _ => {
            let total = lists.iter().fold(0.0, |sum, list| sum + rate(list));
            let (draw, mut sum, mut level) = (generator.uniform() * total, 0.0, 0);
            for list in &lists[..lists.len() - 1] {
                sum += rate(list);
                level += usize::from(sum <= draw);
            }
            (level, total)
        }
    }
}

#[inline(always)]
fn add_hastened(
    process: &impl Process,
    built: u32,
    reaches: &[Reach],
    listed: &mut [u16],
    lists: &mut [List],
) -> Result<()> {
    let mut outcome = Ok(());
    process.for_each_hastened(
        built,
        #[inline(always)]
        |other| {
            let mut missing = reaches[process.class(other)].levels & !listed[other as usize];
            listed[other as usize] |= missing;
            while missing != 0 {
                if let Err(error) =
                    memory::push(&mut lists[missing.trailing_zeros() as usize].entries, other)
                {
                    outcome = Err(error);
                }
                missing &= missing - 1;
            }
        },
    );
    outcome
}
