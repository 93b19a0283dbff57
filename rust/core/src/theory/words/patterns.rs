//! The probability of patterns of any length, under the Markov chain that the words define.

use super::graph::WordGraph;
use super::radau::Stages;
use crate::{Control, Result};

/// Patterns in an order in which those that begin alike share their work.
pub struct Patterns<'a> {
    graph: &'a WordGraph,
    sorted: Vec<(&'a [u8], usize)>,
}

impl<'a> Patterns<'a> {
    pub fn new(graph: &'a WordGraph, patterns: &'a [String]) -> Self {
        let trimmed = patterns
            .iter()
            .map(|text| text.trim_matches('?').as_bytes());
        let mut sorted = Vec::from_iter(trimmed.zip(0..));
        sorted.sort_unstable();
        Self { graph, sorted }
    }

    /// The estimated time of [`Self::probabilities`].
    pub fn seconds(&self) -> f64 {
        let (mut before, mut passes): (&[u8], usize) = (&[], 2);
        for &(pattern, _) in &self.sorted {
            let shared = pattern.iter().zip(before).take_while(|(a, b)| a == b);
            passes += pattern.len() - shared.count();
            before = pattern;
        }
        passes as f64 * (1e-7 + 1.5e-8 * self.graph.words.len() as f64)
    }

    pub fn probabilities(&self, words: &[Stages], control: &Control) -> Result<Vec<Stages>> {
        let mut contexts = vec![Stages::default(); self.graph.contexts];
        for (&[first, _], word) in self.graph.ends.iter().zip(words) {
            contexts[first as usize] = contexts[first as usize] + word.abs();
        }
        let chance = |(&[first, _], word): (&[u32; 2], &Stages)| {
            word.abs() / (contexts[first as usize] + Stages::constant(1e-200))
        };
        let chances = Vec::from_iter(self.graph.ends.iter().zip(words).map(chance));
        let mut found = vec![Stages::default(); self.sorted.len()];
        self.read(&chances, contexts, &self.sorted, 0, &mut found, control)?;
        Ok(found)
    }

    /// `matched` is the probability of each context, with the first `depth` symbols just read.
    fn read(
        &self,
        chances: &[Stages],
        mut matched: Vec<Stages>,
        mut patterns: &[(&[u8], usize)],
        mut depth: usize,
        found: &mut [Stages],
        control: &Control,
    ) -> Result<()> {
        loop {
            control.check()?;
            let (ended, rest) =
                patterns.split_at(patterns.partition_point(|each| each.0.len() == depth));
            for &(_, index) in ended {
                found[index] = matched
                    .iter()
                    .fold(Stages::default(), |sum, &each| sum + each);
            }
            // Looping on the largest group keeps the recursion, and so the memory, shallow.
            let mut groups = Vec::from_iter(rest.chunk_by(|a, b| a.0[depth] == b.0[depth]));
            groups.sort_by_key(|group| group.len());
            let Some(largest) = groups.pop() else {
                return Ok(());
            };
            for group in groups {
                let next = self.append(chances, &matched, group[0].0[depth]);
                self.read(chances, next, group, depth + 1, found, control)?;
            }
            matched = self.append(chances, &matched, largest[0].0[depth]);
            (patterns, depth) = (largest, depth + 1);
        }
    }

    fn append(&self, chances: &[Stages], matched: &[Stages], symbol: u8) -> Vec<Stages> {
        let graph = self.graph;
        let first_house = graph
            .words
            .partition_point(|&word| !graph.ends_in_house(word));
        let words = match symbol {
            b'0' => 0..first_house,
            b'1' => first_house..graph.words.len(),
            _ => 0..graph.words.len(),
        };
        let mut next = vec![Stages::default(); graph.contexts];
        for word in words {
            let [first, last] = graph.ends[word].map(|end| end as usize);
            next[last] = next[last] + matched[first] * chances[word];
        }
        next
    }
}
