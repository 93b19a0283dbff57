//! The mean of `N` alone. Means of independent parts add, so a run of products is two prefix sums.

use dashu::base::{Gcd, UnsignedAbs};
use dashu::integer::UBig;

use super::graph::{Circuit, Gate};
use crate::exact::integers::product;
use crate::{Control, Result};

/// `scale` times the mean of each root, with every division rounded down. Each node must be a
/// probability distribution.
pub fn scaled_means(circuit: &Circuit, scale: &UBig, control: &Control) -> Result<Vec<UBig>> {
    let mut before = vec![UBig::ZERO];
    let between = |before: &[UBig], start: u32, count: u32| {
        &before[(start + count) as usize] - &before[start as usize]
    };
    control.begin(circuit.nodes() as u64);
    for gate in circuit.gates() {
        let mut total = before[before.len() - 1].clone();
        match gate {
            Gate::Empties(empties) => total += scale * empties,
            Gate::Sum(terms) => {
                for group in terms.chunk_by(|a, b| a.weight == b.weight) {
                    let mut sum = UBig::ZERO;
                    for term in group {
                        sum += between(&before, term.left, term.count);
                        sum += between(&before, term.right + 1 - term.count, term.count);
                    }
                    let weight = &circuit.weights[group[0].weight as usize];
                    total += sum * weight.numerator().unsigned_abs() / weight.denominator();
                }
            }
        }
        before.push(total);
        control.advance(1)?;
    }
    let mean = |&root: &u32| between(&before, root, 1);
    Ok(circuit.roots.iter().map(mean).collect())
}

/// A scale at which no division rounds: no history passes through a node twice.
pub fn exact_scale(circuit: &Circuit) -> UBig {
    let common_denominator = |gate| match gate {
        Gate::Empties(_) => UBig::ONE,
        Gate::Sum(terms) => terms.iter().fold(UBig::ONE, |common, term| {
            let denominator = circuit.weights[term.weight as usize].denominator();
            denominator / denominator.gcd(&common) * common
        }),
    };
    product(&Vec::from_iter(circuit.gates().map(common_denominator)))
}
