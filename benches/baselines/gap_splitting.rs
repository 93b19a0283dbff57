//! The jammed continuum with width and clearance 1: split gaps depth first, keeping only sizes.

use riviera_core::random::Generator;

/// Gives the houses of a jammed closed line.
pub fn sampler(length: usize) -> impl FnMut(&mut Generator) -> u64 {
    let mut stack = Vec::new();
    move |shared| {
        let (mut generator, mut houses) = (shared.clone(), 0u64);
        stack.push(length as f64);
        while let Some(mut gap) = stack.pop() {
            while gap > 2.0 {
                // Only the two sizes matter, so the larger part is always taken to be the right.
                let left = generator.uniform() * f64::min(0.5 * (gap - 1.0), gap - 2.0);
                houses += 1;
                if left > 2.0 {
                    stack.push(left);
                }
                gap -= 1.0 + left;
            }
        }
        *shared = generator;
        houses
    }
}
