//! What to count. Houses are always counted.

use crate::bits::flip_for;
use crate::{Result, require};

/// The greatest distance, and the most symbols in all patterns together.
pub const MAX_SPAN: usize = 20_000;

/// The optional observables.
#[derive(Clone, Debug, Default)]
pub struct Observables {
    /// Whether to count runs of empty sites, and runs of houses.
    pub runs: [bool; 2],
    /// Pairs of houses are counted at the distances `0..distances`.
    pub distances: usize,
    /// Words of `0`, `1` and `?`.
    pub patterns: Vec<String>,
    /// The edges of the histogram of gaps on the line; empty for none.
    pub gap_edges: Vec<f64>,
}

impl Observables {
    /// Checks them against a system of `length` sites.
    pub fn check(&self, length: u64) -> Result<()> {
        require!(
            self.distances as u64 <= length.min(MAX_SPAN as u64 + 1),
            "max_distance must be below length ({length}) and at most {MAX_SPAN}, got {}",
            self.distances - 1
        );
        let symbols: usize = self.patterns.iter().map(String::len).sum();
        require!(
            symbols <= MAX_SPAN,
            "patterns may have {MAX_SPAN} symbols in all, got {symbols}"
        );
        for pattern in &self.patterns {
            require!(
                pattern.bytes().all(|symbol| b"01?".contains(&symbol))
                    && (1..=length).contains(&(pattern.len() as u64)),
                "patterns must be words of 0, 1 and ? no longer than length ({length}), got '{pattern}'"
            );
        }
        require!(
            self.gap_edges.is_sorted_by(|a, b| a < b),
            "bins must increase"
        );
        Ok(())
    }

    /// How many sites past a stretch its tallies read.
    pub fn lookahead(&self) -> usize {
        let runs = if self.runs == [false; 2] { 0 } else { 128 };
        self.patterns
            .iter()
            .map(String::len)
            .fold(self.distances.max(runs), usize::max)
    }
}

/// For each `0` or `1` of a pattern: its offset, and the word that turns a match into a set bit.
pub(crate) fn fixed_symbols(pattern: &str) -> impl Iterator<Item = (usize, u64)> {
    let fixed = pattern
        .bytes()
        .enumerate()
        .filter(|&(_, symbol)| symbol != b'?');
    fixed.map(|(offset, symbol)| (offset, flip_for(symbol == b'1')))
}
