//! How far fronts run: chains of houses, each of which raised the rate of the next.
//!
//! Rates alone do not tell. Under `{"0_0": 1, "11_": 1}` any `11` starts a front that crosses
//! jammed sites for ever, however rare `11` is. So trial rings get a patch that the dynamics can
//! make, however unlikely, and are followed until they jam. They grow until the fronts fit.

use super::moves::{Board, Placements, RateTree};
use crate::exact::Fraction;
use crate::random::Generator;
use crate::rules::{Boundary, MoveRule, Rate, Rule, WindowRule};
use crate::{Control, Result};

const SHORTEST_RING_IN_REACHES: usize = 64;
const LONGEST_RING: usize = 1 << 17;
const SITES_FOR_EACH_SIZE: usize = 1 << 18;
const ENOUGH_TRIALS: usize = 256;
/// Rates are scaled so that the fastest is 1e150, and none is below 1e-150.
const DECADES: f64 = 150.0;
/// So far below the others that a wait for it overflows to infinity.
const INFINITESIMAL: f64 = 1e-200;

/// The fronts of one rule from one kind of start. The same on every machine.
#[derive(Clone, Debug, Default)]
pub struct Fronts {
    /// The earliest time at which one had run 1, 2, 3, ... sites.
    arrivals: Vec<f64>,
    endless: bool,
}

impl Fronts {
    /// For a start in which each site is occupied with `probability`. Rules that see only their
    /// neighbours are not tried: their fronts cannot pass a house, and their rates say the rest.
    pub fn of(rule: &WindowRule, probability: f64, control: &Control) -> Result<Self> {
        if rule.left().max(rule.right()) <= 1 || rule.houses_only_hinder() {
            return Ok(Self::default());
        }
        Self::of_moves(Rule::Window(rule.clone()).moves()?, probability, control)
    }

    /// The same for any moves within one row.
    pub fn of_moves(rule: MoveRule, probability: f64, control: &Control) -> Result<Self> {
        let mut fronts = Self::default();
        if rule.houses_only_hinder() {
            return Ok(fronts);
        }
        let placements = &Placements::new(rule);
        let reach = placements.reach[0].max(placements.reach[1]);
        let mut size = (SHORTEST_RING_IN_REACHES * reach).next_power_of_two();
        let (rates, mut random) = (ScaledRates::of(&placements.rates), Generator::new(SEED));
        // After a front has outgrown its ring, a long one must be seen to end in the next.
        let mut to_be_seen = 0;
        'sizes: while size <= LONGEST_RING {
            let mut longest = 0;
            for trial in 0..SITES_FOR_EACH_SIZE / size {
                if trial >= ENOUGH_TRIALS && longest >= to_be_seen {
                    break;
                }
                let mut board = Board::default();
                board.clear(placements, size, Boundary::Ring, control)?;
                let mut ring = Ring {
                    placements,
                    board,
                    size,
                };
                ring.scatter(size, probability, &mut random);
                ring.plant(probability > 0.0 && trial % 2 == 0, &mut random);
                let arrivals = &mut fronts.arrivals;
                longest = longest.max(ring.follow(&rates, arrivals, &mut random, control)?);
                if longest >= size / 4 {
                    (to_be_seen, size) = (size / 8, size * 4);
                    continue 'sizes;
                }
            }
            fronts.endless = longest < to_be_seen;
            return Ok(fronts);
        }
        fronts.endless = true;
        Ok(fronts)
    }

    /// The most sites that a front had run by `time`; infinite past what the rings could hold.
    pub fn length_at(&self, time: f64) -> f64 {
        match self.arrivals.partition_point(|&arrival| arrival <= time) {
            sites if self.endless && sites == self.arrivals.len() => f64::INFINITY,
            sites => sites as f64,
        }
    }
}

/// Digits of pi.
const SEED: [u64; 3] = [
    0x243f_6a88_85a3_08d3,
    0x1319_8a2e_0370_7344,
    0xa409_3822_299f_31d0,
];

