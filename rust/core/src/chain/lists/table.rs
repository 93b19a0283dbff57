//! A rule's table in the form that the list sampler reads.

use crate::rules::{Rate, WindowRule, rate_range};

/// With more distinct rates than this, those within a factor of two share a list.
const MAX_EXACT_LISTS: usize = 16;
/// The list of a site that cannot fill now.
pub const NO_LIST: u32 = u32::MAX;

/// What a window means for its centre.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    /// A sweep builds the site if a random word is below this.
    pub sweep_cut: u64,
    /// A site drawn from its list is built if a random word is at most this.
    pub list_cut: u64,
    pub list: u32,
    /// No further houses can ever let the site fill.
    pub dead: bool,
}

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
        let fastest = rate_range(rule.rates()).1;
        let relative = |rate: &Rate| rate.to_f64() / fastest;
        let mut list_rates: Vec<f64> = rule
            .rates()
            .iter()
            .map(relative)
            .filter(|&r| r > 0.0)
            .collect();
        list_rates.sort_by(|a, b| b.total_cmp(a));
        let spread = if list_rates.len() > MAX_EXACT_LISTS {
            2.0
        } else {
            1.0
        };
        list_rates.dedup_by(|rate, kept| *rate * spread >= *kept);

        let cut = |fraction: f64| (fraction * 2f64.powi(64)) as u64;
        let kind = |rate: &Rate| {
            let (list, share) = match rate {
                _ if rate.is_zero() => (NO_LIST, 0.0),
                Rate::Infinitesimal => (list_rates.len() as u32, 1.0),
                Rate::Finite(_) => {
                    let list = list_rates.partition_point(|&top| top >= relative(rate)) - 1;
                    (list as u32, relative(rate) / list_rates[list])
                }
            };
            Kind {
                sweep_cut: cut(relative(rate)),
                list_cut: cut(share),
                list,
                dead: false,
            }
        };
        let mut kinds: Vec<Kind> = rule.rates().iter().map(kind).collect();
        let dead = kinds.len() as u32;
        kinds.push(Kind {
            dead: true,
            ..kinds[0]
        });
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
