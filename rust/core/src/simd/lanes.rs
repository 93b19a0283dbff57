//! Four words worked on side by side, for the loops that the compiler does not vectorise well.

/// Four 64-bit words. Every operation acts on each alone.
pub trait Lanes: Copy {
    /// Packs four words.
    fn new(words: [u64; 4]) -> Self;
    /// Unpacks them.
    fn words(self) -> [u64; 4];
    /// The wrapping sum.
    fn add(self, other: Self) -> Self;
    /// `self & other`
    fn and(self, other: Self) -> Self;
    /// `self & !other`
    fn and_not(self, other: Self) -> Self;
    /// `self | other`
    fn or(self, other: Self) -> Self;
    /// `self ^ other`
    fn xor(self, other: Self) -> Self;
    /// `self << BITS`
    fn shl<const BITS: i32>(self) -> Self;
    /// `self >> BITS`
    fn shr<const BITS: i32>(self) -> Self;
    /// `self.rotate_left(24)`
    fn rotate_24(self) -> Self;
    /// Bit `i` is set if word `i` is zero.
    fn zero_words(self) -> u32;
}

/// Work that is written once for any [`Lanes`].
pub trait Kernel {
    /// Must be `#[inline(always)]`, like all it calls, or it is not compiled for AVX2.
    fn run<L: Lanes>(self);
}

/// Runs a kernel on the widest registers that the CPU has.
pub fn run_widest(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if super::avx2_enabled() {
        // SAFETY: `avx2_enabled` has found every feature that `run` is compiled for.
        return unsafe { super::avx2::run(kernel) };
    }
    kernel.run::<[u64; 4]>();
}

#[inline(always)]
fn pairwise(first: [u64; 4], second: [u64; 4], combine: impl Fn(u64, u64) -> u64) -> [u64; 4] {
    std::array::from_fn(|lane| combine(first[lane], second[lane]))
}

impl Lanes for [u64; 4] {
    #[inline(always)]
    fn new(words: [u64; 4]) -> Self {
        words
    }
    #[inline(always)]
    fn words(self) -> [u64; 4] {
        self
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        pairwise(self, other, u64::wrapping_add)
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        pairwise(self, other, |a, b| a & b)
    }
    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        pairwise(self, other, |a, b| a & !b)
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        pairwise(self, other, |a, b| a | b)
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        pairwise(self, other, |a, b| a ^ b)
    }
    #[inline(always)]
    fn shl<const BITS: i32>(self) -> Self {
        std::array::from_fn(|lane| self[lane] << BITS)
    }
    #[inline(always)]
    fn shr<const BITS: i32>(self) -> Self {
        std::array::from_fn(|lane| self[lane] >> BITS)
    }
    #[inline(always)]
    fn rotate_24(self) -> Self {
        std::array::from_fn(|lane| self[lane].rotate_left(24))
    }
    #[inline(always)]
    fn zero_words(self) -> u32 {
        (0..4).fold(0, |zeros, lane| zeros | u32::from(self[lane] == 0) << lane)
    }
}
