//! Egoistic settlers at epsilon = 1, where the empty sites are the peaks of a random permutation.

mod chain;
mod poles;
mod tangent;
mod triangle;

use dashu::base::BitTest;
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

pub use chain::pattern;
pub use poles::{mgf, mgf_cost};
use triangle::Triangle;

use super::cost::{Cost, factorial_bits, multiplication_seconds};
use super::integers::{factorial, primes, primorial, product};
use super::moments::{Scaled, check_order, cumulants_cost};
use super::{Fraction, Query};
use crate::rules::{Boundary, Rule, Structure};
use crate::{Control, Error, Result, require};

/// Up to here no single operation on the results takes long enough to hold up a cancellation.
const MAX_EXTREMAL_LENGTH: usize = 200_001;

pub fn applies_to(rule: &Rule) -> bool {
    matches!(rule.structure(), Structure::Cooperative([alone, beside, between])
        if alone == beside && !alone.is_zero() && between.is_zero())
}

fn require_peaks(rule: &Rule, instead: &str) -> Result<()> {
    if applies_to(rule) {
        return Ok(());
    }
    Err(Error::Unsupported(format!(
        "on the infinite lattice only Egoistic(1) has rational answers; use {instead}"
    )))
}

/// `N` is distributed as on a closed segment of `sites`, less `fewer`.
#[derive(Clone, Copy)]
struct Segment {
    sites: usize,
    fewer: usize,
}

impl Segment {
    fn new(length: usize, boundary: Boundary) -> Self {
        let (sites, fewer) = match boundary {
            Boundary::Ring => (length - 1, 0),
            Boundary::Closed => (length, 0),
            Boundary::Open => (length, length.min(1)),
        };
        Self { sites, fewer }
    }

    /// Whether the cumulants up to `order` are exactly linear in the length.
    fn is_bulk(self, order: usize) -> bool {
        self.sites >= 2 * order
    }
}

pub fn solve(
    query: &Query,
    boundary: Boundary,
    lengths: &[usize],
    control: &Control,
) -> Result<Vec<Vec<Fraction>>> {
    let mut triangle = Triangle::default();
    let answer = |&length: &usize| {
        control.check()?;
        let segment = Segment::new(length, boundary);
        let sites = segment.sites;
        let mut distribution = || triangle.distribution(segment, control);
        Ok(match query {
            Query::Mean if segment.is_bulk(1) => {
                vec![Fraction::new(sites + 1 - 3 * segment.fewer, 3u8)]
            }
            Query::Mean => vec![Fraction::whole(sites - segment.fewer)],
            Query::Cumulants(order) if segment.is_bulk(*order) => {
                bulk_cumulants(segment, *order, control)?
            }
            Query::Cumulants(order) => {
                let moments = distribution()?.moments(*order, control)?;
                moments.cumulants(control)?
            }
            Query::Distribution => distribution()?.reduced(control)?,
            Query::Pgf(z) => vec![polynomial_at(distribution()?, z, control)?],
            Query::Sparsest if sites >= tangent::SHORTEST => {
                vec![tangent::sparsest_probability(sites, control)?]
            }
            Query::Sparsest => {
                let mut all = distribution()?;
                all.numerators.drain(..all.numerators.len() - 1);
                all.reduced(control)?
            }
            Query::Densest => {
                let orders = IBig::ONE << sites.saturating_sub(1);
                vec![Fraction::with_radical(
                    orders,
                    factorial(sites),
                    &UBig::ONE,
                    control,
                )?]
            }
            Query::Configuration(configuration) => {
                vec![chain::configuration(configuration, boundary, control)?]
            }
            Query::JammedCounts { .. } => unreachable!("counting has its own methods"),
        })
    };
    lengths.iter().map(answer).collect()
}

