//! The kinds of number in which circuits are evaluated.

use std::array::from_fn;

use super::field::Field;
use super::graph::{Algebra, Weight};
use crate::exact::floats::{Float, Precision, power};

/// A prime field, and the circuit's weights in it.
#[derive(Clone, Copy)]
pub struct Modular<'w> {
    pub field: Field,
    pub weights: &'w [u64],
}

impl Modular<'_> {
    #[inline]
    fn add_all<const N: usize>(&self, sum: &mut [u64; N], weight: Weight, products: [u128; N]) {
        let weight = self.weights[weight as usize];
        *sum = from_fn(|lane| self.field.add_weighted(sum[lane], weight, products[lane]));
    }
}

#[inline]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// The values at `N` points `z`.
pub struct Points<'w, const N: usize>(pub Modular<'w>, pub [u64; N]);

impl<const N: usize> Algebra for Points<'_, N> {
    type Value = [u64; N];

    fn zero(&self) -> [u64; N] {
        [0; N]
    }

    fn power(&self, empties: u32) -> [u64; N] {
        self.1.map(|z| self.0.field.pow(z, empties.into()))
    }

    #[inline]
    fn add_products<'a>(
        &self,
        sum: &mut [u64; N],
        weight: Weight,
        pairs: impl Iterator<Item = (&'a [u64; N], &'a [u64; N])>,
    ) {
        let products = pairs.fold([0; N], |so_far, (a, b)| {
            from_fn(|lane| so_far[lane] + wide(a[lane], b[lane]))
        });
        self.0.add_all(sum, weight, products);
    }
}

/// The first `N` Taylor coefficients in `lambda = log z`.
pub struct Series<'w, const N: usize> {
    modular: Modular<'w>,
    pub factorials: [u64; N],
    inverse_factorials: [u64; N],
}

impl<'w, const N: usize> Series<'w, N> {
    pub fn new(modular: Modular<'w>) -> Self {
        let factorials = from_fn(|order| modular.field.element((1..=order as u64).product()));
        Self {
            modular,
            factorials,
            inverse_factorials: factorials.map(|factorial| modular.field.invert(factorial)),
        }
    }
}

impl<const N: usize> Algebra for Series<'_, N> {
    type Value = [u64; N];

    fn zero(&self) -> [u64; N] {
        [0; N]
    }

    fn power(&self, empties: u32) -> [u64; N] {
        let field = self.modular.field;
        let moment = |order| field.pow(field.element(empties.into()), order as u64);
        from_fn(|order| field.mul(moment(order), self.inverse_factorials[order]))
    }

    #[inline]
    fn add_products<'a>(
        &self,
        sum: &mut [u64; N],
        weight: Weight,
        pairs: impl Iterator<Item = (&'a [u64; N], &'a [u64; N])>,
    ) {
        let mut products = [0; N];
        pairs.for_each(|(a, b)| {
            for order in 0..N {
                for lower in 0..=order {
                    products[order] += wide(a[lower], b[order - lower]);
                }
            }
        });
        self.modular.add_all(sum, weight, products);
    }
}

/// The degree and coefficient of the highest power of `z`, or with `sign = -1` of `1/z`.
pub struct Leading<'w> {
    pub modular: Modular<'w>,
    pub sign: i64,
}

impl Algebra for Leading<'_> {
    type Value = (i64, u64);

    fn zero(&self) -> (i64, u64) {
        (i32::MIN.into(), 0)
    }

    fn power(&self, empties: u32) -> (i64, u64) {
        (self.sign * i64::from(empties), self.modular.field.one)
    }

    #[inline]
    fn add_products<'a>(
        &self,
        sum: &mut (i64, u64),
        weight: Weight,
        pairs: impl Iterator<Item = (&'a (i64, u64), &'a (i64, u64))>,
    ) {
        let (degree, products) = pairs.fold((sum.0, 0), |(degree, products), (a, b)| {
            match (a.0 + b.0).cmp(&degree) {
                std::cmp::Ordering::Less => (degree, products),
                std::cmp::Ordering::Equal => (degree, products + wide(a.1, b.1)),
                std::cmp::Ordering::Greater => (a.0 + b.0, wide(a.1, b.1)),
            }
        });
        let mut coefficient = [if degree == sum.0 { sum.1 } else { 0 }];
        self.modular.add_all(&mut coefficient, weight, [products]);
        *sum = (degree, coefficient[0]);
    }
}

/// The largest total, over all histories, of `N` scores for each weight and each empty site.
pub struct Largest<const N: usize> {
    pub of_weights: Vec<[i32; N]>,
    pub of_empty_site: [i32; N],
}

impl<const N: usize> Algebra for Largest<N> {
    type Value = [i32; N];

    fn zero(&self) -> [i32; N] {
        [i32::MIN / 4; N]
    }

    fn power(&self, empties: u32) -> [i32; N] {
        self.of_empty_site.map(|score| score * empties as i32)
    }

    #[inline]
    fn add_products<'a>(
        &self,
        sum: &mut [i32; N],
        weight: Weight,
        pairs: impl Iterator<Item = (&'a [i32; N], &'a [i32; N])>,
    ) {
        let best = pairs.fold(self.zero(), |best, (a, b)| {
            from_fn(|lane| best[lane].max(a[lane] + b[lane]))
        });
        let scores = &self.of_weights[weight as usize];
        *sum = from_fn(|lane| sum[lane].max(best[lane] + scores[lane]));
    }
}

/// The value at a positive `z`, in floating point. Nothing is subtracted, so nothing cancels.
pub struct Floating {
    pub z: Float,
    pub weights: Vec<Float>,
}

impl Algebra for Floating {
    type Value = Float;

    fn zero(&self) -> Float {
        Precision(self.z.precision()).integer(0)
    }

    fn power(&self, empties: u32) -> Float {
        power(&self.z, empties.into())
    }

    fn add_products<'a>(
        &self,
        sum: &mut Float,
        weight: Weight,
        pairs: impl Iterator<Item = (&'a Float, &'a Float)>,
    ) {
        let products = pairs.fold(self.zero(), |so_far, (a, b)| so_far + a * b);
        *sum += products * &self.weights[weight as usize];
    }
}
