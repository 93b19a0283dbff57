//! How many components a network has, from a small sample of its histories.
//!
//! A population of states is advanced one move at a time. Each stands for as many others as it had
//! moves to choose from, divided by the number of moves that could have been its last. A component
//! is counted in the states from which no house could be taken without changing it. This is
//! Knuth's estimate of the size of a search tree, with resampling.

use dashu::base::{BitTest, Gcd};
use dashu::integer::UBig;

use super::board::NetworkBoard;
use crate::exact::circuit::components::Board;
use crate::exact::circuit::sites::{Component, SiteSet};
use crate::exact::circuit::size::Size;
use crate::exact::cost::factorial_bits;
use crate::exact::network::Network;
use crate::random::{Generator, Key, Purpose};
use crate::rules::Rate;
use crate::{Control, Result};

/// The count stops here, far past any limit.
pub const COUNTLESS: f64 = 1e15;
/// A state with more moves that could have been its last is tested on this many.
const MOST_UNDONE: usize = 16;

/// Every house of a state, one of its components, and the moves that are possible in that.
type Sample<S> = (S, Component<S>, Vec<S>);

struct Census<'a, 'n, S> {
    board: &'a mut NetworkBoard<'n, S>,
    whole: Component<S>,
    has_target: bool,
    random: Generator,
}

/// The numbers of components and of transitions.
pub fn census<S: SiteSet>(
    board: &mut NetworkBoard<S>,
    target: Option<&[bool]>,
    population: usize,
    control: &Control,
) -> Result<[f64; 2]> {
    let mut census = Census {
        whole: board.whole(target),
        board,
        has_target: target.is_some(),
        random: Key([0, 0]).generator(Purpose::WholeSample, [0; 3]),
    };
    let first = census.sample(S::default(), census.whole);
    let (mut nodes, mut terms) = (1.0, 1.0 + first.2.len() as f64);
    // Each sample comes with the total weight up to and including its own.
    let mut samples = vec![(1.0, first)];
    while let Some(&(total, _)) = samples.last().filter(|_| terms < COUNTLESS) {
        control.check()?;
        let (share, mut next, mut sum) = (total / population as f64, Vec::new(), 0.0);
        for index in 0..population {
            let point = (index as f64 + 0.5) * share;
            let parent = &samples[samples.partition_point(|sample| sample.0 < point)].1;
            if let Some((factor, child)) = census.advance(parent) {
                let copies = census.board.images.copies(child.1.live);
                let distinct = share * factor / if census.has_target { 1.0 } else { copies };
                (nodes, terms) = (nodes + distinct, terms + distinct * child.2.len() as f64);
                sum += share * factor;
                next.push((sum, child));
            }
        }
        samples = next;
    }
    Ok([nodes, terms])
}

impl<S: SiteSet> Census<'_, '_, S> {
    fn sample(&mut self, houses: S, mut component: Component<S>) -> Sample<S> {
        let key = component;
        let outlooks = self.board.settle(&mut component);
        let moves = self
            .board
            .moves(component, &outlooks)
            .into_iter()
            .map(|(_, built)| built);
        let is_allowed = |&built: &S| !self.has_target || !(built & !key.wanted).any();
        (houses, key, moves.filter(is_allowed).collect())
    }

    fn components(&mut self, mut state: Component<S>) -> Vec<Component<S>> {
        let outlooks = self.board.settle(&mut state);
        self.board.split(state, &outlooks)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        let index = self.random.below(items.len().max(1) as u64);
        items.get(index as usize).copied()
    }

    /// A sample with one more move, and the factor by which its weight grows.
    fn advance(&mut self, (houses, component, moves): &Sample<S>) -> Option<(f64, Sample<S>)> {
        let built = self.pick(moves)?;
        let (houses, parts) = (*houses | built, self.components(component.with(built)));
        let (part, network) = (self.pick(&parts)?, self.board.network);
        let placements = network.placements.iter().zip(&self.board.masks);
        let undoable = placements.filter(|&(placement, &[fills, _])| {
            !(fills & !houses).any()
                && network.class(placement, |site| houses.has(site as usize)) != 0
        });
        let undoable = Vec::from_iter(undoable.map(|(_, masks)| masks[0]));
        for &undone in undoable.iter().take(MOST_UNDONE) {
            if self
                .components(self.whole.with(houses & !undone))
                .contains(&part)
            {
                return None;
            }
        }
        let factor = (moves.len() * parts.len()) as f64 / undoable.len().max(1) as f64;
        Some((factor, self.sample(houses, part)))
    }
}

/// The size of a network's circuit, given its numbers of components and transitions.
pub fn size(network: &Network, [nodes, terms]: [f64; 2]) -> Size {
    let (sites, moves) = (network.sites.len() as f64, network.placements.len() as f64);
    let rates = network.used_rates();
    let mut bits = 0.7 * factorial_bits(moves.min(2.0 * sites));
    if rates.len() > 1 {
        // Each different total of the rates may bring new primes, up to the largest total.
        let (mut common, mut highest) = (UBig::ONE, 0.0);
        for rate in &rates {
            if let Rate::Finite(rate) = rate {
                common = rate.denominator() / rate.denominator().gcd(&common) * common;
                highest = rate.numerator().bit_len() as f64 - rate.denominator().bit_len() as f64;
            }
        }
        let total_bits = (highest + common.bit_len() as f64 + moves.log2()).max(1.0);
        let choose = |ways: f64, kind: usize| ways * (0.5 * moves + kind as f64) / kind as f64;
        let totals = (1..=rates.len()).fold(1.0, choose).min(nodes);
        bits += (0.5 * totals * total_bits).min(total_bits.exp2());
    }
    Size {
        nodes,
        terms,
        products: terms,
        bits,
        span: sites / 3.0,
    }
}
