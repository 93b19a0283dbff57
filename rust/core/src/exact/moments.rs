//! From probabilities to moments, cumulants and Fano factors.

use dashu::integer::{IBig, UBig};

use super::Fraction;
use super::cost::{Cost, gcd_seconds, multiplication_seconds};
use crate::{Control, Result, require};

/// The highest order of a cumulant.
pub const MAX_ORDER: usize = 1000;

/// Rationals over one denominator, each of whose odd primes divides `radical`.
pub struct Scaled {
    pub numerators: Vec<IBig>,
    pub denominator: UBig,
    pub radical: UBig,
}

impl Scaled {
    pub fn reduced(self, control: &Control) -> Result<Vec<Fraction>> {
        control.begin(self.numerators.len() as u64);
        let reduce = |numerator| {
            control.advance(1)?;
            let denominator = self.denominator.clone();
            Fraction::with_radical(numerator, denominator, &self.radical, control)
        };
        self.numerators.into_iter().map(reduce).collect()
    }

    /// Takes the probabilities of 0, 1, 2, ... to the moments of orders 0 to `order`.
    pub fn moments(mut self, order: usize, control: &Control) -> Result<Self> {
        let mut moments = Vec::new();
        for _ in 0..=order {
            control.check()?;
            moments.push(self.numerators.iter().sum());
            for (count, term) in self.numerators.iter_mut().enumerate() {
                *term *= count;
            }
        }
        self.numerators = moments;
        Ok(self)
    }

    /// Takes the moments from order 0 on to the cumulants from order 1 on.
    pub fn cumulants(self, control: &Control) -> Result<Vec<Fraction>> {
        let order = self.numerators.len() - 1;
        let common = self.denominator.pow(order);
        self.cumulants_over(common, control)
    }

    /// The same, given a common denominator of the cumulants.
    pub fn cumulants_over(self, common: UBig, control: &Control) -> Result<Vec<Fraction>> {
        let moments = &self.numerators;
        let mut cumulants: Vec<IBig> = Vec::new();
        control.begin((moments.len() * moments.len() / 2) as u64);
        for order in 1..moments.len() {
            let mut rest = &moments[order] * &common;
            let mut binomial = UBig::ONE;
            for (lower, cumulant) in (1..).zip(&cumulants) {
                control.advance(1)?;
                rest -= &moments[order - lower] * &binomial * cumulant;
                binomial = binomial * (order - lower) / lower;
            }
            cumulants.push(rest / &self.denominator);
        }
        let cumulants = Self {
            numerators: cumulants,
            denominator: common,
            radical: self.radical,
        };
        cumulants.reduced(control)
    }
}

/// The cost of [`Scaled::cumulants`] when the denominator has `bits`.
pub fn cumulants_cost(order: usize, bits: f64) -> Cost {
    let order = order as f64;
    let products = order * order / 2.0 * multiplication_seconds(bits, order * bits);
    Cost::seconds(products + order * gcd_seconds(order * bits) / 2.0)
        + Cost::of_results(order, order * bits)
}

pub fn check_order(order: usize) -> Result<()> {
    require!(
        (1..=MAX_ORDER).contains(&order),
        "order must be from 1 to {MAX_ORDER}, got {order}"
    );
    Ok(())
}

/// Divides the cumulants of `N`, from order 1 on, by its mean.
pub fn fano_factors(cumulants: &[Fraction], control: &Control) -> Result<Vec<Fraction>> {
    require!(
        cumulants.first().is_some_and(|mean| !mean.is_zero()),
        "Fano factors are undefined here, because no site stays empty and so the mean is 0"
    );
    let divide = |cumulant: &Fraction| {
        control.check()?;
        cumulant.divided_by(&cumulants[0], control)
    };
    cumulants.iter().map(divide).collect()
}
