//! The rates of a rule in the form that event samplers read.

use crate::rules::{Rate, rate_range};

/// With more distinct rates than this, those within a factor of two share a list.
const MAX_EXACT_LISTS: usize = 16;
/// The list of a move that cannot happen now.
pub const NO_LIST: u32 = u32::MAX;

/// What one rate means for a move.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    /// A sweep makes the move if a random word is below this.
    pub sweep_cut: u64,
    /// A move drawn from its list is made if a random word is at most this.
    pub list_cut: u64,
    pub list: u32,
    /// No further houses can ever let it happen.
    pub dead: bool,
}

/// Rates are in units of the fastest.
#[derive(Clone, Debug)]
pub struct RateClasses {
    pub fastest: f64,
    /// The greatest rate in each list. One more list follows, for "+0" moves.
    pub list_rates: Vec<f64>,
    /// One for each rate, and a last one for dead moves.
    pub kinds: Vec<Kind>,
}

impl RateClasses {
    /// The first rate must be zero.
    pub fn new(rates: &[Rate]) -> Self {
        let fastest = rate_range(rates).1;
        let relative = |rate: &Rate| rate.to_f64() / fastest;
        let mut list_rates: Vec<f64> = rates.iter().map(relative).filter(|&r| r > 0.0).collect();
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
        let mut kinds: Vec<Kind> = rates.iter().map(kind).collect();
        kinds.push(Kind {
            dead: true,
            ..kinds[0]
        });
        Self {
            fastest,
            list_rates,
            kinds,
        }
    }

    /// The class of dead moves.
    pub fn dead(&self) -> usize {
        self.kinds.len() - 1
    }
}