/// Floats for rates of any size.
struct ScaledRates {
    by_class: Vec<f64>,
    /// The mean wait for a move at the fastest rate.
    shortest_wait: f64,
}

impl ScaledRates {
    fn of(rates: &[Rate]) -> Self {
        let logarithm = |rate: &Rate| match rate {
            Rate::Finite(value) if !value.is_zero() => Some(Fraction::from(value.clone()).log10()),
            _ => None,
        };
        let finite = rates.iter().filter_map(logarithm);
        let fastest = finite.reduce(f64::max).unwrap_or(0.0);
        let scaled = |rate: &Rate| match logarithm(rate) {
            Some(decades) => libm::exp10((decades - fastest + DECADES).max(-DECADES)),
            None if rate.is_zero() => 0.0,
            None => INFINITESIMAL,
        };
        Self {
            by_class: rates.iter().map(scaled).collect(),
            shortest_wait: libm::exp10(-fastest.clamp(-300.0, 300.0)),
        }
    }
}

/// A trial ring.
struct Ring<'a> {
    placements: &'a Placements,
    board: Board,
    size: usize,
}

impl Ring<'_> {
    /// Adds houses at random among the first `sites` sites.
    fn scatter(&mut self, sites: usize, probability: f64, random: &mut Generator) {
        for site in (0..sites).filter(|_| random.uniform() < probability) {
            self.board.add_house(self.placements, site as isize);
        }
    }

    fn class(&self, placement: usize) -> usize {
        self.board.class(self.placements, placement)
    }

    /// Fills a patch with any word, or by allowed moves with every rate as likely as any other.
    fn plant(&mut self, any_word: bool, random: &mut Generator) {
        let patch = 2 * self.placements.rule.extent()[2];
        if any_word {
            return self.scatter(patch, random.uniform(), random);
        }
        let kinds = self.placements.kinds.len();
        let option = |ring: &Self, index: usize| ((ring.class(index), index % kinds), index);
        for _ in 0..=random.below(patch as u64) {
            let mut moves = Vec::from_iter((0..patch * kinds).map(|index| option(self, index)));
            moves.retain(|&((class, _), _)| class != 0);
            moves.sort_unstable();
            let by_class = Vec::from_iter(moves.chunk_by(|a, b| a.0 == b.0));
            if by_class.is_empty() {
                return;
            }
            let alike = by_class[random.below(by_class.len() as u64) as usize];
            let (_, placement) = alike[random.below(alike.len() as u64) as usize];
            self.board.place(self.placements, placement, |_, _, _| ());
        }
    }

    /// Runs until the ring jams, updating `arrivals`. Returns the length of the longest front.
    fn follow(
        &mut self,
        rates: &ScaledRates,
        arrivals: &mut Vec<f64>,
        random: &mut Generator,
        control: &Control,
    ) -> Result<usize> {
        let (count, by_class) = (self.size * self.placements.kinds.len(), &rates.by_class);
        let mut tree = RateTree::default();
        tree.reset(count, |placement| by_class[self.class(placement)], control)?;
        // For each placement, how far its fronts have come from the left and from the right.
        let mut runs = vec![[0isize; 2]; count];
        let (mut time, mut longest, fastest) = (0.0, 0, libm::exp10(DECADES));
        while tree.total() > 0.0 && longest < self.size / 4 {
            control.check()?;
            time += fastest / tree.total() * rates.shortest_wait;
            let placement = tree.pick(random.uniform());
            let [rightward, leftward] = runs[placement];
            while longest < rightward.max(leftward) as usize {
                match arrivals.get_mut(longest) {
                    Some(earliest) => *earliest = earliest.min(time),
                    None => arrivals.push(time),
                }
                longest += 1;
            }
            let changed = |other: usize, offset: isize, [old, new]: [usize; 2]| {
                if by_class[new] > by_class[old] {
                    let [right, left] = runs[other];
                    runs[other] = [right.max(rightward + offset), left.max(leftward - offset)];
                }
                tree.set(other, by_class[new]);
            };
            self.board.place(self.placements, placement, changed);
        }
        Ok(longest)
    }
}
