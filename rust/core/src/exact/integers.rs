//! Primes and products.

use dashu::integer::UBig;

/// The primes up to and including `limit`.
pub fn primes(limit: usize) -> Vec<usize> {
    let mut composite = vec![false; limit + 1];
    let mut primes = Vec::new();
    for candidate in 2..=limit {
        if !composite[candidate] {
            primes.push(candidate);
            for multiple in (candidate.saturating_mul(candidate)..=limit).step_by(candidate) {
                composite[multiple] = true;
            }
        }
    }
    primes
}

/// Multiplies in a balanced tree, which lets fast multiplication work.
pub fn product<T: Clone + Into<UBig>>(factors: &[T]) -> UBig {
    if factors.len() <= 8 {
        return factors.iter().cloned().map(Into::into).product();
    }
    let (first, second) = factors.split_at(factors.len() / 2);
    product(first) * product(second)
}

/// The product of the primes up to `limit`.
pub fn primorial(limit: usize) -> UBig {
    product(&primes(limit))
}

/// `n!`, from its prime factors: one squaring for each bit of their exponents.
pub fn factorial(n: usize) -> UBig {
    let exponent = |prime: usize| -> usize {
        std::iter::successors(Some(n / prime), |&rest| (rest > 0).then(|| rest / prime)).sum()
    };
    let odd_primes = primes(n).into_iter().skip(1);
    let powers: Vec<_> = odd_primes.map(|prime| (prime, exponent(prime))).collect();
    let odd_part = (0..=n.max(1).ilog2()).rfold(UBig::ONE, |so_far, bit| {
        let chosen = powers.iter().filter(|power| power.1 >> bit & 1 == 1);
        so_far.sqr() * product(&chosen.map(|power| power.0).collect::<Vec<_>>())
    });
    odd_part << exponent(2)
}
