//! Rules in which each site gets one chance: there is one rate, and a blocked site stays blocked.
//!
//! A site is then built unless houses that came earlier cover one of a few *blocking sets*. That
//! equation is solved for a whole strip by iteration from "everything is built". More houses
//! block more, so the iterates lie alternately above and below the truth, and wherever two in a
//! row agree they are exact.

use std::ops::Range;

use crate::bit_rows::BitRows;
use crate::bits;
use crate::rules::{Rate, WindowRule};
use crate::simd::vectorised;

/// With more sets than this, event lists are faster.
const MAX_SETS: usize = 24;

/// The smallest sets of neighbours that block a site.
#[derive(Clone, Debug)]
pub struct Blockers {
    /// The one rate.
    pub rate: f64,
    /// The offsets that matter.
    pub offsets: Vec<isize>,
    /// Indices into `offsets`.
    sets: Vec<Vec<usize>>,
}

impl Blockers {
    /// `None` unless the rule is of this kind.
    pub fn of(rule: &WindowRule) -> Option<Self> {
        let [_, rate @ Rate::Finite(_)] = rule.rates() else {
            return None;
        };
        if !rule.houses_only_hinder() {
            return None;
        }
        let neighbours: Vec<usize> = (0..rule.width())
            .filter(|&bit| bit != rule.left())
            .collect();
        let members = |window: usize| -> Vec<usize> {
            (0..neighbours.len())
                .filter(|&i| window >> neighbours[i] & 1 == 1)
                .collect()
        };
        let blocks = |window: usize| rule.classes()[window] == 0;
        let sets: Vec<_> = (0..rule.classes().len())
            .filter(|&window| window >> rule.left() & 1 == 0 && blocks(window))
            .filter(|&window| {
                members(window)
                    .iter()
                    .all(|&i| !blocks(window ^ 1 << neighbours[i]))
            })
            .map(members)
            .collect();
        let offsets = neighbours
            .iter()
            .map(|&bit| bit as isize - rule.left() as isize)
            .collect();
        (sets.len() <= MAX_SETS).then(|| Self {
            rate: rate.to_f64(),
            offsets,
            sets,
        })
    }

    /// The greatest distance that matters; at least 1.
    pub fn reach(&self) -> usize {
        self.offsets
            .iter()
            .map(|offset| offset.unsigned_abs())
            .max()
            .unwrap_or(1)
    }
}

/// The rows of one strip. Its first and last words are only read, never solved.
#[derive(Clone, Debug, Default)]
pub struct Strip {
    /// Occupied from the start.
    pub fixed: Vec<u64>,
    /// Not fixed, and inside the lattice.
    pub free: Vec<u64>,
    /// For each offset, the sites whose neighbour there comes first.
    pub preceded: BitRows,
    /// For each offset, the sites whose neighbour there comes first and is built.
    pub shaded: BitRows,
    /// The solution.
    pub built: Vec<u64>,
    /// The next iterate.
    pub next: Vec<u64>,
}

vectorised! {
    /// Iterates at most `rounds` times; true once the words `wanted` are exact. Each round lets
    /// the unknown sites outside the strip spoil one more reach of it.
    pub fn solve(blockers: &Blockers, strip: &mut Strip, wanted: Range<usize>, rounds: usize) -> bool {
        let Strip { fixed, free, preceded, shaded, built, next } = strip;
        let inner = fixed.len() - 2;
        built.clear();
        built.extend(fixed.iter().zip(&*free).map(|(fixed, free)| fixed | free));
        next.clone_from(built);
        for _ in 0..rounds {
            for (index, offset) in blockers.offsets.iter().enumerate() {
                let neighbours = bits::words_from(built, (64 + offset) as usize, inner);
                let rows = shaded[index][..inner].iter_mut().zip(&preceded[index][1..]);
                for ((shaded, preceded), neighbour) in rows.zip(neighbours) {
                    *shaded = preceded & neighbour;
                }
            }
            let open = &mut next[1..][..inner];
            open.copy_from_slice(&free[1..][..inner]);
            for set in &blockers.sets {
                strike_blocked(set, shaded, open);
            }
            open.iter_mut().zip(&fixed[1..]).for_each(|(word, fixed)| *word |= fixed);
            std::mem::swap(built, next);
            if built[wanted.clone()] == next[wanted.clone()] {
                return true;
            }
        }
        false
    }
}

#[inline(always)]
fn strike_blocked(set: &[usize], shaded: &BitRows, open: &mut [u64]) {
    if set.len() <= 2 {
        let rows = shaded[set[0]].iter().zip(&shaded[set[set.len() - 1]]);
        return open
            .iter_mut()
            .zip(rows)
            .for_each(|(word, (a, b))| *word &= !(a & b));
    }
    for (part, open) in open.chunks_mut(32).enumerate() {
        let mut blocked = [u64::MAX; 32];
        for &member in set {
            blocked
                .iter_mut()
                .zip(&shaded[member][32 * part..])
                .for_each(|(word, a)| *word &= a);
        }
        open.iter_mut()
            .zip(blocked)
            .for_each(|(word, blocked)| *word &= !blocked);
    }
}
