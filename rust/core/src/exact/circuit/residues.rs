//! Exact values of a circuit, put together from its values modulo many primes.
//!
//! A bound on every numerator is known in advance, so the number of primes is proved enough.

use std::array::from_fn;
use std::sync::Mutex;

use dashu::base::{BitTest, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use super::algebras::{Largest, Leading, Modular, Points, Series};
use super::denominators::{Denominator, denominators};
use super::field::{Field, PRIME_BITS};
use super::graph::{Circuit, Gate, Node};
use crate::exact::moments::Scaled;
use crate::exact::threads::on_threads;
use crate::{Control, Result};

/// Points evaluated together. Their sums just fit in the registers.
pub const LANES: usize = 4;
const NODES_WORTH_THREADS: usize = 1 << 15;
const MOST_VALUES: usize = 1 << 23;

/// A circuit and what is known of each root before it is evaluated.
pub struct Solver<'a> {
    circuit: &'a Circuit,
    control: &'a Control,
    pub denominators: Vec<Denominator>,
    /// The least and the greatest `N`.
    pub degrees: Vec<(usize, usize)>,
}

impl<'a> Solver<'a> {
    pub fn new(circuit: &'a Circuit, control: &'a Control) -> Result<Self> {
        let extremes = Largest {
            of_weights: vec![[0; 2]; circuit.weights.len()],
            of_empty_site: [-1, 1],
        };
        let range = |[least, most]: [i32; 2]| match most {
            0.. => (-least as usize, most as usize),
            _ => (0, 0),
        };
        let degrees = circuit.evaluate(&extremes, control)?;
        Ok(Self {
            circuit,
            control,
            denominators: denominators(circuit, control)?,
            degrees: degrees.into_iter().map(range).collect(),
        })
    }

    /// The value of each root at `z`.
    pub fn at(mut self, z: &RBig) -> Result<Vec<Scaled>> {
        for (denominator, degrees) in self.denominators.iter_mut().zip(&self.degrees) {
            denominator.value *= z.denominator().pow(degrees.1);
            denominator.radical *= z.denominator();
        }
        let growth = (z.ceil().unsigned_abs()).max(z.floor().unsigned_abs());
        let growth_bits = (growth.max(UBig::ONE) - 1u8).bit_len();
        let (circuit, control) = (self.circuit, self.control);
        let evaluate = |modular: Modular| {
            let Some(z) = modular.field.rationals(std::slice::from_ref(z)) else {
                return Ok(None);
            };
            let values = circuit.evaluate(&Points(modular, [z[0]]), control)?;
            Ok(Some(values.into_iter().map(Vec::from).collect()))
        };
        self.reconstruct(|most| most * growth_bits, evaluate)
    }

    /// The probability of the greatest `N`, or with `sign = -1` of the least.
    pub fn extreme(self, sign: i64) -> Result<Vec<Scaled>> {
        let (circuit, control) = (self.circuit, self.control);
        let evaluate = |modular: Modular| {
            let values = circuit.evaluate(&Leading { modular, sign }, control)?;
            Ok(Some(values.iter().map(|value| vec![value.1]).collect()))
        };
        self.reconstruct(|_| 0, evaluate)
    }

    /// The moments of orders 0 to `order`, which must be below `N`.
    pub fn moments<const N: usize>(self, order: usize) -> Result<Vec<Scaled>> {
        let (circuit, control) = (self.circuit, self.control);
        let evaluate = |modular: Modular| {
            let series = Series::<N>::new(modular);
            let moments = |taylor: &[u64; N]| {
                let moment = |k: usize| modular.field.mul(taylor[k], series.factorials[k]);
                (0..=order).map(moment).collect()
            };
            let values = circuit.evaluate(&series, control)?;
            Ok(Some(values.iter().map(moments).collect()))
        };
        self.reconstruct(|most| order * most.bit_len(), evaluate)
    }

    /// For each of `sums`, the mean number of times that a history from the only root passes through
    /// its nodes. Each node must be a probability distribution, and all runs single products.
    pub fn visits(self, sums: &[Vec<Node>]) -> Result<Vec<Scaled>> {
        let (circuit, control) = (self.circuit, self.control);
        let evaluate = |Modular { field, weights }: Modular| {
            let mut visits = vec![0; circuit.nodes()];
            visits[circuit.roots[0] as usize] = field.one;
            for (node, gate) in circuit.gates().enumerate().rev() {
                let Gate::Sum(terms) = gate else { continue };
                control.check()?;
                for term in terms {
                    let share = field.mul(visits[node], weights[term.weight as usize]);
                    for child in [term.left as usize, term.right as usize] {
                        visits[child] = field.add(visits[child], share);
                    }
                }
            }
            let add = |sum, &node: &Node| field.add(sum, visits[node as usize]);
            let sums = sums.iter().map(|nodes| nodes.iter().fold(0, add));
            Ok(Some(vec![sums.collect()]))
        };
        self.reconstruct(|most| most.bit_len(), evaluate)
    }

