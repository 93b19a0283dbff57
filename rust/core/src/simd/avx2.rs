//! [`Lanes`] in one AVX2 register.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{Kernel, Lanes};

/// Private, so that code can meet it only inside [`run`].
#[derive(Clone, Copy)]
struct Avx2(__m256i);

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn run(kernel: impl Kernel) {
    kernel.run::<Avx2>();
}

macro_rules! intrinsic {
    ($call:expr) => {
        // SAFETY: this type is used only inside `run`, whose caller vouches for AVX2.
        unsafe { $call }
    };
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn new(words: [u64; 4]) -> Self {
        Self(cast(words))
    }
    #[inline(always)]
    fn words(self) -> [u64; 4] {
        cast(self.0)
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_add_epi64(self.0, other.0)))
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_and_si256(self.0, other.0)))
    }
    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_andnot_si256(other.0, self.0)))
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_or_si256(self.0, other.0)))
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(intrinsic!(_mm256_xor_si256(self.0, other.0)))
    }
    #[inline(always)]
    fn shl<const BITS: i32>(self) -> Self {
        Self(intrinsic!(_mm256_slli_epi64::<BITS>(self.0)))
    }
    #[inline(always)]
    fn shr<const BITS: i32>(self) -> Self {
        Self(intrinsic!(_mm256_srli_epi64::<BITS>(self.0)))
    }
    #[inline(always)]
    fn rotate_24(self) -> Self {
        let (low, high) = (0x0403_0201_0007_0605, 0x0C0B_0A09_080F_0E0D);
        let sources = Self::new([low, high, low, high]);
        Self(intrinsic!(_mm256_shuffle_epi8(self.0, sources.0)))
    }
    #[inline(always)]
    fn zero_words(self) -> u32 {
        let zeros = intrinsic!(_mm256_cmpeq_epi64(self.0, _mm256_setzero_si256()));
        intrinsic!(_mm256_movemask_pd(cast(zeros))) as u32
    }
}
