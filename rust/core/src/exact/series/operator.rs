//! The time derivative of a product of indicators, as a sum of other such products.

use dashu::base::Gcd;
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::rules::{Move, MoveRule, Offset, Rate};

/// A rate with more terms than this would give only a few orders.
const MOST_TERMS: usize = 1 << 17;
/// In the occupied basis each site that a move fills doubles its terms.
const MOST_EXPANDED_FILLS: usize = 6;

/// Some variables, as a mask, and the coefficient of their product.
pub type Polynomial = Vec<(u64, IBig)>;

/// Which indicator the products are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// "This site is empty." Every product starts at 1. Short if a rate needs empty sites.
    Empty,
    /// "This site is occupied." A product stays 0 until enough moves have filled it, so large ones
    /// can be dropped. Short if it takes several houses to change a rate.
    Occupied,
}

/// What one move does to a product that holds a site that it fills: those sites give way to the
/// sites of each term.
pub struct Action {
    pub fills: Vec<Offset>,
    pub parity: Option<u8>,
    pub variables: Vec<Offset>,
    /// In the empty basis every term also holds `fills`, which are no variables.
    pub terms: Polynomial,
    /// The rate on the empty lattice.
    pub first_rate: IBig,
}

/// A rule's generator, with time counted so that the rates are whole numbers.
pub struct Operator {
    pub basis: Basis,
    pub actions: Vec<Action>,
    /// What the rates were multiplied by.
    pub scale: RBig,
    /// The most sites that one move fills.
    pub footprint: usize,
}

impl Operator {
    /// Enough of it for derivatives up to `order`, unless that has too many terms.
    pub fn new(rule: &MoveRule, basis: Basis, order: usize) -> Option<Self> {
        let scale = whole_scale(&rule.rates());
        let fills = rule.moves().iter().map(|each| each.fills.len());
        let footprint = fills.max().unwrap_or(1);
        let degree = match basis {
            Basis::Empty => usize::MAX,
            Basis::Occupied => (order - 1) * footprint,
        };
        let action = |each| Action::new(each, basis, &scale, degree);
        Some(Self {
            basis,
            actions: rule.moves().iter().map(action).collect::<Option<_>>()?,
            scale,
            footprint,
        })
    }

    /// Whether even and odd sites differ.
    pub fn has_parity(&self) -> bool {
        self.actions.iter().any(|action| action.parity.is_some())
    }
}

/// The smallest factor that makes every finite rate whole.
fn whole_scale(rates: &[Rate]) -> RBig {
    let (mut top, mut bottom) = (UBig::ONE, UBig::ZERO);
    for rate in rates {
        if let Rate::Finite(rate) = rate
            && !rate.is_zero()
        {
            top = rate.denominator() / rate.denominator().gcd(&top) * top;
            bottom = rate.numerator().gcd(&bottom);
        }
    }
    RBig::from_parts(top.into(), bottom.max(UBig::ONE))
}

impl Action {
    fn new(each: &Move, basis: Basis, scale: &RBig, degree: usize) -> Option<Self> {
        let whole = |rate: &Rate| match rate {
            Rate::Finite(rate) => (rate * scale).into_parts().0,
            Rate::Infinitesimal => IBig::ZERO,
        };
        // `without + variable * (with - without)`
        let branch = |variable: usize, without: &Polynomial, with: &Polynomial| {
            let raised = |term: &(u64, IBig)| (term.0 | 1 << variable, term.1.clone());
            let removed = without.iter().map(raised).map(|term| (term.0, -term.1));
            let terms = (without.iter().cloned().chain(removed)).chain(with.iter().map(raised));
            let terms = merged(terms.filter(|term| term.0.count_ones() as usize <= degree));
            (terms.len() <= MOST_TERMS).then_some(terms)
        };
        let rates = each.rate.rates();
        let mut nodes = each.rate.fold(
            |class| Some(merged([(0, whole(&rates[class]))].into_iter())),
            |site, [empty, occupied]| match basis {
                Basis::Empty => branch(site, occupied.as_ref()?, empty.as_ref()?),
                Basis::Occupied => branch(site, empty.as_ref()?, occupied.as_ref()?),
            },
        );
        let (mut terms, mut variables) = (nodes.pop()??, each.rate.sites().to_vec());
        if basis == Basis::Empty {
            terms.iter_mut().for_each(|term| term.1 *= -1);
        } else if each.fills.len() > MOST_EXPANDED_FILLS {
            return None;
        } else {
            for &site in &each.fills {
                terms = branch(variables.len(), &terms, &Vec::new())?;
                variables.push(site);
            }
        }
        Some(Self {
            fills: each.fills.clone(),
            parity: each.parity,
            variables,
            terms,
            first_rate: whole(each.rate.rate(|_| false)),
        })
    }

    /// The terms when the `known` variables are 1, shortest first.
    pub fn given(&self, known: u64) -> Polynomial {
        merged((self.terms.iter()).map(|term| (term.0 & !known, term.1.clone())))
    }
}

/// Adds up like terms, and puts the shortest first.
fn merged(terms: impl Iterator<Item = (u64, IBig)>) -> Polynomial {
    let mut sums: FxHashMap<u64, IBig> = FxHashMap::default();
    for (mask, coefficient) in terms {
        *sums.entry(mask).or_default() += coefficient;
    }
    let mut terms = Vec::from_iter(sums.into_iter().filter(|term| !term.1.is_zero()));
    terms.sort_unstable_by_key(|term| (term.0.count_ones(), term.0));
    terms
}
