//! Probabilities of patterns, by integrating out one site's attempt time after another.

use dashu::base::BitTest;
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use super::require_peaks;
use crate::exact::Fraction;
use crate::exact::cost::{Cost, factorial_bits, multiplication_seconds};
use crate::exact::integers::{factorial, primorial};
use crate::rules::{Boundary, Rule};
use crate::{Control, Result, require};

/// The weight of the pattern so far, by the state of the next site. Times are uniform on (0, 1).
///
/// If the site is tried at `s * tau <= tau`, the weight is a polynomial in `s`. Everything is
/// scaled by a multiple of every denominator that can arise, so all divisions are exact.
struct Chain<'a> {
    tau: &'a RBig,
    /// Tried after its left neighbour.
    rising: Vec<IBig>,
    /// Tried before its left neighbour.
    falling: Vec<IBig>,
    /// Not tried by `tau`, without the chance of that.
    untried: IBig,
}

impl<'a> Chain<'a> {
    /// The first site, beside a house or beside a site that stays empty.
    fn new(tau: &'a RBig, scale: &UBig, beside_house: bool) -> Self {
        let weight = |holds: bool| vec![IBig::from(scale * u8::from(holds))];
        Self {
            tau,
            rising: weight(beside_house),
            falling: weight(!beside_house),
            untried: scale.clone().into(),
        }
    }

    fn integral(&self, mut polynomial: Vec<IBig>) -> Vec<IBig> {
        for (degree, coefficient) in polynomial.iter_mut().enumerate() {
            if !self.tau.is_one() {
                *coefficient *= self.tau.numerator();
            }
            *coefficient /= self.tau.denominator() * (degree + 1);
        }
        polynomial.insert(0, IBig::ZERO);
        polynomial
    }

    /// Requires the site to match `symbol`, and moves to the next.
    fn read(&mut self, symbol: u8) {
        let (may_be_empty, may_be_house) = (symbol != b'1', symbol != b'0');
        let mut falling = std::mem::take(&mut self.falling);
        if !may_be_house {
            falling.clear();
        }
        let rising = std::mem::take(&mut self.rising);
        let (rising, falling) = (self.integral(rising), self.integral(falling));
        let either = |with_rising: bool| {
            let mut sum = falling.clone();
            if with_rising {
                sum.resize(sum.len().max(rising.len()), IBig::ZERO);
                sum.iter_mut()
                    .zip(&rising)
                    .for_each(|(sum, term)| *sum += term);
            }
            sum
        };
        let untried = match may_be_empty {
            true => &self.untried - &self.untried * self.tau.numerator() / self.tau.denominator(),
            false => IBig::ZERO,
        };
        // A rising site is a house if the next one comes later, and else a peak.
        self.rising = either(may_be_house);
        self.untried = self.rising.iter().sum::<IBig>() + &untried;
        let earlier = either(may_be_empty);
        let total = earlier.iter().sum::<IBig>() + untried;
        self.falling = earlier.into_iter().map(|term| -term).collect();
        self.falling[0] = total;
    }

    fn read_all(&mut self, pattern: impl Iterator<Item = u8>, control: &Control) -> Result<()> {
        for symbol in pattern {
            self.read(symbol);
            control.advance(1)?;
        }
        Ok(())
    }
}

/// The probability of a pattern of `0`, `1` and `?` on the infinite lattice at `tau = 1 - exp(-t)`.
pub fn pattern(rule: &Rule, pattern: &str, tau: &RBig, control: &Control) -> Result<Fraction> {
    require_peaks(rule, "theory.patterns or simulate")?;
    require!(
        pattern.bytes().all(|symbol| b"01?".contains(&symbol)),
        "word must be made of 0, 1 and ?, got {pattern:?}"
    );
    require!(
        (RBig::ZERO..=RBig::ONE).contains(tau),
        "tau must be from 0 to 1, got {tau}"
    );
    let sites = pattern.len() + 2;
    cost(sites, tau.denominator().bit_len() - 1).check("use a shorter word")?;
    let scale = factorial(sites) * tau.denominator().pow(sites);
    let mut chain = Chain::new(tau, &scale, false);
    control.begin(sites as u64);
    chain.read_all(format!("?{pattern}?").bytes(), control)?;
    let radical = primorial(sites) * tau.denominator();
    Fraction::with_radical(chain.untried, scale, &radical, control)
}

/// The probability that a finite system jams as `pattern`.
pub fn configuration(pattern: &[bool], boundary: Boundary, control: &Control) -> Result<Fraction> {
    let scale = factorial(pattern.len());
    let weight = |sites: &[bool], closed: bool| -> Result<IBig> {
        let tau = RBig::ONE;
        let mut chain = Chain::new(&tau, &scale, closed);
        chain.read_all(sites.iter().map(|&site| b'0' + u8::from(site)), control)?;
        Ok(match closed && !sites.is_empty() {
            true => chain.falling.swap_remove(0),
            false => chain.untried,
        })
    };
    control.begin((passes(pattern, boundary) * pattern.len()) as u64);
    let orders = if boundary == Boundary::Ring {
        let first_houses = (0..pattern.len()).filter(|&site| pattern[site]);
        let rest = |site: usize| weight(&[&pattern[site + 1..], &pattern[..site]].concat(), true);
        first_houses.map(rest).sum::<Result<IBig>>()? / pattern.len()
    } else {
        weight(pattern, boundary == Boundary::Closed)?
    };
    let radical = primorial(pattern.len());
    Fraction::with_radical(orders, scale, &radical, control)
}

fn passes(pattern: &[bool], boundary: Boundary) -> usize {
    match boundary {
        Boundary::Ring => pattern.iter().filter(|&&site| site).count(),
        _ => 1,
    }
}

pub fn configuration_cost(pattern: &[bool], boundary: Boundary) -> Cost {
    Cost::seconds(passes(pattern, boundary).max(1) as f64 * cost(pattern.len(), 0).seconds)
}

fn cost(sites: usize, tau_bits: usize) -> Cost {
    let (sites, tau_bits) = (sites as f64, tau_bits as f64);
    let bits = factorial_bits(sites) + sites * tau_bits;
    Cost {
        seconds: 3.0 * sites * sites * multiplication_seconds(bits, tau_bits),
        bytes: sites * bits,
    }
}
