//! A [`super::Generator`] in each word of a vector, so the sequences do not depend on its width.

use crate::simd::vector::Vector;

#[derive(Clone, Copy)]
pub struct VectorGenerator<V> {
    state: [V; 3],
    counter: V,
}

impl<V: Vector> VectorGenerator<V> {
    /// Starts from states that are already random.
    #[inline(always)]
    pub fn new(state: [V; 3]) -> Self {
        Self {
            state,
            counter: V::splat(0),
        }
    }

    /// The next word of each sequence.
    #[inline(always)]
    pub fn words(&mut self) -> V {
        let [a, b, c] = self.state;
        self.counter = self.counter + V::splat(1);
        let output = a + self.counter + b;
        self.state = [b ^ b >> 11, c + (c << 3), (c << 24 | c >> 40) + output];
        output
    }
}