pub fn cost(query: &Query, boundary: Boundary, lengths: &[usize]) -> Result<Cost> {
    let longest = lengths[lengths.len() - 1];
    require!(
        !matches!(query, Query::Sparsest | Query::Densest) || longest <= MAX_EXTREMAL_LENGTH,
        "length must be at most {MAX_EXTREMAL_LENGTH}, where the answer has about a million \
         digits above and below the line, got {longest}"
    );
    let each = |&length: &usize| {
        let sites = length as f64;
        let bits = factorial_bits(sites);
        match query {
            Query::Cumulants(order) if Segment::new(length, boundary).is_bulk(*order) => {
                Cost::seconds(3e-11 * (*order as f64 + 20.0).powi(4))
            }
            Query::Cumulants(order) => triangle::cost(length) + cumulants_cost(*order, bits),
            Query::Distribution => Cost::of_results(sites / 2.0, bits),
            Query::Pgf(z) => {
                let height = z.numerator().bit_len().max(z.denominator().bit_len()) as f64;
                let step = multiplication_seconds(bits, height * sites / 4.0);
                Cost::seconds(sites / 2.0 * step) + Cost::of_results(1.0, bits + height * sites)
            }
            Query::Sparsest => {
                Cost::seconds(1.2e-11 * sites.powf(2.3)) + Cost::of_results(1.0, bits)
            }
            Query::Densest => Cost::of_results(1.0, bits),
            Query::Configuration(configuration) => {
                chain::configuration_cost(configuration, boundary)
            }
            _ => Cost::of_results(1.0, 64.0),
        }
    };
    let shared = match query {
        Query::Distribution | Query::Pgf(_) => triangle::cost(longest),
        _ => Cost::default(),
    };
    Ok(shared + lengths.iter().map(each).sum())
}

fn polynomial_at(coefficients: Scaled, z: &RBig, control: &Control) -> Result<Fraction> {
    let (mut sum, mut scale) = (IBig::ZERO, UBig::ONE);
    for coefficient in coefficients.numerators.iter().rev() {
        control.check()?;
        scale *= z.denominator();
        sum = sum * z.numerator() + coefficient * &scale;
    }
    let radical = coefficients.radical * z.denominator();
    let denominator = coefficients.denominator * scale;
    Fraction::with_radical(sum, denominator, &radical, control)
}

fn bulk_cumulants(segment: Segment, order: usize, control: &Control) -> Result<Vec<Fraction>> {
    let per_site = Fraction::new(1, segment.sites + 1);
    let rates = growth_rates(order, control)?;
    let mut cumulants: Vec<_> = rates
        .iter()
        .map(|rate| rate.divided_by(&per_site, control))
        .collect::<Result<_>>()?;
    cumulants[0] = Fraction::new(segment.sites + 1 - 3 * segment.fewer, 3u8);
    Ok(cumulants)
}

/// The cumulants of `N` per site of the infinite lattice, from order 1 to `order`.
pub fn cumulants_per_site(rule: &Rule, order: usize, control: &Control) -> Result<Vec<Fraction>> {
    require_peaks(rule, "a finite length, theory.cumulants or simulate")?;
    check_order(order)?;
    growth_rates(order, control)
}

/// The derivatives of `U = -log x`, where `x` is the sum of `(1 - e^lambda)^k / (2k + 1)`.
fn growth_rates(order: usize, control: &Control) -> Result<Vec<Fraction>> {
    let primes = primes(2 * order + 1);
    let odd_prime_powers = |exponent: &dyn Fn(usize) -> usize| {
        let powers = primes[1..].iter().map(|&p| UBig::from(p).pow(exponent(p)));
        product(&powers.collect::<Vec<_>>())
    };
    let denominator = odd_prime_powers(&|p| (2 * order + 1).ilog(p) as usize);

    // Differentiating (1 - e^lambda)^k gives k times its difference from the power below.
    let mut series: Vec<IBig> = (0..=order)
        .map(|k| (&denominator / (2 * k + 1)).into())
        .collect();
    let mut derivatives = Vec::new();
    while let Some(at_zero) = series.first() {
        control.check()?;
        derivatives.push(at_zero.clone());
        let differentiate = |k: usize| &series[k] * k - &series[k + 1] * (k + 1);
        series = (0..series.len() - 1).map(differentiate).collect();
    }
    let x = Scaled {
        numerators: derivatives,
        denominator,
        radical: primorial(2 * order + 1),
    };
    // A factor p of the denominator first appears at order (p - 1)/2, so uses up that much order.
    let logarithm = x.cumulants_over(odd_prime_powers(&|p| 2 * order / (p - 1)), control)?;
    Ok(logarithm.into_iter().map(Fraction::negated).collect())
}
