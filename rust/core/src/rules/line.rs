//! Where the rules on the line let a house go. Lengths are in house widths.

/// The offsets at which a house may stand in a gap: `total` in all, in two equal parts that
/// start at `first` and have `hole` between them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    pub first: f64,
    pub hole: f64,
    pub total: f64,
}

impl Room {
    /// Anywhere from `first` to `last`.
    pub fn between(first: f64, last: f64) -> Self {
        Self {
            first,
            hole: 0.0,
            total: last - first,
        }
    }

    /// Wherever more than `clearance` is left on one side, out of `slack` on both together.
    #[inline(always)]
    pub fn sunny(slack: f64, clearance: f64) -> Self {
        let both_ends = 2.0 * (slack - clearance);
        let total = if both_ends < slack { both_ends } else { slack };
        Self {
            first: 0.0,
            hole: slack - total,
            total,
        }
    }

    /// Turns a uniform number into an offset.
    #[inline(always)]
    pub fn offset(self, uniform: f64) -> f64 {
        self.first + uniform * self.total + f64::from(u8::from(uniform >= 0.5)) * self.hole
    }
}

/// The next car in a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrival {
    /// From the start of the gap to the car.
    pub offset: f64,
    pub width: f64,
    pub species: u8,
    /// Of all arrivals in that gap together.
    pub rate: f64,
}

/// Whether the left and the right end of a gap are open ends of the line.
pub(crate) type OpenEnds = [bool; 2];
pub(crate) const ENCLOSED: OpenEnds = [false; 2];

/// A rule under which what happens in a gap depends on that gap alone.
pub(crate) trait GapRule {
    /// Whether anything will arrive.
    fn has_room(&self, size: f64, open: OpenEnds) -> bool;

    /// Turns a uniform number into the next arrival in a gap that has room.
    fn arrival(&self, size: f64, open: OpenEnds, uniform: f64) -> Arrival;
}

/// A house needs more than `clearance` on one side. An open end is always sunlit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sunlit {
    pub clearance: f64,
}

impl GapRule for Sunlit {
    #[inline(always)]
    fn has_room(&self, size: f64, open: OpenEnds) -> bool {
        size - 1.0
            > if open == ENCLOSED {
                self.clearance
            } else {
                0.0
            }
    }

    #[inline(always)]
    fn arrival(&self, size: f64, open: OpenEnds, uniform: f64) -> Arrival {
        let room = if open == ENCLOSED {
            Room::sunny(size - 1.0, self.clearance)
        } else {
            Room::between(0.0, size - 1.0)
        };
        Arrival {
            offset: room.offset(uniform),
            width: 1.0,
            species: 0,
            rate: room.total,
        }
    }
}

/// Discs roll off each end of a gap that is not open, at rate 1, and stay even if they only just fit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ballistic;

impl GapRule for Ballistic {
    #[inline(always)]
    fn has_room(&self, size: f64, open: OpenEnds) -> bool {
        if open == [true; 2] {
            size > 1.0
        } else {
            size >= 1.0
        }
    }

    #[inline(always)]
    fn arrival(&self, size: f64, open: OpenEnds, uniform: f64) -> Arrival {
        let [left, right] = open.map(|open| f64::from(u8::from(!open)));
        let slack = size - 1.0;
        let rate = slack + (left + right);
        let offset = (uniform * rate - left).max(0.0).min(slack);
        Arrival {
            offset,
            width: 1.0,
            species: 0,
            rate,
        }
    }
}
