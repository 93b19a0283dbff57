//! Proved bounds on the jammed density of any rule, from a window whose outside is unknown.
//!
//! A move whose rate lies between `low` and `high` happens at the rate `low`, and makes its sites
//! unknown at the rate `high - low`. Chances are whole numbers that are only ever rounded down, so
//! those with which the centre is known to fill, and never to, are lower bounds.

mod outlook;

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use self::outlook::{Outlooks, moved};
use super::ball::Enclosure;
use crate::rules::{BitMoves, Word, houses};
use crate::{Control, Result};

/// Rounding alone keeps the ends about this far apart.
pub const MAX_DIGITS: usize = 9;

const CERTAIN: u64 = 1 << 62;
const CENTRE: u32 = 32;
/// Covers the rounding of a share: a sum of at most 2^14 floats, and a few more operations.
const ROUNDED_DOWN: f64 = 1.0 - 1.0 / (1u64 << 38) as f64;
/// About a gigabyte, while the next layers fill.
const MAX_STATES: usize = 8_000_000;

/// The sites that are known to be occupied, and to be empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    houses: u64,
    empty: u64,
}

/// Keeps ever rarer states, in ever wider windows, until `is_enough` or `seconds` are used up.
pub fn bounds(
    rule: &BitMoves,
    seconds: f64,
    is_enough: impl Fn(Enclosure) -> bool,
    control: &Control,
) -> Result<Enclosure> {
    let moves = rule
        .moves
        .iter()
        .map(|each| Outlooks::new(each, &rule.rates));
    let moves = moves.collect::<Result<_>>()?;
    let allowed = seconds.max(0.01);
    let mut window = Window {
        moves,
        layers: Vec::new(),
        fills: 0,
        stays_empty: 0,
        seconds: 0.0,
        allowed,
        control,
    };
    let enclosure = |ends: [u64; 2]| ends.map(|end| RBig::from_parts(end.into(), CERTAIN.into()));
    let reach = rule.reach().max(1) as u32;
    let (mut best, mut radius, mut least) = ([0, CERTAIN], 2 * reach, CERTAIN >> 8);
    control.begin((1e3 * allowed) as u64);
    while least > 0 && !is_enough(enclosure(best)) {
        let (width, before) = (best[1] - best[0], window.seconds);
        let Some([low, high]) = window.run(radius.min(CENTRE - 1), least)? else {
            break;
        };
        best = [best[0].max(low), best[1].min(high)];
        // Keeping states four times as rare about halves the width, unless the window is too short.
        let widens = high - low > width / 5 * 3;
        radius += if widens { reach } else { 0 };
        // The cost grows a little less than the rarity, so the last round can be cut to fit.
        let cost = (window.seconds - before) * if widens { 1.7 } else { 1.0 };
        let affordable = (allowed - window.seconds) / cost;
        if affordable < 1.3 {
            break;
        }
        least = (least as f64 / if affordable < 14.0 { affordable } else { 4.0 }) as u64;
    }
    Ok(enclosure(best))
}

struct Window<'a> {
    moves: Vec<Outlooks<'a>>,
    /// The chance of each state, by its number of empty sites, which every event lowers.
    layers: Vec<FxHashMap<State, u64>>,
    /// The chances that the centre is known to fill, and never to.
    fills: u64,
    stays_empty: u64,
    /// The estimated time so far, and its limit.
    seconds: f64,
    allowed: f64,
    control: &'a Control,
}

impl Window<'_> {
    /// Forgets the sites that cannot affect the centre, so that more states are equal.
    fn relevant(&mut self, state: State) -> State {
        let (mut empty, mut done, mut seen) = (1u64 << CENTRE, 0, 0);
        while empty != done {
            let site = (empty & !done).trailing_zeros();
            done |= 1 << site;
            for outlooks in &mut self.moves {
                for place in houses(outlooks.each.fills) {
                    let start = site as i32 - place as i32;
                    empty |=
                        moved(outlooks.at(start, state.houses, 0).felt, start) as u64 & state.empty;
                    seen |= moved(outlooks.each.fills | outlooks.each.looks_at, start) as u64;
                    self.seconds += outlooks.seconds();
                }
            }
        }
        State {
            houses: state.houses & seen,
            empty,
        }
    }

    fn add(&mut self, state: State, chance: u64) {
        if state.houses >> CENTRE & 1 == 1 {
            self.fills += chance;
        } else if state.empty >> CENTRE & 1 == 1 && chance > 0 {
            let state = self.relevant(state);
            self.seconds += 2e-7;
            *self.layers[state.empty.count_ones() as usize]
                .entry(state)
                .or_default() += chance;
        }
    }

    fn advance(&mut self, state: State, chance: u64, events: &mut Vec<(State, f64)>) {
        events.clear();
        for outlooks in &mut self.moves {
            for site in houses(Word::from(state.empty)) {
                for place in houses(outlooks.each.fills) {
                    let start = site as i32 - place as i32;
                    let fills = moved(outlooks.each.fills, start) as u64 & state.empty;
                    if fills.trailing_zeros() as usize == site {
                        let [sure, maybe] = outlooks.at(start, state.houses, state.empty).rates;
                        let empty = state.empty & !fills;
                        events.push((
                            State {
                                houses: state.houses | fills,
                                empty,
                            },
                            sure,
                        ));
                        events.push((State { empty, ..state }, maybe));
                    }
                }
            }
        }
        events.retain(|event| event.1 > 0.0);
        if events.is_empty() {
            self.stays_empty += chance;
        }
        let total: f64 = events.iter().map(|event| event.1).sum();
        for &(after, rate) in events.iter() {
            self.add(
                after,
                (chance as f64 * (rate / total * ROUNDED_DOWN)) as u64,
            );
        }
    }

    /// States with less than the `least` chance forget their outermost sites until they have more
    /// in common. None if time or memory runs out.
    fn run(&mut self, radius: u32, least: u64) -> Result<Option<[u64; 2]>> {
        let empty = u64::MAX >> (63 - 2 * radius) << (CENTRE - radius);
        self.layers = vec![FxHashMap::default(); 65];
        (self.fills, self.stays_empty) = (0, 0);
        self.add(State { houses: 0, empty }, CERTAIN);
        let mut events = Vec::new();
        while let Some(layer) = self.layers.pop() {
            if layer.len() + self.layers.iter().map(FxHashMap::len).sum::<usize>() > MAX_STATES {
                return Ok(None);
            }
            for (state, chance) in layer {
                let before = (1e3 * self.seconds) as u64;
                if chance >= least {
                    self.advance(state, chance, &mut events);
                } else {
                    let (first, last) = (state.empty.trailing_zeros(), state.empty.ilog2());
                    let outermost = if CENTRE - first > last - CENTRE {
                        first
                    } else {
                        last
                    };
                    self.add(
                        State {
                            empty: state.empty ^ 1 << outermost,
                            ..state
                        },
                        chance,
                    );
                }
                self.control.advance((1e3 * self.seconds) as u64 - before)?;
                if self.seconds > self.allowed {
                    return Ok(None);
                }
            }
        }
        Ok(Some([self.fills, CERTAIN - self.stays_empty]))
    }
}
