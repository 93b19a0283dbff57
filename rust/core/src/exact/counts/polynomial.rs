//! Numbers of states by their number of houses, laid end to end so that a sum is one long addition.

use dashu::integer::UBig;

#[derive(Clone, Default)]
pub struct Polynomial {
    fewest: usize,
    /// Each count has the same number of limbs, which the caller keeps.
    limbs: Vec<u64>,
    /// The binary logarithm of the sum of the counts.
    pub magnitude: f64,
}

impl Polynomial {
    /// One state with no houses, in one limb.
    pub fn one() -> Self {
        Self {
            limbs: vec![1],
            ..Self::default()
        }
    }

    /// Adds `other`, with `more` houses in each state. No count may outgrow `width` limbs.
    pub fn add(&mut self, other: &Self, more: usize, width: usize) {
        let fewest = other.fewest + more;
        if self.limbs.is_empty() {
            self.limbs.clone_from(&other.limbs);
            (self.fewest, self.magnitude) = (fewest, other.magnitude);
            return;
        }
        let before = self.fewest.saturating_sub(fewest) * width;
        let start = fewest.saturating_sub(self.fewest) * width;
        let length = (before + self.limbs.len()).max(start + other.limbs.len());
        self.limbs.reserve_exact(length - self.limbs.len());
        self.limbs.splice(..0, std::iter::repeat_n(0, before));
        self.limbs.resize(length, 0);
        let mut carry = false;
        for (sum, &limb) in self.limbs[start..].iter_mut().zip(&other.limbs) {
            let (partial, first) = sum.overflowing_add(limb);
            let (whole, second) = partial.overflowing_add(u64::from(carry));
            (*sum, carry) = (whole, first | second);
        }
        let (high, low) = (
            self.magnitude.max(other.magnitude),
            self.magnitude.min(other.magnitude),
        );
        self.magnitude = high + (1.0 + (low - high).exp2()).log2();
        self.fewest = self.fewest.min(fewest);
    }

    /// As [`Self::add`], but reusing the memory of whichever starts lower.
    pub fn absorb(&mut self, mut other: Self, more: usize, width: usize) {
        other.fewest += more;
        if self.limbs.is_empty() || other.fewest < self.fewest {
            std::mem::swap(self, &mut other);
        }
        if !other.limbs.is_empty() {
            self.add(&other, 0, width);
        }
    }

    /// From `width` limbs for each count to `wider`.
    pub fn widen(&mut self, width: usize, wider: usize) {
        let mut limbs = vec![0; self.limbs.len() / width * wider];
        for (new, old) in limbs.chunks_mut(wider).zip(self.limbs.chunks(width)) {
            new[..width].copy_from_slice(old);
        }
        self.limbs = limbs;
    }

    /// The counts for 0, 1, ... houses.
    pub fn counts(&self, width: usize) -> Vec<UBig> {
        let count = |limbs: &[u64]| {
            UBig::from_le_bytes(&Vec::from_iter(
                limbs.iter().flat_map(|limb| limb.to_le_bytes()),
            ))
        };
        let zeros = std::iter::repeat_n(UBig::ZERO, self.fewest);
        zeros.chain(self.limbs.chunks(width).map(count)).collect()
    }
}
