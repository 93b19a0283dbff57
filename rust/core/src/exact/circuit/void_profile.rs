//! The chance that each site ends occupied, for rules with independent voids.
//!
//! After the first move in a void, a site lies in the void to its left or in that to its right. All
//! moves but the two outermost are equally likely, so running sums over the smaller voids give each
//! site in a few operations. Chances of staying empty are integers over one common denominator.

use std::collections::VecDeque;

use dashu::base::{BitTest, Gcd, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use super::voids::{CLOSED, Walls, longest_void, voids_of};
use crate::exact::cost::{Cost, SMALLER, multiplication_seconds};
use crate::exact::integers::product;
use crate::exact::moments::Scaled;
use crate::exact::{Fraction, Problem, Query, Start};
use crate::rules::{Boundary, Shielding, VoidRule};
use crate::{Control, Result};

impl Problem {
    /// The chance that each site is occupied when jammed, or `None` if voids are not independent.
    pub fn void_profile(&self, length: usize, control: &Control) -> Result<Option<Vec<Fraction>>> {
        let Shielding::Voids(rule) = self.rule.shielding() else {
            return Ok(None);
        };
        self.check_lengths(&[length])?;
        let has_house = matches!(&self.start, Start::Word(word) if word.contains(&true));
        if self.boundary == Boundary::Ring && !has_house {
            return self.uniform_profile(length, control).map(Some);
        }
        let longest = longest_void(self, length);
        // The first check keeps the search for the denominators short.
        self.profile_cost(&rule, length, 64.0).check(SMALLER)?;
        let mut voids = Voids::new(&rule, longest, self.boundary == Boundary::Open, control)?;
        self.profile_cost(&rule, length, voids.scale.bit_len() as f64)
            .check(SMALLER)?;

        let mut empty = vec![UBig::ZERO; length];
        let (mut denominator, mut radical) = (voids.scale.clone(), voids.radical.clone());
        let mut starting = match &self.start {
            Start::Empty => vec![(0..length, [self.boundary == Boundary::Closed; 2])],
            Start::Word(word) => voids_of(word, self.boundary),
            Start::Random(p) => {
                denominator *= p.denominator().pow(length);
                radical *= p.denominator();
                Vec::new()
            }
        };
        starting.sort_by_key(|(sites, _)| std::cmp::Reverse(sites.len()));
        control.begin((longest * (longest + 1) / 2) as u64);
        for size in 0..=longest {
            while let Some((sites, walls)) = starting.pop_if(|(sites, _)| sites.len() == size) {
                for (site, chance) in sites.zip(voids.row(walls)) {
                    empty[site % length] = chance;
                }
            }
            if let Start::Random(p) = &self.start {
                voids.add_random(p, self.boundary == Boundary::Closed, &mut empty);
            }
            voids.grow();
            control.advance(size as u64)?;
        }
        let numerators = empty
            .into_iter()
            .map(|empty| IBig::from(&denominator - empty))
            .collect();
        Scaled {
            numerators,
            denominator,
            radical,
        }
        .reduced(control)
        .map(Some)
    }

    fn uniform_profile(&self, length: usize, control: &Control) -> Result<Vec<Fraction>> {
        Cost::of_results(length as f64, 64.0).check(SMALLER)?;
        let empty = self
            .solve(&Query::Mean, &[length], control)?
            .remove(0)
            .remove(0);
        let sites = empty.denominator() * length;
        Cost::of_results(length as f64, sites.bit_len() as f64).check(SMALLER)?;
        let occupied = IBig::from(sites.clone()) - empty.numerator();
        Ok(vec![Fraction::reduced(occupied, sites, control)?; length])
    }

    /// `bits` is the size of the common denominator of the voids.
    fn profile_cost(&self, rule: &VoidRule, length: usize, bits: f64) -> Cost {
        let (length, longest) = (length as f64, longest_void(self, length) as f64);
        let families = if self.boundary == Boundary::Open {
            3.0
        } else {
            1.0
        };
        let rows = Cost {
            seconds: families
                * longest
                * longest
                * (2e-7 + 3e-10 * bits * (1.0 + rule.height() / 64.0)),
            bytes: 4.0 * longest * (longest.min(rule.footprint as f64) + 3.0) * (24.0 + bits / 8.0),
        };
        let Start::Random(p) = &self.start else {
            return rows + Cost::of_results(length, bits);
        };
        let weights = length * p.denominator().bit_len() as f64;
        let mixing = Cost::seconds(2.0 * length * length * multiplication_seconds(bits, weights));
        rows + mixing + Cost::of_results(length, bits + weights)
    }
}

/// The voids that a move can leave on one side, each read from the end that it inherits.
#[derive(Default)]
struct Side {
    /// The rows of the last sizes, as many as a move fills. The oldest is the longest such void.
    recent: VecDeque<Vec<UBig>>,
    /// The sum of all rows before those.
    sums: Vec<UBig>,
}

/// Goes through the sizes of void in turn.
struct Voids<'a> {
    rule: &'a VoidRule,
    open: bool,
    size: usize,
    scale: UBig,
    radical: UBig,
    /// To the left and to the right of a move, by whether the inherited end has a house.
    sides: [[Side; 2]; 2],
}

