//! Common denominators of a circuit's coefficients, found before the coefficients themselves.
//!
//! A coefficient is a sum of products of weights, so the highest power of a prime in any of those
//! products is enough. That is the circuit again, with maximum for sum and sum for product.

use dashu::integer::UBig;
use rustc_hash::FxHashMap;

use super::algebras::Largest;
use super::graph::Circuit;
use crate::exact::integers::{primes, product};
use crate::{Control, Result};

const LANES: usize = 8;
/// Whatever is left after dividing by smaller primes is treated as one prime. That can only make
/// the denominator larger than needed.
const TRIAL_LIMIT: usize = 1 << 14;

/// A multiple of the denominators of one root, and a small number with the same prime factors.
pub struct Denominator {
    pub value: UBig,
    pub radical: UBig,
}

/// One for each root.
pub fn denominators(circuit: &Circuit, control: &Control) -> Result<Vec<Denominator>> {
    let factors = factors_of_weights(circuit, control)?;
    let mut powers = vec![Vec::new(); circuit.roots.len()];
    control.begin(factors.len() as u64);
    for factors in factors.chunks(LANES) {
        let mut exponents = Largest {
            of_weights: vec![[0; LANES]; circuit.weights.len()],
            of_empty_site: [0; LANES],
        };
        for (lane, (_, uses)) in factors.iter().enumerate() {
            for &(weight, exponent) in uses {
                exponents.of_weights[weight][lane] = exponent;
            }
        }
        for (powers, exponents) in powers
            .iter_mut()
            .zip(circuit.evaluate(&exponents, control)?)
        {
            let found = factors.iter().map(|factor| &factor.0).zip(exponents);
            powers.extend(found.filter(|power| power.1 > 0));
        }
        control.advance(LANES as u64)?;
    }
    let multiply = |powers: Vec<(&UBig, i32)>| {
        control.check()?;
        let raise = |&(factor, exponent): &(&UBig, i32)| factor.pow(exponent as usize);
        Ok(Denominator {
            value: product(&Vec::from_iter(powers.iter().map(raise))),
            radical: product(&Vec::from_iter(powers.iter().map(|power| power.0.clone()))),
        })
    };
    powers.into_iter().map(multiply).collect()
}

/// The weights that a factor divides, each with its exponent.
type Uses = Vec<(usize, i32)>;

fn factors_of_weights(circuit: &Circuit, control: &Control) -> Result<Vec<(UBig, Uses)>> {
    let primes = primes(TRIAL_LIMIT);
    let mut factors: FxHashMap<UBig, Uses> = FxHashMap::default();
    for (index, weight) in circuit.weights.iter().enumerate() {
        control.check()?;
        let mut rest = weight.denominator().clone();
        for &prime in &primes {
            if rest < UBig::from(prime * prime) {
                break;
            }
            if &rest % prime == 0 {
                let exponent = rest.remove(&prime.into()).unwrap_or(0) as i32;
                factors
                    .entry(prime.into())
                    .or_default()
                    .push((index, exponent));
            }
        }
        if !rest.is_one() {
            factors.entry(rest).or_default().push((index, 1));
        }
    }
    Ok(factors.into_iter().collect())
}
