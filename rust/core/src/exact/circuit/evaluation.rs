//! From a circuit to the answer to a question, and what that costs.

use dashu::base::BitTest;
use dashu::rational::RBig;

use super::algebras::Floating;
use super::field::PRIME_BITS;
use super::graph::Circuit;
use super::residues::{LANES, Solver};
use super::size::Size;
use crate::exact::cost::{Cost, MAX_SECONDS, SMALLER, gcd_seconds, multiplication_seconds};
use crate::exact::floats::{Float, Precision};
use crate::exact::moments::{Scaled, cumulants_cost};
use crate::exact::{Fraction, Query};
use crate::{Control, Result};

/// The answers for each root.
pub fn answers(
    circuit: &Circuit,
    size: Size,
    query: &Query,
    control: &Control,
) -> Result<Vec<Vec<Fraction>>> {
    let solver = Solver::new(circuit, control)?;
    // The size of the numbers is now known. Awkward rates can make it far larger than estimated.
    let bits = solver.denominators.iter().map(|root| root.value.bit_len());
    let size = Size {
        bits: bits.max().unwrap_or(0) as f64,
        span: solver.points() as f64,
        ..size
    };
    let actual = cost(size, query, circuit.roots.len());
    if actual.seconds > 3.0 * MAX_SECONDS {
        actual.check(SMALLER)?;
    }

    let roots = match query {
        Query::Mean => moments(solver, 1, control)?,
        Query::Cumulants(order) => moments(solver, *order, control)?,
        Query::Pgf(z) => solver.at(z)?,
        Query::Configuration(_) => solver.at(&RBig::ONE)?,
        Query::Sparsest => solver.extreme(1)?,
        Query::Densest => solver.extreme(-1)?,
        Query::Distribution => solver.distributions()?,
        Query::JammedCounts { .. } => unreachable!("counting has its own methods"),
    };
    let finish = |root: Scaled| match query {
        Query::Mean | Query::Cumulants(_) => root.cumulants(control),
        _ => root.reduced(control),
    };
    roots.into_iter().map(finish).collect()
}

/// The length of the Taylor series for moments up to `order`, unless the whole distribution is
/// cheaper.
fn series_length(order: usize, span: f64) -> Option<usize> {
    let length = [2, 3, 5, 9].into_iter().find(|&length| length > order)?;
    ((length * (length + 1) / 2) as f64 <= span.max(LANES as f64)).then_some(length)
}

fn moments(solver: Solver, order: usize, control: &Control) -> Result<Vec<Scaled>> {
    match series_length(order, solver.points() as f64) {
        Some(2) => solver.moments::<2>(order),
        Some(3) => solver.moments::<3>(order),
        Some(5) => solver.moments::<5>(order),
        Some(_) => solver.moments::<9>(order),
        None => {
            let tables = solver.distributions()?.into_iter();
            tables.map(|table| table.moments(order, control)).collect()
        }
    }
}

pub fn cost(size: Size, query: &Query, roots: usize) -> Cost {
    let interpolation = 3e-9 * size.span * size.span;
    let table = (size.span / LANES as f64).ceil() * size.pass_seconds(LANES as f64) + interpolation;
    let series = |order| match series_length(order, size.span) {
        Some(length) => size.pass_seconds((length * (length + 1) / 2) as f64),
        None => table,
    };
    let mut bits = size.bits;
    let (per_prime, results) = match query {
        Query::Distribution => (table, size.span),
        Query::Mean => (series(1), 2.0),
        Query::Cumulants(order) => (series(*order), *order as f64),
        Query::Pgf(z) => {
            let height = z.numerator().bit_len().max(z.denominator().bit_len());
            bits += 2.0 * size.span * height as f64;
            (size.pass_seconds(1.0), 1.0)
        }
        _ => (size.pass_seconds(2.0), 1.0),
    };
    let results = results * roots as f64;
    let primes = bits / PRIME_BITS as f64 + 1.0;
    let denominators = (size.bits / 500.0 + 2.0) * size.pass_seconds(3.0);
    let cumulants = match query {
        Query::Cumulants(order) => cumulants_cost(*order, bits),
        _ => Cost::default(),
    };
    Cost::seconds(primes * per_prime + denominators + results * gcd_seconds(bits))
        + Cost::of_results(results, bits)
        + cumulants
}

pub fn mgf(circuit: &Circuit, lambda: &Float, control: &Control) -> Result<Vec<Float>> {
    let precision = Precision(lambda.precision());
    let weight = |weight| control.check().map(|()| precision.rational(weight));
    let floating = Floating {
        z: lambda.exp(),
        weights: circuit.weights.iter().map(weight).collect::<Result<_>>()?,
    };
    circuit.evaluate(&floating, control)
}

pub fn mgf_cost(size: Size, precision: Precision) -> Cost {
    let bits = precision.0 as f64;
    Cost {
        seconds: (size.products + size.terms) * (1.5e-7 + multiplication_seconds(bits, bits)),
        bytes: size.nodes * (64.0 + bits / 4.0),
    }
}
