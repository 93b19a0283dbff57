//! Every sampler against the master equation, and against itself however it is read.

mod laws;
pub(super) mod master_equation;
mod stretches;

use super::ChainSystem;
use crate::bits;
use crate::rules::{Boundary, Rate, Rule};
use crate::run::Initial;

pub(super) fn rate(text: &str) -> Rate {
    match text {
        "+0" => Rate::Infinitesimal,
        _ => Rate::Finite(text.parse().unwrap()),
    }
}

fn patterns(rates: &[(&str, &str)]) -> Rule {
    let rates: Vec<_> = rates
        .iter()
        .map(|&(pattern, text)| (pattern, rate(text)))
        .collect();
    Rule::from_patterns(&rates).unwrap()
}

fn egoistic_rules() -> Vec<Rule> {
    ["0", "+0", "1/2", "1", "3"]
        .map(|epsilon| Rule::egoistic(rate(epsilon)))
        .to_vec()
}

fn other_rules() -> Vec<Rule> {
    let mut rules = vec![
        Rule::kmer(2).unwrap(),
        Rule::kmer(3).unwrap(),
        Rule::covering(3).unwrap(),
        patterns(&[("0_0", "2"), ("1_0", "1/3"), ("1_1", "+0")]),
        patterns(&[("0_?", "2"), ("?_?0", "2")]),
        patterns(&[("00_0", "1/20"), ("1?_", "4"), ("01_1", "+0")]),
    ];
    rules.extend(["1", "1/3", "+0"].map(|epsilon| Rule::riviera(rate(epsilon))));
    let cooperative = [
        ["1", "3/10", "2"],
        ["0", "1", "1"],
        ["+0", "1", "0"],
        ["2", "2", "2"],
    ];
    rules.extend(cooperative.map(|rates| Rule::cooperative(&rates.map(rate))));
    rules
}

/// An empty, a random and a given start.
pub(super) fn initial_states(length: u64) -> [Initial; 3] {
    let word = bits::pack((0..length as usize).map(|site| site % 5000 == 2 || site % 7001 == 3));
    [
        Initial::EMPTY,
        Initial::Random(0.2),
        Initial::Word(word.into()),
    ]
}

fn system(rule: &Rule, length: u64, boundary: Boundary, initial: &Initial) -> ChainSystem {
    ChainSystem::new(rule.clone(), length, boundary, initial.clone()).unwrap()
}
