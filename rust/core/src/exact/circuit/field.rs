//! Arithmetic modulo word-sized primes, in Montgomery form.

use dashu::base::{Sign, UnsignedAbs};
use dashu::integer::UBig;
use dashu::rational::RBig;

use crate::{Control, Result};

/// With primes below `2^54`, `2^19` products can be added up before they need reducing.
pub const PRIME_BITS: usize = 54;

/// The integers modulo a prime. An element `x` is held as `x * 2^64 mod prime`.
#[derive(Clone, Copy)]
pub struct Field {
    pub prime: u64,
    pub one: u64,
    inverse: u64,
    shift: u64,
}

impl Field {
    /// Fields of ever smaller primes, all close to `2^54`.
    pub fn all() -> impl Iterator<Item = Self> {
        let odd_numbers = (1..).map(|index| (1 << PRIME_BITS) + 1 - 2 * index);
        let plausible = odd_numbers.filter(|n| [3, 5, 7, 11, 13].iter().all(|p| n % p != 0));
        plausible.map(Self::new).filter(Self::is_prime)
    }

    fn new(prime: u64) -> Self {
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)));
        let one = (1u128 << 64) % u128::from(prime);
        Self {
            prime,
            one: one as u64,
            inverse: (0..5).fold(prime, newton),
            shift: (one * one % u128::from(prime)) as u64,
        }
    }

    /// Miller-Rabin. No composite below 3.8e18 passes these bases.
    fn is_prime(&self) -> bool {
        let twos = (self.prime - 1).trailing_zeros();
        [2, 3, 5, 7, 11, 13, 17, 19, 23].iter().all(|&base| {
            let first = self.pow(self.element(base), (self.prime - 1) >> twos);
            let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
            first == self.one || (squares.take(twos as usize)).any(|x| x == self.prime - self.one)
        })
    }

    /// `wide / 2^64`, which is fully reduced if `wide < prime * 2^64`.
    #[inline]
    fn reduce(&self, wide: u128) -> u64 {
        let quotient = (wide as u64).wrapping_mul(self.inverse);
        let excess = (u128::from(quotient) * u128::from(self.prime)) >> 64;
        self.sub((wide >> 64) as u64, excess as u64)
    }

    /// `sum + weight * products`, where `products` is an unreduced sum of products.
    #[inline]
    pub fn add_weighted(&self, sum: u64, weight: u64, products: u128) -> u64 {
        self.add(sum, self.mul(self.reduce(products), weight))
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a + b, self.prime)
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let (difference, borrowed) = a.overflowing_sub(b);
        difference.wrapping_add(std::hint::select_unpredictable(borrowed, self.prime, 0))
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rfold(self.one, |so_far, bit| {
            let square = self.mul(so_far, so_far);
            match exponent >> bit & 1 {
                1 => self.mul(square, base),
                _ => square,
            }
        })
    }

    pub fn invert(&self, element: u64) -> u64 {
        self.pow(element, self.prime - 2)
    }

    pub fn element(&self, value: u64) -> u64 {
        self.mul(value, self.shift)
    }

    pub fn big_element(&self, value: &UBig) -> u64 {
        self.element(value % self.prime)
    }

    /// The ordinary integer below the prime that an element stands for.
    pub fn residue(&self, element: u64) -> u64 {
        self.reduce(element.into())
    }

    /// The elements of many rationals, by one inversion. `None` if the prime divides a denominator.
    pub fn rationals(&self, values: &[RBig]) -> Option<Vec<u64>> {
        let bottom = |value: &RBig| self.big_element(value.denominator());
        let bottoms: Vec<u64> = values.iter().map(bottom).collect();
        let mut product = self.one;
        let mut elements = Vec::with_capacity(values.len());
        for (value, &bottom) in values.iter().zip(&bottoms) {
            let top = self.big_element(&value.numerator().unsigned_abs());
            elements.push(match value.numerator().sign() {
                Sign::Positive => self.mul(top, product),
                Sign::Negative => self.sub(0, self.mul(top, product)),
            });
            product = self.mul(product, bottom);
        }
        let mut inverse = (product != 0).then(|| self.invert(product))?;
        for (element, &bottom) in elements.iter_mut().zip(&bottoms).rev() {
            *element = self.mul(*element, inverse);
            inverse = self.mul(inverse, bottom);
        }
        Some(elements)
    }

    /// The coefficients of the polynomial that takes `values` at 1, 2, 3, ...
    pub fn interpolate(&self, mut values: Vec<u64>, control: &Control) -> Result<Vec<u64>> {
        let size = values.len();
        for order in 1..size {
            control.check()?;
            let inverse = self.invert(self.element(order as u64));
            for index in (order..size).rev() {
                values[index] = self.mul(self.sub(values[index], values[index - 1]), inverse);
            }
        }
        for order in (1..size).rev() {
            control.check()?;
            let point = self.element(order as u64);
            for index in order..size {
                values[index - 1] = self.sub(values[index - 1], self.mul(values[index], point));
            }
        }
        Ok(values)
    }
}
