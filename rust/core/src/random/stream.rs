//! Doty-Humphrey's SFC64 generator. It needs nine vector instructions for 256 bits, where
//! xoshiro256++ needs fourteen, and the fastest sampler spends half its time here.

use crate::simd::vectorised;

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
        fill_from_lanes(self, words);
    }
}

vectorised! {
    fn fill_from_lanes(stream: &mut WideStream, words: &mut [u64]) {
        let [mut a, mut b, mut c] = stream.state;
        let mut counter = [stream.counter; 4];
        for output in words.as_chunks_mut::<4>().0 {
            for lane in 0..4 {
                counter[lane] += 1;
                output[lane] = step(&mut a[lane], &mut b[lane], &mut c[lane], counter[lane]);
            }
        }
        (stream.state, stream.counter) = ([a, b, c], counter[0]);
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
        wide.fill(second);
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
