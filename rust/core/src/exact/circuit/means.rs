//! The mean of `N` alone. Means of independent parts add, so a run of products is two prefix sums.

use dashu::base::{Gcd, UnsignedAbs};
use dashu::integer::UBig;
use dashu::rational::RBig;

use super::graph::{Circuit, Gate};
use crate::exact::integers::product;
use crate::exact::moments::Scaled;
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

/// The mean of each root, exactly. No history passes through a node twice, so no division rounds
/// at a scale that is the product of all the nodes' denominators.
pub fn exact_means(circuit: &Circuit, control: &Control) -> Result<Scaled> {
    let lcm = |common: UBig, factor: &UBig| factor / factor.gcd(&common) * common;
    let (mut factors, mut radical) = (Vec::new(), UBig::ONE);
    for gate in circuit.gates() {
        control.check()?;
        if let Gate::Sum(terms) = gate {
            let weights = terms
                .iter()
                .map(|term| &circuit.weights[term.weight as usize]);
            let factor = weights.map(RBig::denominator).fold(UBig::ONE, lcm);
            radical = lcm(radical, &factor);
            factors.push(factor);
        }
    }
    let denominator = product(&factors);
    let means = scaled_means(circuit, &denominator, control)?;
    Ok(Scaled {
        numerators: means.into_iter().map(Into::into).collect(),
        denominator,
        radical,
    })
}
