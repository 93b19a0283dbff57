//! A rule's table in the form that the list sampler reads.

use crate::events::{Kind, RateClasses};
use crate::rules::WindowRule;

/// Rates are in units of the fastest.
#[derive(Debug)]
pub struct Table {
    pub left: usize,
    pub right: usize,
    pub fastest: f64,
    /// The greatest rate in each list. One more list follows, for "+0" moves.
    pub list_rates: Vec<f64>,
    kinds: Vec<Kind>,
    kind_of_window: Vec<u32>,
    /// For each window, a bit for each of its sites whose filling would change its list.
    sensitive_to: Vec<u32>,
}

impl Table {
    /// Tabulates a rule.
    pub fn new(rule: &WindowRule) -> Self {
        let classes = RateClasses::new(rule.rates());
        let dead = classes.dead() as u32;
        let RateClasses {
            fastest,
            list_rates,
            kinds,
        } = classes;
        let windows = rule.classes().iter().zip(rule.may_ever_fill());
        let kind_of_window: Vec<u32> = windows
            .map(|(&class, alive)| if alive { class } else { dead })
            .collect();
        let list = |window: usize| kinds[kind_of_window[window] as usize].list;
        let sensitive_to = (0..kind_of_window.len())
            .map(|window| {
                let sites = (0..rule.width()).map(|site| 1 << site);
                sites
                    .filter(|site| list(window | site) != list(window))
                    .sum::<usize>() as u32
            })
            .collect();
        Self {
            sensitive_to,
            left: rule.left(),
            right: rule.right(),
            fastest,
            list_rates,
            kinds,
            kind_of_window,
        }
    }

    /// Bit `step` is set if the window in `sites >> step` changes its list when the site in bit
    /// `left + right` fills.
    #[inline(always)]
    pub fn changes(&self, sites: u64) -> u32 {
        let (span, mask) = (self.left + self.right, self.sensitive_to.len() - 1);
        (0..span + 1).fold(0, |changes, step| {
            changes
                | (self.sensitive_to[(sites >> step) as usize & mask] >> (span - step) & 1) << step
        })
    }

    /// The kind of the window in the lowest bits of `sites`.
    #[inline(always)]
    pub fn kind(&self, sites: u64) -> &Kind {
        &self.kinds[self.kind_of_window[sites as usize & (self.kind_of_window.len() - 1)] as usize]
    }
}
