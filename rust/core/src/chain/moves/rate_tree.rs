//! Draws an item in proportion to its rate.

use crate::{Control, Result, memory};

/// Partial sums in a binary tree. Each is added afresh, so fast rates leave no dust on slow ones.
#[derive(Clone, Debug, Default)]
pub struct RateTree(Vec<f64>);

impl RateTree {
    /// Starts again with `count >= 1` items.
    pub fn reset(
        &mut self,
        count: usize,
        rate: impl Fn(usize) -> f64,
        control: &Control,
    ) -> Result<()> {
        let sums = &mut self.0;
        sums.truncate(2 * count);
        memory::grow(sums, 2 * count, control)?;
        for node in (1..2 * count).rev() {
            control.check()?;
            sums[node] = match node.checked_sub(count) {
                Some(item) => rate(item),
                None => sums[2 * node] + sums[2 * node + 1],
            };
        }
        Ok(())
    }

    pub fn total(&self) -> f64 {
        self.0[1]
    }

    pub fn set(&mut self, item: usize, rate: f64) {
        let (mut node, mut sum) = (self.0.len() / 2 + item, rate);
        while node > 1 {
            self.0[node] = sum;
            sum += self.0[node ^ 1];
            node /= 2;
        }
        self.0[1] = sum;
    }

    /// An item of positive rate, in proportion to its rate.
    pub fn pick(&self, uniform: f64) -> usize {
        let (items, mut node, mut rest) = (self.0.len() / 2, 1, uniform * self.total());
        while node < items {
            let (left, right) = (self.0[2 * node], self.0[2 * node + 1]);
            let goes_right = (rest >= left) & (right > 0.0);
            rest -= f64::from(goes_right) * left;
            node = 2 * node + usize::from(goes_right);
        }
        node - items
    }
}