    /// The number of values that fix every root's polynomial.
    pub fn points(&self) -> usize {
        let spans = self.degrees.iter().map(|(least, most)| most - least + 1);
        spans.max().unwrap_or(0)
    }

    /// The probabilities of `N = 0, 1, ...`.
    pub fn distributions(self) -> Result<Vec<Scaled>> {
        let (circuit, control) = (self.circuit, self.control);
        let (points, degrees) = (self.points(), self.degrees.clone());
        let evaluate = |modular: Modular| {
            let field = modular.field;
            let mut tables = vec![Vec::new(); degrees.len()];
            for first in (1..=points).step_by(LANES) {
                let z: [u64; LANES] = from_fn(|lane| field.element((first + lane) as u64));
                let values = circuit.evaluate(&Points(modular, z), control)?;
                for ((table, values), &(least, _)) in tables.iter_mut().zip(values).zip(&degrees) {
                    let lower = |z| field.pow(z, field.prime - 1 - least as u64);
                    table.extend((0..LANES).map(|lane| field.mul(values[lane], lower(z[lane]))));
                }
            }
            let coefficients = |(table, &(least, most)): (&Vec<u64>, _)| {
                let upper = field.interpolate(table[..=most - least].to_vec(), control)?;
                Ok(Some([vec![0; least], upper].concat()))
            };
            tables.iter().zip(&degrees).map(coefficients).collect()
        };
        self.reconstruct(|_| 0, evaluate)
    }

    /// Chinese remaindering. The values of a root whose greatest `N` is `most` must be at most
    /// `2^magnitude(most)` in size. `evaluate` gives `None` for a prime that it cannot use.
    fn reconstruct(
        self,
        magnitude: impl Fn(usize) -> usize,
        evaluate: impl Fn(Modular) -> Result<Option<Vec<Vec<u64>>>> + Sync,
    ) -> Result<Vec<Scaled>> {
        let roots = self.denominators.into_iter().zip(&self.degrees);
        let mut roots: Vec<_> = roots
            .map(|(denominator, degrees)| Remainders {
                bits: denominator.value.bit_len() + magnitude(degrees.1) + 2,
                denominator,
                numerators: Vec::new(),
                modulus: None,
            })
            .collect();
        let most_bits = roots.iter().map(|root| root.bits).max().unwrap_or(0);
        self.control.begin(most_bits.div_ceil(PRIME_BITS) as u64);
        let (mut modulus, fields) = (UBig::ONE, &mut Field::all());
        let threads = threads_for(self.circuit);
        while modulus.bit_len() <= most_bits {
            let needed = (most_bits - modulus.bit_len()) / PRIME_BITS + 1;
            let batch = Mutex::new(Vec::from_iter(fields.take(needed.min(threads))));
            let solve = |field: Field| match &field.rationals(&self.circuit.weights) {
                Some(weights) => {
                    Ok(evaluate(Modular { field, weights })?.map(|values| (field, values)))
                }
                None => Ok(None),
            };
            let work =
                || Vec::from_iter(std::iter::from_fn(|| batch.lock().ok()?.pop()).map(solve));
            for solved in on_threads(needed.min(threads), work).into_iter().flatten() {
                let solved: Result<_> = solved;
                let Some((field, values)) = solved? else {
                    continue;
                };
                let inverse = field.invert(field.big_element(&modulus));
                for (root, values) in roots.iter_mut().zip(values) {
                    root.include(field, &modulus, inverse, &values);
                }
                modulus *= field.prime;
                self.control.advance(1)?;
            }
        }
        Ok(roots.into_iter().map(Remainders::signed).collect())
    }
}

/// How many primes to work on at once. Each needs a value for every node.
fn threads_for(circuit: &Circuit) -> usize {
    if circuit.nodes() < NODES_WORTH_THREADS {
        return 1;
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    cores.min(MOST_VALUES / circuit.nodes()).max(1)
}

/// The numerators of one root, so far known modulo a product of primes.
struct Remainders {
    denominator: Denominator,
    bits: usize,
    numerators: Vec<UBig>,
    /// That product, once it is large enough.
    modulus: Option<UBig>,
}

impl Remainders {
    fn include(&mut self, field: Field, modulus: &UBig, inverse: u64, values: &[u64]) {
        if self.modulus.is_some() {
            return;
        }
        let scale = field.big_element(&self.denominator.value);
        self.numerators.resize(values.len(), UBig::ZERO);
        for (numerator, &value) in self.numerators.iter_mut().zip(values) {
            let error = field.sub(field.mul(value, scale), field.big_element(numerator));
            *numerator += modulus * field.residue(field.mul(error, inverse));
        }
        self.modulus = Some(modulus * field.prime).filter(|next| next.bit_len() > self.bits);
    }

    fn signed(self) -> Scaled {
        let modulus = self.modulus.unwrap_or_default();
        let centre = |numerator: UBig| match &numerator << 1 > modulus {
            true => IBig::from(numerator) - &modulus,
            false => numerator.into(),
        };
        Scaled {
            numerators: self.numerators.into_iter().map(centre).collect(),
            denominator: self.denominator.value,
            radical: self.denominator.radical,
        }
    }
}
