//! The recurrences of P. L. Krapivsky, arXiv:2606.16791, for egoistic settlers on a closed
//! segment, in their published form. They are slow, and serve to check the fast methods.

use dashu::integer::IBig;
use dashu::rational::RBig;

use super::floats::{Decimal, Precision};
use crate::Result;

/// The mean numbers of empty sites `A_0, ..., A_length`.
pub fn mean_empty(length: usize) -> Vec<RBig> {
    by_first_house(length, RBig::from, RBig::ZERO, RBig::ONE, |a, b| a + b)
}

/// `E[z^N]` at lengths 0 to `length`.
pub fn pgf(length: usize, z: &RBig) -> Vec<RBig> {
    by_first_house(length, RBig::from, RBig::ONE, z.clone(), |a, b| a * b)
}

/// `F(lambda, L)` at lengths 0 to `length`.
pub fn mgf(length: usize, lambda: &RBig, digits: usize) -> Result<Vec<Decimal>> {
    let precision = Precision::for_digits(digits)?;
    let whole = |n| precision.integer(n);
    let z = precision.rational(lambda).exp();
    let values = by_first_house(length, whole, whole(IBig::ONE), z, |a, b| a * b);
    let round = |value| Decimal::rounded(value, digits);
    Ok(values.iter().map(round).collect())
}

/// The probabilities `m_0, ..., m_n` of the sparsest state on `2n + 1` sites.
pub fn sparsest_probabilities(n: usize) -> Vec<RBig> {
    let mut m = vec![RBig::ONE];
    for n in 1..=n {
        let sum = (0..n).fold(RBig::ZERO, |sum, k| sum + &m[k] * &m[n - k - 1]);
        m.push(sum / RBig::from(2 * n + 1));
    }
    m
}

/// Averages `join(left part, right part)` over the site `k` of the first house.
fn by_first_house<T: std::ops::Add<Output = T> + std::ops::Div<Output = T>>(
    length: usize,
    whole: impl Fn(IBig) -> T,
    no_sites: T,
    one_site: T,
    join: impl Fn(&T, &T) -> T,
) -> Vec<T> {
    let mut values = vec![no_sites, one_site];
    for sites in 2..=length {
        let terms = (1..=sites).map(|k| join(&values[k - 1], &values[sites - k]));
        let sum = terms.fold(whole(IBig::ZERO), |sum, term| sum + term);
        values.push(sum / whole(sites.into()));
    }
    values.truncate(length + 1);
    values
}