fn lcm(common: UBig, factor: &UBig) -> UBig {
    factor / factor.gcd(&common) * common
}

impl<'a> Voids<'a> {
    fn new(rule: &'a VoidRule, longest: usize, open: bool, control: &Control) -> Result<Self> {
        let all = [CLOSED, [true, false], [false, true], [false; 2]];
        let (mut factors, mut radical) = (Vec::new(), UBig::ONE);
        // No history meets a size twice on its way to one site.
        for size in 0..=longest {
            control.check()?;
            let walls = all.into_iter().take(if open { 4 } else { 1 });
            let moves = walls.flat_map(|walls| rule.moves(size, walls));
            let factor = moves.fold(UBig::ONE, |common, (_, chance)| {
                lcm(common, chance.denominator())
            });
            radical = lcm(radical, &factor);
            factors.push(factor);
        }
        Ok(Self {
            rule,
            open,
            size: 0,
            scale: product(&factors),
            radical,
            sides: Default::default(),
        })
    }

    /// For each site of a void of the present size, `scale` times the chance that it stays empty.
    fn row(&self, walls: Walls) -> Vec<UBig> {
        let moves = self.rule.moves(self.size, walls);
        if moves.is_empty() {
            return vec![self.scale.clone(); self.size];
        }
        let common = moves.iter().fold(UBig::ONE, |common, (_, chance)| {
            lcm(common, chance.denominator())
        });
        let weight = |position: usize| {
            let found = moves
                .iter()
                .find(|(positions, _)| positions.contains(&position));
            found.map_or(UBig::ZERO, |(_, chance)| {
                &common / chance.denominator() * chance.numerator().unsigned_abs()
            })
        };
        let last = self.size - self.rule.footprint;
        let (inside, outermost) = (weight(1), [weight(last), weight(0)]);
        let part = |side: usize, depth: usize| {
            let Side { recent, sums } = &self.sides[side][usize::from(walls[side])];
            let times =
                |row: &[UBig], weight| row.get(depth).map_or(UBig::ZERO, |chance| chance * weight);
            times(sums, &inside) + times(&recent[0], &outermost[side])
        };
        let chance = |site| (part(0, site) + part(1, self.size - 1 - site)) / &common;
        (0..self.size).map(chance).collect()
    }

    fn grow(&mut self) {
        let closed = self.row(CLOSED);
        let mut rows = vec![(0, true, closed.clone()), (1, true, closed)];
        if self.open {
            rows.extend([
                (0, false, self.row([false, true])),
                (1, false, self.row([true, false])),
            ]);
        }
        for (side, wall, mut row) in rows {
            let Side { recent, sums } = &mut self.sides[side][usize::from(wall)];
            if side == 1 {
                row.reverse();
            }
            recent.push_back(row);
            if recent.len() > self.rule.footprint {
                let oldest = recent.pop_front().unwrap_or_default();
                sums.resize(oldest.len(), UBig::ZERO);
                sums.iter_mut()
                    .zip(oldest)
                    .for_each(|(sum, chance)| *sum += chance);
            }
        }
        self.size += 1;
    }

    /// Adds every place at which a random start may have a void of the present size, with its
    /// chance times the denominator of `p` to the power of the length.
    fn add_random(&self, p: &RBig, closed: bool, empty: &mut [UBig]) {
        let (size, length) = (self.size, empty.len());
        let (house, whole) = (p.numerator().unsigned_abs(), p.denominator());
        let mut add = |first: usize, last: usize, walls: Walls, houses: usize| {
            let weight =
                (whole - &house).pow(size) * house.pow(houses) * whole.pow(length - size - houses);
            let (row, mut window) = (self.row(walls), UBig::ZERO);
            for (site, total) in empty.iter_mut().enumerate().take(last + size).skip(first) {
                if let Some(entering) = row.get(site - first) {
                    window += entering;
                }
                if site > last {
                    window -= &row[site - last - 1];
                }
                *total += &window * &weight;
            }
        };
        if size == length {
            return add(0, 0, [closed; 2], 0);
        }
        add(0, 0, [closed, true], 1);
        add(length - size, length - size, [true, closed], 1);
        if size + 2 <= length {
            add(1, length - size - 1, CLOSED, 2);
        }
    }
}
