//! The probability of every configuration of a small system, straight from the rule.

use crate::chain::ChainSystem;
use crate::chain::oracle::PlainRule;
use crate::rules::Rate;
use crate::run::Initial;

/// Indexed by configuration, site 0 in the lowest bit.
pub fn probabilities(system: &ChainSystem, time: f64) -> Vec<f64> {
    let length = system.length as usize;
    let start = |state: usize| match system.initial {
        Initial::Word(ref row) => f64::from(row[0] == state as u64),
        Initial::Random(p) => (0..length)
            .map(|i| if state >> i & 1 == 1 { p } else { 1.0 - p })
            .product(),
    };
    let mut law: Vec<f64> = (0..1 << length).map(start).collect();
    let moves: Vec<_> = (0..1 << length)
        .map(|state| moves(system, state, time.is_infinite()))
        .collect();
    if time.is_infinite() {
        // Moves only set bits, so states can be emptied in increasing order.
        for (state, moves) in moves
            .iter()
            .enumerate()
            .filter(|(_, moves)| !moves.is_empty())
        {
            let share = std::mem::take(&mut law[state]) / moves.iter().map(|m| m.1).sum::<f64>();
            moves
                .iter()
                .for_each(|&(next, rate)| law[next] += share * rate);
        }
        return law;
    }
    // Uniformisation: a Poisson number of steps of a lazy chain.
    let total = |moves: &Vec<(usize, f64)>| moves.iter().map(|each| each.1).sum::<f64>();
    let pace = moves.iter().map(total).fold(1.0, f64::max);
    let (mut result, mut weight) = (vec![0.0; law.len()], (-pace * time).exp());
    for step in 1..200 {
        result
            .iter_mut()
            .zip(&law)
            .for_each(|(sum, chance)| *sum += weight * chance);
        weight *= pace * time / f64::from(step);
        for (state, chance) in law.clone().into_iter().enumerate() {
            for &(next, rate) in &moves[state] {
                law[state] -= chance * rate / pace;
                law[next] += chance * rate / pace;
            }
        }
    }
    result
}

fn moves(system: &ChainSystem, state: usize, with_deferred: bool) -> Vec<(usize, f64)> {
    let length = system.length as usize;
    let sites: Vec<bool> = (0..length).map(|site| state >> site & 1 == 1).collect();
    let plain = PlainRule::of(system);
    let weighted = |weight: fn(&Rate) -> f64| -> Vec<(usize, f64)> {
        (0..plain.placements())
            .map(|placement| {
                let added: usize = plain.fills(placement).iter().map(|site| 1 << site).sum();
                (state | added, weight(plain.rate(&sites, placement)))
            })
            .filter(|&(_, weight)| weight > 0.0)
            .collect()
    };
    match weighted(Rate::to_f64) {
        none if none.is_empty() && with_deferred => {
            weighted(|rate| f64::from(*rate == Rate::Infinitesimal))
        }
        finite => finite,
    }
}
