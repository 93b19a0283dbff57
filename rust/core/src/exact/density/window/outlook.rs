//! What a move can do when some sites are unknown, remembered for each window.

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::rules::{BitMove, Rate, Word, full_word};
use crate::{Result, require};

/// Rates are scaled so that the fastest is 1, and none may be below this.
const SLOWEST: f64 = 1e-250;
/// Beside any other rate, this gets a share that rounds down to nothing.
const INFINITESIMAL: f64 = 1e-280;
/// Windows of up to this many sites index a table.
const TABULATED: usize = 8;

/// A move in one window.
#[derive(Clone, Copy)]
pub struct Outlook {
    /// The rate at which it surely happens, and the further rate at which it may.
    pub rates: [f64; 2],
    /// The sites that can still change that.
    pub felt: Word,
}

pub struct Outlooks<'a> {
    pub each: &'a BitMove,
    rates: &'a [Rate],
    table: Vec<Option<Outlook>>,
    wide: FxHashMap<[Word; 2], Outlook>,
}

impl<'a> Outlooks<'a> {
    pub fn new(each: &'a BitMove, rates: &'a [Rate]) -> Result<Self> {
        let finite = Vec::from_iter(rates.iter().filter(|&rate| *rate != Rate::Infinitesimal));
        require!(
            finite
                .windows(2)
                .all(|pair| excess(pair[0], pair[1], rates) >= SLOWEST),
            "the rates must differ from 0 and from each other by at least {SLOWEST:e} of the fastest"
        );
        let entries = if each.span <= TABULATED {
            1 << (2 * each.span)
        } else {
            0
        };
        Ok(Self {
            each,
            rates,
            table: vec![None; entries],
            wide: FxHashMap::default(),
        })
    }

    /// When its window starts at this site. All beyond the 64 sites is unknown.
    #[inline]
    pub fn at(&mut self, start: i32, houses: u64, empty: u64) -> Outlook {
        let (each, rates) = (self.each, self.rates);
        let window = |sites| moved(Word::from(sites), -start) & full_word(each.span);
        let (houses, empty) = (window(houses), window(empty));
        let find = || {
            let [low, high] = each
                .class_range(houses, !(houses | empty))
                .map(|class| &rates[class]);
            Outlook {
                rates: [excess(&Rate::ZERO, low, rates), excess(low, high, rates)],
                felt: each.felt_sites(houses),
            }
        };
        if self.table.is_empty() {
            if self.wide.len() > 1 << 18 {
                self.wide.clear();
            }
            return *self.wide.entry([houses, empty]).or_insert_with(find);
        }
        *self.table[(houses as usize) << each.span | empty as usize].get_or_insert_with(find)
    }

    /// The estimated time of [`Self::at`].
    pub fn seconds(&self) -> f64 {
        if self.table.is_empty() { 8e-8 } else { 2.5e-8 }
    }
}

/// These sites moved to the right, or to the left if `by` is negative.
#[inline]
pub fn moved(sites: Word, by: i32) -> Word {
    if by < 0 { sites >> -by } else { sites << by }
}

/// `high - low` in units of the fastest rate, with a single rounding.
fn excess(low: &Rate, high: &Rate, rates: &[Rate]) -> f64 {
    let value = |rate: &Rate| match rate {
        Rate::Finite(rate) => rate.clone(),
        Rate::Infinitesimal => RBig::ZERO,
    };
    match high {
        _ if low == high => 0.0,
        Rate::Infinitesimal => INFINITESIMAL,
        Rate::Finite(high) => ((high - value(low)) / value(&rates[rates.len() - 1]))
            .to_f64()
            .value(),
    }
}
