//! Any finite system as a plain list of placements, straight from the rule, to judge samplers by.

use std::collections::BTreeMap;

use crate::rules::Rate;

/// The sites that a move fills, and its rate given which sites are occupied.
pub type Placement<'a> = (Vec<usize>, Box<dyn Fn(&dyn Fn(usize) -> bool) -> Rate + 'a>);

fn rate(placement: &Placement<'_>, is_occupied: &dyn Fn(usize) -> bool) -> Rate {
    match placement.0.iter().any(|&site| is_occupied(site)) {
        true => Rate::ZERO,
        false => placement.1(is_occupied),
    }
}

/// The probability of every configuration, with site `i` as bit `i`, at a time or at infinity.
pub fn probabilities(placements: &[Placement<'_>], mut chances: Vec<f64>, time: f64) -> Vec<f64> {
    let moves_from = |state: usize| {
        let rated = placements.iter().map(|each| {
            let next = each.0.iter().fold(state, |state, site| state | 1 << site);
            (next, rate(each, &|site| state >> site & 1 == 1))
        });
        Vec::from_iter(rated.filter(|each| !each.1.is_zero()))
    };
    if time == f64::INFINITY {
        // A move only sets bits, so a state is complete before its turn comes.
        for state in 0..chances.len() {
            let moves = if chances[state] > 0.0 {
                moves_from(state)
            } else {
                continue;
            };
            let all_wait = moves.iter().all(|each| each.1 == Rate::Infinitesimal);
            let weight = |rate: &Rate| if all_wait { 1.0 } else { rate.to_f64() };
            let total: f64 = moves.iter().map(|each| weight(&each.1)).sum();
            let chance = if moves.is_empty() {
                0.0
            } else {
                std::mem::take(&mut chances[state])
            };
            moves
                .iter()
                .for_each(|(next, rate)| chances[*next] += chance * weight(rate) / total);
        }
        return chances;
    }
    // Uniformisation: a Poisson number of steps, each of which may do nothing.
    let moves = Vec::from_iter((0..chances.len()).map(|state| {
        Vec::from_iter(
            moves_from(state)
                .into_iter()
                .map(|(next, rate)| (next, rate.to_f64())),
        )
    }));
    let pace = moves
        .iter()
        .map(|moves| moves.iter().map(|each| each.1).sum::<f64>())
        .fold(1.0, f64::max);
    let (mut result, mut weight) = (vec![0.0; chances.len()], (-pace * time).exp());
    for step in 1..(3.0 * pace * time) as usize + 30 {
        result
            .iter_mut()
            .zip(&chances)
            .for_each(|(sum, chance)| *sum += weight * chance);
        weight *= pace * time / step as f64;
        for state in (0..chances.len()).rev() {
            let chance = chances[state];
            for &(next, rate) in &moves[state] {
                chances[next] += chance * rate / pace;
                chances[state] -= chance * rate / pace;
            }
        }
    }
    result
}

/// The chances of the configurations when each site is occupied with one probability.
pub fn random_start(sites: usize, probability: f64) -> Vec<f64> {
    let chance =
        |houses: i32| probability.powi(houses) * (1.0 - probability).powi(sites as i32 - houses);
    (0..1u32 << sites)
        .map(|state| chance(state.count_ones() as i32))
        .collect()
}

/// Replays a history from the houses of time 0. Every move must have been possible, with "+0" moves
/// at infinite time, and none may be left. Returns the final sites.
pub fn replay(placements: &[Placement<'_>], sites: usize, history: &[(f64, u64)]) -> Vec<u8> {
    assert!(history.is_sorted_by(|a, b| a.0 <= b.0));
    let mut by_first_site: BTreeMap<usize, Vec<&Placement>> = BTreeMap::new();
    placements
        .iter()
        .for_each(|each| by_first_site.entry(each.0[0]).or_default().push(each));
    let (start, moves) = history.split_at(history.partition_point(|event| event.0 == 0.0));
    let mut occupied = vec![0; sites];
    start
        .iter()
        .for_each(|event| occupied[event.1 as usize] = 1);
    // Moves at infinite time can be told apart only by trial, so wrong guesses are taken back.
    let (mut done, mut guess, mut made) = (0, 0, Vec::<(usize, usize)>::new());
    while let Some(&(time, first)) = moves.get(done) {
        let Some(each) = by_first_site[&(first as usize)].get(guess) else {
            (done, guess) = made
                .pop()
                .filter(|_| time.is_infinite())
                .expect("an impossible move was made");
            let undone = by_first_site[&(moves[done].1 as usize)][guess];
            undone.0.iter().for_each(|&site| occupied[site] = 0);
            guess += 1;
            continue;
        };
        let rate = rate(each, &|site| occupied[site] == 1);
        let filled = moves[done..]
            .iter()
            .take_while(|event| event.0 == time)
            .map(|event| event.1 as usize);
        let most = if time.is_infinite() {
            each.0.len()
        } else {
            usize::MAX
        };
        if filled.take(most).eq(each.0.iter().copied())
            && !rate.is_zero()
            && (rate != Rate::Infinitesimal || time.is_infinite())
        {
            each.0.iter().for_each(|&site| occupied[site] = 1);
            made.push((done, guess));
            (done, guess) = (done + each.0.len(), 0);
        } else {
            guess += 1;
        }
    }
    assert!(
        placements
            .iter()
            .all(|each| rate(each, &|site| occupied[site] == 1).is_zero()),
        "not jammed"
    );
    occupied
}
