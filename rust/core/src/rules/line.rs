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
