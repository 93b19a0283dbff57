//! The words that can occur, and how they overlap.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::rules::{BitMove, BitMoves, Word, full_word};
use crate::{Control, Result};

/// Each takes up to about a kilobyte.
pub const MAX_WORDS: usize = 1 << 21;

/// A word is an edge from its first `length - 1` sites to its last: its two *contexts*.
pub struct WordGraph {
    pub length: usize,
    /// In increasing order, so every move leads to a later one.
    pub words: Vec<Word>,
    /// The first and the last context of each word.
    pub ends: Vec<[u32; 2]>,
    pub contexts: usize,
    /// Empty if every word occurs, and is its own index.
    indices: FxHashMap<Word, u32>,
}

/// A window moved `offset` sites to the right.
pub fn shifted(window: Word, offset: isize) -> Word {
    match offset {
        0.. => window << offset,
        _ => window >> -offset,
    }
}

/// Where the window of a move may start, if it is to fill a site of a word.
pub fn offsets(each: &BitMove, length: usize) -> std::ops::Range<isize> {
    -(each.fills.ilog2() as isize)..length as isize - each.fills.trailing_zeros() as isize
}

impl WordGraph {
    /// The words that moves can make, whatever lies beyond them; None if there are over `most`.
    pub fn reachable(
        rule: &BitMoves,
        length: usize,
        start: [f64; 2],
        most: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let full = full_word(length);
        let words = match start.map(|chance| chance > 0.0) {
            [true, true] => (full < most as Word).then(|| (0..=full).collect()),
            [true, false] => Self::from_empty(rule, length, most, control)?,
            [false, _] => Some(vec![full]),
        };
        let Some(words) = words else { return Ok(None) };
        let mut contexts = FxHashMap::default();
        let mut number = |context: Word| {
            let next = contexts.len() as u32;
            *contexts.entry(context).or_insert(next)
        };
        let ends = (words.iter())
            .map(|word| [number(word & full >> 1), number(word >> 1)])
            .collect();
        let indices = match words.len() as Word - 1 == full {
            true => FxHashMap::default(),
            false => words.iter().copied().zip(0..).collect(),
        };
        Ok(Some(Self {
            length,
            words,
            ends,
            contexts: contexts.len(),
            indices,
        }))
    }

    fn from_empty(
        rule: &BitMoves,
        length: usize,
        most: usize,
        control: &Control,
    ) -> Result<Option<Vec<Word>>> {
        let full = full_word(length);
        let (mut words, mut seen, mut done) = (vec![0], FxHashSet::from_iter([0]), 0);
        while let Some(&word) = words.get(done) {
            control.check()?;
            done += 1;
            for each in &rule.moves {
                for offset in offsets(each, length) {
                    let fills = shifted(each.fills, offset) & full;
                    if word & fills != 0 {
                        continue;
                    }
                    let window = shifted(word, -offset);
                    let outside = !shifted(full, -offset) & each.looks_at;
                    let can_happen = match outside {
                        0 => each.class(window) > 0,
                        _ => {
                            !seen.contains(&(word | fills))
                                && each.class_range(window, outside)[1] > 0
                        }
                    };
                    if can_happen && seen.insert(word | fills) {
                        words.push(word | fills);
                    }
                }
            }
            if words.len() > most {
                return Ok(None);
            }
        }
        words.sort_unstable();
        Ok(Some(words))
    }

    /// The index of a word that occurs.
    pub fn index(&self, word: Word) -> u32 {
        match self.indices.is_empty() {
            true => word as u32,
            false => self.indices[&word],
        }
    }

    /// Whether the last site of a word holds a house.
    pub fn ends_in_house(&self, word: Word) -> bool {
        word >> (self.length - 1) == 1
    }
}
