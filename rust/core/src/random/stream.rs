//! Doty-Humphrey's SFC64 generator. It needs nine vector instructions for 256 bits, where
//! xoshiro256++ needs fourteen, and the fastest sampler spends half its time here.

#[inline(always)]
fn step(a: &mut u64, b: &mut u64, c: &mut u64, counter: u64) -> u64 {
    let output = a.wrapping_add(counter).wrapping_add(*b);
    *a = *b ^ *b >> 11;
    *b = c.wrapping_add(*c << 3);
    *c = c.rotate_left(24).wrapping_add(output);
    output
}

/// Maps a random word into `0..bound`. No outcome's probability is off by more than 2^-64.
#[inline(always)]
pub fn scale_to(word: u64, bound: u64) -> u64 {
    ((u128::from(word) * u128::from(bound)) >> 64) as u64
}

/// One sequence of random words.
#[derive(Clone, Debug)]
pub struct Stream {
    state: [u64; 3],
    counter: u64,
}

impl Stream {
    /// Starts from a state that is already random, so no warm-up is needed.
    pub fn new(state: [u64; 3]) -> Self {
        Self { state, counter: 0 }
    }

    /// The next 64 bits.
    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        let [a, b, c] = &mut self.state;
        self.counter += 1;
        step(a, b, c, self.counter)
    }

    /// Uniform on `0..bound`, as by [`scale_to`].
    #[inline(always)]
    pub fn below(&mut self, bound: u64) -> u64 {
        scale_to(self.word(), bound)
    }

    /// Uniform on [0, 1).
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        (self.word() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }
}

/// Four sequences, advanced together whatever the vector width of the CPU.
#[derive(Clone, Debug)]
pub struct WideStream {
    state: [[u64; 4]; 3],
    counter: u64,
}

impl WideStream {
    /// Lane `i` starts from `[state[0][i], state[1][i], state[2][i]]`.
    pub fn new(state: [[u64; 4]; 3]) -> Self {
        Self { state, counter: 0 }
    }

    /// Fills `words`, whose length is a multiple of four, from the lanes in turn.
    pub fn fill(&mut self, words: &mut [u64]) {
        debug_assert!(words.len().is_multiple_of(4));
        #[cfg(target_arch = "x86_64")]
        if crate::simd::avx2_enabled() {
            // SAFETY: the CPU has AVX2.
            return unsafe { self.fill_avx2(words) };
        }
        self.fill_portably(words);
    }

    fn fill_portably(&mut self, words: &mut [u64]) {
        let outputs = words.as_chunks_mut::<4>().0;
        for lane in 0..4 {
            let [mut a, mut b, mut c] = self.state.map(|part| part[lane]);
            for (counter, output) in (self.counter + 1..).zip(&mut *outputs) {
                output[lane] = step(&mut a, &mut b, &mut c, counter);
            }
            [
                self.state[0][lane],
                self.state[1][lane],
                self.state[2][lane],
            ] = [a, b, c];
        }
        self.counter += outputs.len() as u64;
    }

    /// Written out, since the compiler would rotate lane by lane and not with one byte shuffle.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn fill_avx2(&mut self, words: &mut [u64]) {
        use std::arch::x86_64::*;

        use bytemuck::cast;

        let rotate_24: [u8; 32] = std::array::from_fn(|i| (i & 8 | (i + 5) & 7) as u8);
        let [mut a, mut b, mut c]: [__m256i; 3] = cast(self.state);
        let mut counter: __m256i = cast([self.counter; 4]);
        let mut next = || {
            counter = _mm256_add_epi64(counter, _mm256_set1_epi64x(1));
            let output = _mm256_add_epi64(_mm256_add_epi64(a, counter), b);
            a = _mm256_xor_si256(b, _mm256_srli_epi64::<11>(b));
            b = _mm256_add_epi64(c, _mm256_slli_epi64::<3>(c));
            c = _mm256_add_epi64(_mm256_shuffle_epi8(c, cast(rotate_24)), output);
            cast(output)
        };
        let (groups, rest) = words.as_chunks_mut::<4>().0.as_chunks_mut::<8>();
        for group in groups {
            group.fill_with(&mut next);
        }
        rest.fill_with(next);
        self.state = cast([a, b, c]);
        self.counter += words.len() as u64 / 4;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sfc64_matches_numpy() {
        // The thousandth word of numpy.random.SFC64 with its state set to [1, 2, 3, 1].
        let mut stream = Stream::new([1, 2, 3]);
        let words: [u64; 1000] = std::array::from_fn(|_| stream.word());
        assert_eq!(words[999], 13040020703513267202);
    }

    #[test]
    fn each_lane_is_an_ordinary_stream() {
        let state = [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]];
        let (mut wide, mut words) = (WideStream::new(state), [0; 404]);
        let (first, second) = words.split_at_mut(100);
        wide.fill(first);
        let (second, third) = second.split_at_mut(200);
        wide.fill_portably(second);
        wide.fill(third);
        for lane in 0..4 {
            let mut stream = Stream::new(state.map(|part| part[lane]));
            assert!(
                words[lane..]
                    .iter()
                    .step_by(4)
                    .all(|&word| word == stream.word())
            );
        }
    }
}
