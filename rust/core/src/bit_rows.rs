//! Several rows of packed bits in one buffer, such as a stretch of a chain at each time.

use std::ops::{Index, IndexMut};

use crate::{Control, Result, bits, memory};

/// Rows of packed bits, all of one length. Indexing gives a row with its spare words.
#[derive(Clone, Debug, Default)]
pub struct BitRows {
    words: Vec<u64>,
    stride: usize,
    count: usize,
}

impl BitRows {
    /// Makes room for `count` rows of `sites` bits. Their contents are left arbitrary.
    #[inline]
    pub fn reshape(&mut self, count: usize, sites: usize, control: &Control) -> Result<()> {
        (self.count, self.stride) = (count, bits::words_for(sites) + 2);
        let words = count.saturating_mul(self.stride);
        if self.words.len() < words {
            memory::grow(&mut self.words, words, control)?;
        }
        Ok(())
    }

    /// As [`Self::reshape`], with every bit clear.
    #[inline]
    pub fn reset(&mut self, count: usize, sites: usize, control: &Control) -> Result<()> {
        self.reshape(count, sites, control)?;
        for words in self.words[..count * self.stride].chunks_mut(1 << 20) {
            control.check()?;
            words.fill(0);
        }
        Ok(())
    }

    /// The number of rows.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Copies `length` bits of each row from the same row of `source`.
    #[inline]
    pub fn copy_from(&mut self, source: &Self, from: usize, to: usize, length: usize) {
        for row in 0..self.count {
            bits::copy(&source[row], from, &mut self[row], to, length);
        }
    }

    /// Adds the bits of each row to all later rows.
    pub fn accumulate(&mut self, control: &Control) -> Result<()> {
        for row in 1..self.count {
            control.check()?;
            let (earlier, later) = self.words[(row - 1) * self.stride..].split_at_mut(self.stride);
            later
                .iter_mut()
                .zip(&*earlier)
                .for_each(|(word, old)| *word |= old);
        }
        Ok(())
    }
}

impl Index<usize> for BitRows {
    type Output = [u64];

    #[inline(always)]
    fn index(&self, row: usize) -> &[u64] {
        &self.words[row * self.stride..][..self.stride]
    }
}

impl IndexMut<usize> for BitRows {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.stride..][..self.stride]
    }
}
