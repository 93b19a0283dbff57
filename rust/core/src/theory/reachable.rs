//! The automaton that reads the jammed words which a rule can reach from an empty chain.
//!
//! A word is reachable if its houses can be shared among moves, and the moves put in an order in
//! which each is allowed. Reading from the left, all that matters is which houses of the last window
//! must come before which. A state is that window, with every such history that is still possible.

use rustc_hash::FxHashMap;

use super::Edge;
use super::history::{History, allowances};
use crate::rules::{BitMove, BitMoves, Word, full_word, houses};
use crate::{Control, Error, Result};

/// Histories handled, times the length of the window: a few seconds.
const MAX_WORK: usize = 30_000_000;
const MAX_STATES: usize = 300_000;

type State = (Word, Vec<History>);

struct Reader<'a> {
    rule: &'a BitMoves,
    /// Moves are placed when their first site is here in the window.
    anchor: usize,
    width: usize,
    work: usize,
}

impl Reader<'_> {
    /// None if the word can no longer be both jammed and reachable.
    fn read(&mut self, (word, histories): &State, is_house: bool) -> Result<Option<State>> {
        let word = word | Word::from(is_house) << (self.width - 1);
        let is_settled = |history: &&History| (word & !history.claimed) >> self.anchor & 1 == 0;
        let mut next = Vec::from_iter(histories.iter().filter(is_settled).cloned());
        for each in &self.rule.moves {
            let offset = self.anchor - each.fills.trailing_zeros() as usize;
            let (window, fills) = (word >> offset, each.fills << offset);
            if each.class(window) > 0 {
                return Ok(None);
            }
            let mut ways = Vec::new();
            if word & fills == fills {
                allowances(each, [0; 2], window & each.looks_at, &mut ways);
            }
            self.spend(ways.len() * (self.width + histories.len()))?;
            ways.sort_unstable();
            ways.dedup();
            for history in histories
                .iter()
                .filter(|history| history.claimed & fills == 0)
            {
                let placed = ways.iter().map(|way| way.map(|sites| sites << offset));
                next.extend(placed.filter_map(|way| history.with_move(fills, way)));
            }
        }
        next.iter_mut().for_each(History::shift);
        next.sort_unstable();
        self.spend(1 + next.len() * next.len() / 200)?;
        let mut kept: Vec<History> = Vec::new();
        for history in next {
            if !kept.iter().any(|freer| freer.allows_all_of(&history)) {
                kept.push(history);
            }
        }
        Ok((!kept.is_empty()).then_some((word >> 1, kept)))
    }

    fn spend(&mut self, histories: usize) -> Result<()> {
        self.work += histories * self.width;
        if self.work > MAX_WORK {
            Err(too_large())
        } else {
            Ok(())
        }
    }
}

fn too_large() -> Error {
    Error::Unsupported("the automaton of its jammed words is too large".into())
}

/// A jammed ring, built in an arbitrary but fixed order, with the sites that each move filled.
fn jammed_ring(rule: &BitMoves) -> (Vec<bool>, Vec<(usize, Word)>) {
    let length = 200 + 20 * rule.span();
    let (mut ring, mut placed) = (vec![false; length], Vec::new());
    let mut order = Vec::from_iter(
        (0..length).flat_map(|site| (0..rule.moves.len()).map(move |each| (site, each))),
    );
    order.sort_by_key(|&pair| {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, (pair, pair.0 * pair.0))
    });
    loop {
        let before = placed.len();
        for &(start, each) in &order {
            let each = &rule.moves[each];
            let window =
                (0..each.span).map(|site| Word::from(ring[(start + site) % length]) << site);
            if each.class(window.sum()) > 0 {
                houses(each.fills).for_each(|site| ring[(start + site) % length] = true);
                let anchor = each.fills.trailing_zeros() as usize;
                placed.push(((start + anchor) % length, each.fills >> anchor));
            }
        }
        if placed.len() == before {
            return (ring, placed);
        }
    }
}

/// Edges of weight 1, whose long paths are the reachable jammed words, each once.
///
/// An order may also be that of a front which no move could have started. So only those states are
/// kept that lie between two copies of a ring which was really built.
pub fn jammed_automaton(rule: &BitMoves, control: &Control) -> Result<Vec<Edge>> {
    if rule.has_two_speeds() {
        return Err(Error::Unsupported(
            "it has both '+0' and finite rates".into(),
        ));
    }
    let before = |each: &BitMove| each.fills.trailing_zeros() as usize;
    let anchor = rule.moves.iter().map(before).max().unwrap_or(0);
    let width = anchor
        + rule
            .moves
            .iter()
            .map(|each| each.span - before(each))
            .max()
            .unwrap_or(1);
    let mut reader = Reader {
        rule,
        anchor,
        width,
        work: 0,
    };

    let (ring, placed) = jammed_ring(rule);
    let word: Word = (0..width - 1)
        .map(|site| Word::from(ring[site]) << site)
        .sum();
    let claims =
        placed.iter().map(
            |&(first, fills)| match (ring.len() + anchor - first) % ring.len() {
                behind @ 1..128 => fills >> behind << anchor,
                _ => 0,
            },
        );
    let claimed = claims.fold(word & (full_word(anchor + 1) >> 1), |all, claim| {
        all | claim
    });
    let mut start = (
        word,
        vec![History {
            claimed,
            after: vec![[0; 2]; width],
        }],
    );
    let laps = Vec::from_iter(
        ring.iter()
            .copied()
            .cycle()
            .skip(width - 1)
            .take(2 * ring.len()),
    );
    for &site in &laps {
        start = reader
            .read(&start, site)?
            .expect("the ring was reached, and is jammed");
    }

    let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
    let (mut pending, mut next) = (std::collections::VecDeque::from([start]), Vec::new());
    while let Some(state) = pending.pop_front() {
        control.check()?;
        let mut follow = |is_house| -> Result<Option<u32>> {
            let count = numbers.len() as u32;
            Ok(reader.read(&state, is_house)?.map(|after| {
                *numbers.entry(after).or_insert_with_key(|after| {
                    pending.push_back(after.clone());
                    count
                })
            }))
        };
        next.push([follow(false)?, follow(true)?]);
        if numbers.len() > MAX_STATES {
            return Err(too_large());
        }
    }
    Ok(edges_leading_to(&next, &laps))
}

/// The edges from which a state can be reached that reads this word.
fn edges_leading_to(next: &[[Option<u32>; 2]], word: &[bool]) -> Vec<Edge> {
    let mut entering = vec![Vec::new(); next.len()];
    for (state, next) in (0..).zip(next) {
        for (site, after) in next.iter().enumerate() {
            if let Some(after) = *after {
                entering[after as usize].push(Edge {
                    ends: [state, after],
                    is_empty: site == 0,
                    weight: 1.0,
                });
            }
        }
    }
    let reads = |&state: &u32| {
        let step = |state: u32, &site: &bool| next[state as usize][usize::from(site)];
        word.iter().try_fold(state, step).is_some()
    };
    let (mut pending, mut edges) = (
        Vec::from_iter((0..next.len() as u32).filter(reads)),
        Vec::new(),
    );
    while let Some(state) = pending.pop() {
        for edge in std::mem::take(&mut entering[state as usize]) {
            pending.push(edge.ends[0]);
            edges.push(edge);
        }
    }
    edges
}
