//! The final states of short voids, tabulated so that one random word finishes a void.

use std::collections::BTreeMap;

use super::VoidWeights;

/// Keeps the tables of all lengths together within the second-level cache.
const MAX_OUTCOMES: usize = 1 << 11;
const MAX_SITES: u64 = 32;

/// One column of an alias table (Walker, 1977).
#[derive(Clone, Copy, Debug)]
struct Column {
    /// A fraction of the column below this gives the first word, else the second.
    cut: u64,
    words: [u32; 2],
}

/// Alias tables for closed voids of every length up to [`Self::longest`].
#[derive(Clone, Debug)]
pub struct Outcomes {
    columns: Vec<Column>,
    /// For each length, its first column and the number of its columns.
    tables: Vec<(u32, u32)>,
}

impl Outcomes {
    /// Tabulates lengths up to `longest`, or as far as the tables stay small.
    pub fn new(rule: &VoidWeights, longest: u64) -> Self {
        let mut outcomes = Self {
            columns: Vec::new(),
            tables: Vec::new(),
        };
        let mut laws: Vec<Vec<(u32, f64)>> = Vec::new();
        for length in 0..=longest.min(MAX_SITES) {
            let law = final_states(rule, length, &laws);
            if law.len() > MAX_OUTCOMES {
                break;
            }
            outcomes
                .tables
                .push((outcomes.columns.len() as u32, law.len() as u32));
            outcomes.columns.extend(alias_table(&law));
            laws.push(law);
        }
        outcomes
    }

    /// The longest void in the tables.
    pub fn longest(&self) -> usize {
        self.tables.len() - 1
    }

    /// The houses that a void ends with. The random word picks a column, and what is left of it,
    /// 53 bits or more, a side.
    #[inline(always)]
    pub fn draw(&self, length: usize, word: u64) -> u64 {
        let (first, count) = self.tables[length];
        let scaled = u128::from(word) * u128::from(count);
        let column = &self.columns[first as usize + (scaled >> 64) as usize];
        u64::from(column.words[usize::from(scaled as u64 >= column.cut)])
    }
}

fn final_states(rule: &VoidWeights, length: u64, shorter: &[Vec<(u32, f64)>]) -> Vec<(u32, f64)> {
    let Some(moves) = rule.moves(length, [true; 2]) else {
        return vec![(0, 1.0)];
    };
    let mut law = BTreeMap::new();
    for position in (0..=moves.last).filter(|&position| moves.probability(position) > 0.0) {
        let (after, chance) = (position + rule.footprint(), moves.probability(position));
        let house = (1u64 << after) - (1 << position);
        for &(left, left_chance) in &shorter[position as usize] {
            for &(right, right_chance) in &shorter[(length - after) as usize] {
                let word = u64::from(left) | house | u64::from(right) << after;
                *law.entry(word as u32).or_default() += chance * left_chance * right_chance;
            }
        }
    }
    law.into_iter().collect()
}

fn alias_table(law: &[(u32, f64)]) -> Vec<Column> {
    let mut heights: Vec<f64> = law
        .iter()
        .map(|(_, chance)| chance * law.len() as f64)
        .collect();
    let mut columns: Vec<_> = law
        .iter()
        .map(|&(word, _)| Column {
            cut: 0,
            words: [word; 2],
        })
        .collect();
    let (mut low, mut high): (Vec<_>, Vec<_>) = (0..law.len()).partition(|&i| heights[i] < 1.0);
    while let (Some(short), Some(&tall)) = (low.pop(), high.last()) {
        columns[short].cut = (heights[short] * 2f64.powi(64)) as u64;
        columns[short].words[1] = law[tall].0;
        heights[tall] -= 1.0 - heights[short];
        if heights[tall] < 1.0 {
            low.extend(high.pop());
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::{Rate, Rule, Shielding};

    #[test]
    fn the_columns_add_up_to_the_law() {
        let egoistic = Rule::egoistic(Rate::ratio(1, 2));
        let Shielding::Voids(rule) = egoistic.shielding() else {
            panic!("egoistic voids are independent");
        };
        let rule = VoidWeights::new(&rule);
        let mut laws = Vec::new();
        for length in 0..=15 {
            laws.push(final_states(&rule, length, &laws));
        }
        let mean_empty = |law: &[(u32, f64)]| -> f64 {
            law.iter()
                .map(|(word, chance)| chance * f64::from(6 - word.count_ones()))
                .sum()
        };
        assert!((mean_empty(&laws[6]) - 103.0 / 40.0).abs() < 1e-14);

        let mut rebuilt: BTreeMap<u32, f64> = BTreeMap::new();
        for column in alias_table(&laws[15]) {
            let share = column.cut as f64 / 2f64.powi(64);
            *rebuilt.entry(column.words[0]).or_default() += share;
            *rebuilt.entry(column.words[1]).or_default() += 1.0 - share;
        }
        for (word, chance) in &laws[15] {
            assert!((rebuilt[word] / laws[15].len() as f64 - chance).abs() < 1e-14);
        }
    }
}
