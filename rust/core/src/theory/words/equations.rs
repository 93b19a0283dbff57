//! The flows of probability between words.
//!
//! A move inside a word has a constant rate. One that overhangs by `d` sites has the mean of the
//! rates, overhanging by `d - 1`, in the two words that lie one site further out.

use rustc_hash::FxHashMap;

use super::graph::{WordGraph, offsets, shifted};
use crate::rules::{BitMove, BitMoves, Word, full_word};
use crate::{Control, Result};

/// A rate that is the mean of two earlier ones, weighted by two probabilities.
#[derive(Clone, Copy)]
pub struct Mean {
    pub weights: [u32; 2],
    pub rates: [u32; 2],
}

/// A list for each word.
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    fn new(words: usize, entries: &[(u32, T)]) -> Self {
        let mut starts = vec![0; words + 2];
        for entry in entries {
            starts[entry.0 as usize + 2] += 1;
        }
        for word in 2..starts.len() {
            starts[word] += starts[word - 1];
        }
        let mut items = vec![T::default(); entries.len()];
        for &(word, item) in entries {
            let next = &mut starts[word as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Self { starts, items }
    }

    #[inline(always)]
    pub fn of(&self, word: usize) -> &[T] {
        &self.items[self.starts[word] as usize..self.starts[word + 1] as usize]
    }

    pub fn total(&self) -> usize {
        self.items.len()
    }
}

/// Rates are numbered with the rule's own first, and the means after them. Probabilities are
/// numbered with the words first, and those of `shortened` words after them.
pub struct Equations {
    pub means: Vec<Mean>,
    /// The word and the rate of each flow into a word.
    pub gains: Lists<[u32; 2]>,
    /// The rate of each flow out of a word.
    pub losses: Lists<u32>,
    /// With a memory shorter than the words: the first and the last sites of each.
    pub shortened: Vec<[u32; 2]>,
    pub probabilities: usize,
    classes: usize,
}

impl Equations {
    /// Words are extended from their `kept - 1` outermost sites.
    pub fn new(rule: &BitMoves, graph: &WordGraph, kept: usize, control: &Control) -> Result<Self> {
        let (length, words) = (graph.length, graph.words.len());
        let mut equations = Self {
            means: Vec::new(),
            gains: Lists::new(0, &[]),
            losses: Lists::new(0, &[]),
            shortened: Vec::new(),
            probabilities: words,
            classes: rule.rates.len(),
        };
        if kept < length {
            equations.shorten(graph, kept);
        }
        let (mut gains, mut losses) = (Vec::new(), Vec::new());
        let mut add_flows = |each: &BitMove, offset: isize, rates: &[u32]| {
            let fills = shifted(each.fills, offset) & full_word(length);
            for ((index, &word), &rate) in (0..).zip(&graph.words).zip(rates) {
                if rate > 0 && fills != 0 {
                    gains.push((graph.index(word | fills), [index, rate]));
                    losses.push((index, rate));
                }
            }
            control.check()
        };
        for each in &rule.moves {
            let (all, last_inside) = (offsets(each, length), (length - each.span) as isize);
            let inside = |offset: isize| {
                Vec::from_iter((graph.words.iter()).map(|word| each.class(word >> offset) as u32))
            };
            for offset in 0..=last_inside {
                add_flows(each, offset, &inside(offset))?;
            }
            let mut rates = inside(0);
            for offset in (all.start..0).rev() {
                rates = equations.overhang(graph, 0, &rates);
                add_flows(each, offset, &rates)?;
            }
            rates = inside(last_inside);
            for offset in last_inside + 1..all.end {
                rates = equations.overhang(graph, 1, &rates);
                add_flows(each, offset, &rates)?;
            }
        }
        equations.gains = Lists::new(words, &gains);
        equations.losses = Lists::new(words, &losses);
        Ok(equations)
    }

    fn shorten(&mut self, graph: &WordGraph, kept: usize) {
        let mut numbers: FxHashMap<(usize, Word), u32> = FxHashMap::default();
        for word in &graph.words {
            let ends = [
                (0, word & full_word(kept)),
                (1, word >> (graph.length - kept)),
            ];
            self.shortened.push(ends.map(|end| {
                let next = (graph.words.len() + numbers.len()) as u32;
                *numbers.entry(end).or_insert(next)
            }));
        }
        self.probabilities += numbers.len();
    }

    /// From the rate of a move in each word, its rate when it lies one site further to this side.
    fn overhang(&mut self, graph: &WordGraph, side: usize, rates: &[u32]) -> Vec<u32> {
        let mut by_context: Vec<Option<[u32; 2]>> = vec![None; graph.contexts];
        for ((word, ends), &rate) in (0..).zip(&graph.ends).zip(rates) {
            let weight = (self.shortened.get(word as usize)).map_or(word, |ends| ends[side]);
            let slot = &mut by_context[ends[1 - side] as usize];
            *slot = Some(match *slot {
                Some([other_weight, other_rate]) if other_rate != rate => {
                    self.means.push(Mean {
                        weights: [other_weight, weight],
                        rates: [other_rate, rate],
                    });
                    [weight, (self.classes + self.means.len() - 1) as u32]
                }
                _ => [weight, rate],
            });
        }
        let rate = |ends: &[u32; 2]| by_context[ends[side] as usize].map_or(0, |found| found[1]);
        graph.ends.iter().map(rate).collect()
    }
}
