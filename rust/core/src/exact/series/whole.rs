//! The integers in which the last orders are counted: machine words where they are sure to fit.

use dashu::integer::IBig;

pub trait Whole: Clone + Default + Send {
    fn from_big(value: &IBig) -> Self;

    fn to_big(&self) -> IBig;

    fn times(&self, other: &Self) -> Self;

    fn add(&mut self, other: &Self);
}

impl Whole for i128 {
    fn from_big(value: &IBig) -> Self {
        value.try_into().expect("the size was checked")
    }

    fn to_big(&self) -> IBig {
        (*self).into()
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        self * other
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        *self += other;
    }
}

impl Whole for IBig {
    fn from_big(value: &IBig) -> Self {
        value.clone()
    }

    fn to_big(&self) -> IBig {
        self.clone()
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn add(&mut self, other: &Self) {
        *self += other;
    }
}
