//! Where event-driven samplers put their events.

use std::ops::Range;

use super::{Frames, Times};
use crate::{Control, Result, bits, memory};

/// The time given to the houses of the initial state.
pub const BEFORE_START: f64 = f64::NEG_INFINITY;

/// Takes events, causes before their effects but not otherwise in order of time.
pub trait EventSink {
    /// `count` sites from `site` on fill at `time`.
    fn place(&mut self, site: u64, count: usize, time: f64);
}

/// Keeps a `(time, site)` for every site that fills.
impl EventSink for Vec<(f64, u64)> {
    fn place(&mut self, site: u64, count: usize, time: f64) {
        self.extend((site..site + count as u64).map(|site| (time.max(0.0), site)));
    }
}

/// Paints each event on the first frame that shows it.
#[derive(Clone, Debug)]
pub struct Canvas {
    times: Times,
    origin: u64,
    /// One row for each time, and one for events that come later than all.
    frames: Frames,
}

impl Canvas {
    /// A canvas for these times.
    pub fn new(times: &Times) -> Self {
        Self {
            times: times.clone(),
            origin: 0,
            frames: Frames::default(),
        }
    }

    /// Starts a blank picture of `sites`.
    pub fn begin(&mut self, sites: Range<u64>, control: &Control) -> Result<()> {
        self.origin = sites.start;
        let rows = self.times.count() + usize::from(!self.times.only_jammed());
        self.frames
            .reset(rows, (sites.end - sites.start) as usize, control)
    }

    /// The first frame, and the position of `site` in it.
    pub fn first_frame(&mut self, site: u64) -> (&mut [u64], usize) {
        (&mut self.frames[0], (site - self.origin) as usize)
    }

    /// Carries every event into the later frames.
    pub fn finish(&mut self, control: &Control) -> Result<()> {
        self.frames.accumulate(control)
    }

    /// Copies `sites` of the finished picture to `target`, from bit `to` on.
    pub fn copy_out(&self, sites: Range<u64>, target: &mut Frames, to: usize) {
        let (from, length) = (sites.start - self.origin, sites.end - sites.start);
        target.copy_from(&self.frames, from as usize, to, length as usize);
    }
}

impl EventSink for Canvas {
    #[inline(always)]
    fn place(&mut self, site: u64, count: usize, time: f64) {
        let frame = &mut self.frames[self.times.first_showing(time)];
        bits::fill(frame, (site - self.origin) as usize, count);
    }
}

/// Sorts by the first member. It is stable, so causes stay before simultaneous effects. It works in parts so that it can be
/// cancelled.
pub fn sort_by_key<T: Copy>(mut events: Vec<(f64, T)>, control: &Control) -> Result<Vec<(f64, T)>> {
    let mut run = 1 << 18;
    for part in events.chunks_mut(run) {
        control.check()?;
        part.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let mut merged = Vec::new();
    while run < events.len() {
        merged.clear();
        memory::reserve(&mut merged, events.len())?;
        for pair in events.chunks(2 * run) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            while !(left.is_empty() && right.is_empty()) {
                control.check()?;
                let right_first = right
                    .first()
                    .is_some_and(|b| left.first().is_none_or(|a| b.0 < a.0));
                merged.extend(if right_first { &mut right } else { &mut left }.split_off_first());
            }
        }
        std::mem::swap(&mut events, &mut merged);
        run *= 2;
    }
    Ok(events)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn sorting_in_parts_is_a_stable_sort() {
        let mut stream = Stream::new([1, 2, 3]);
        let mut events: Vec<_> = (0..700_001)
            .map(|site| (stream.below(1000) as f64, site))
            .collect();
        let sorted = sort_by_key(events.clone(), &Control::default()).unwrap();
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert!(sorted == events);
    }
}
