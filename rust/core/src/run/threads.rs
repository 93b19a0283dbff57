//! Threads take pieces from a shared counter. They end with the call: a pool would not survive
//! a fork.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::simulation::NewWorker;
use super::{Plan, Tallies};
use crate::{Control, Error, Result};

pub(super) fn run(
    new_worker: &NewWorker,
    plan: &Plan,
    pieces: Range<u64>,
    threads: usize,
    budget: Duration,
    control: &Control,
) -> Result<(u64, Tallies)> {
    let (next, started) = (AtomicU64::new(pieces.start), Instant::now());
    let work = || {
        let (mut worker, mut tallies) = (new_worker(), Tallies::default());
        // A piece once taken is always finished, so the finished ones leave no hole.
        while let Ok(index) =
            next.fetch_update(Relaxed, Relaxed, |i| (i < pieces.end).then_some(i + 1))
        {
            worker
                .tally(plan.piece(index), &mut tallies, control)
                .inspect_err(|_| control.cancel())?;
            if started.elapsed() >= budget {
                break;
            }
        }
        worker.finish(&mut tallies);
        Ok(tallies)
    };
    let results: Vec<Result<Tallies>> = std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let others: Vec<_> = (1..pieces.end.saturating_sub(pieces.start).min(threads as u64))
            .map_while(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok())
            .collect();
        let joined = others.into_iter().map(|other| {
            other
                .join()
                .unwrap_or_else(|p| std::panic::resume_unwind(p))
        });
        std::iter::once(work()).chain(joined).collect()
    });
    // One thread's failure cancels the others; report the cause.
    let errors = results.iter().filter_map(|result| result.as_ref().err());
    if let Some(error) = errors.min_by_key(|&error| *error == Error::Cancelled) {
        return Err(error.clone());
    }
    let mut total = Tallies::default();
    results
        .iter()
        .flatten()
        .for_each(|tallies| total.absorb(tallies, plan.length()));
    Ok((next.into_inner(), total))
}
