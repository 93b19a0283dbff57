//! Where event-driven samplers put their events.

use std::ops::Range;

use crate::bit_rows::BitRows;
use crate::run::Times;
use crate::{Control, Result, bits};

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

/// Paints each event on the first snapshot that shows it.
#[derive(Clone, Debug)]
pub struct Canvas {
    times: Times,
    origin: u64,
    /// One row for each time, and one for events that come later than all.
    snapshots: BitRows,
}

impl Canvas {
    /// A canvas for these times.
    pub fn new(times: &Times) -> Self {
        Self {
            times: times.clone(),
            origin: 0,
            snapshots: BitRows::default(),
        }
    }

    /// Starts a blank picture of `sites`.
    pub fn begin(&mut self, sites: Range<u64>, control: &Control) -> Result<()> {
        self.origin = sites.start;
        let rows = self.times.count() + usize::from(!self.times.only_jammed());
        self.snapshots
            .reset(rows, (sites.end - sites.start) as usize, control)
    }

    /// The first snapshot, and the position of `site` in it.
    pub fn first_snapshot(&mut self, site: u64) -> (&mut [u64], usize) {
        (&mut self.snapshots[0], (site - self.origin) as usize)
    }

    /// Carries every event into the later snapshots.
    pub fn finish(&mut self, control: &Control) -> Result<()> {
        self.snapshots.accumulate(control)
    }

    /// Copies `sites` of the finished picture to `target`, from bit `to` on.
    pub fn copy_out(&self, sites: Range<u64>, target: &mut BitRows, to: usize) {
        let (from, length) = (sites.start - self.origin, sites.end - sites.start);
        target.copy_from(&self.snapshots, from as usize, to, length as usize);
    }
}

impl EventSink for Canvas {
    #[inline(always)]
    fn place(&mut self, site: u64, count: usize, time: f64) {
        let snapshot = &mut self.snapshots[self.times.first_showing(time)];
        bits::fill(snapshot, (site - self.origin) as usize, count);
    }
}
