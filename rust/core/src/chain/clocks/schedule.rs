//! Finds the earliest of many times, of which each event changes a few that lie together.
//!
//! Such a run lies within two neighbouring blocks, one even and one odd. Each parity has its own
//! tournament, so an event replays one path in each, side by side and without a branch.

use std::hint::select_unpredictable;

use crate::{Control, Result, memory};

/// A time, whose bits sort as it does, and its index.
type Entry = (u64, usize);

/// Of equal times the lowest index wins, so the order is the same in any strip.
#[derive(Clone, Debug, Default)]
pub struct Schedule {
    /// The bits of times, none negative. After changing some, call [`Self::replay`].
    pub due: Vec<u64>,
    block_bits: u32,
    /// The two trees, with their roots at 1 and the winners of blocks in their second halves.
    trees: [Vec<Entry>; 2],
}

impl Schedule {
    /// Makes `count` times infinite. An event will change up to `run` of them.
    pub fn clear(&mut self, count: usize, run: usize, control: &Control) -> Result<()> {
        self.block_bits = (run.max(5) - 1).next_power_of_two().ilog2();
        let pairs = ((count >> self.block_bits) / 2 + 2).next_power_of_two();
        self.due.truncate((2 * pairs) << self.block_bits);
        memory::grow(&mut self.due, (2 * pairs) << self.block_bits, control)?;
        self.due.fill(f64::INFINITY.to_bits());
        for tree in &mut self.trees {
            tree.truncate(2 * pairs);
            memory::grow(tree, 2 * pairs, control)?;
        }
        Ok(())
    }

    /// Plays the whole tournament.
    pub fn start(&mut self, control: &Control) -> Result<()> {
        for (parity, tree) in self.trees.iter_mut().enumerate() {
            let pairs = tree.len() / 2;
            for pair in 0..pairs {
                control.check()?;
                tree[pairs + pair] = winner(&self.due, 2 * pair + parity, self.block_bits);
            }
            for node in (1..pairs).rev() {
                tree[node] = earlier(tree[2 * node], tree[2 * node + 1]);
            }
        }
        Ok(())
    }

    /// The earliest time and its index.
    #[inline(always)]
    pub fn earliest(&self) -> (f64, usize) {
        let (even, odd) = (self.trees[0][1], self.trees[1][1]);
        let odd_wins = odd.0 < even.0 + u64::from(odd.1 < even.1);
        let (time, index) = select_unpredictable(odd_wins, odd, even);
        (f64::from_bits(time), index)
    }

    /// Takes note of a run of changed times that starts at `first`.
    #[inline(always)]
    pub fn replay(&mut self, first: usize) {
        let block = first >> self.block_bits;
        let [even, odd] = &mut self.trees;
        let (even, odd) = (&mut even[..], &mut odd[..]);
        let pairs = even.len() / 2;
        let mut nodes = [pairs + block.div_ceil(2), pairs + block / 2];
        let mut winners = [
            winner(&self.due, (block + 1) & !1, self.block_bits),
            winner(&self.due, block | 1, self.block_bits),
        ];
        while nodes[0] > 1 {
            climb(even, &mut nodes[0], &mut winners[0]);
            climb(odd, &mut nodes[1], &mut winners[1]);
        }
        [even[1], odd[1]] = winners;
    }
}

#[inline(always)]
fn earlier(left: Entry, right: Entry) -> Entry {
    select_unpredictable(right.0 < left.0, right, left)
}

#[inline(always)]
fn winner(due: &[u64], block: usize, block_bits: u32) -> Entry {
    let best_of_four = |first: usize| {
        let four = &due[first..first + 4];
        let entry = |index: usize| (four[index], first + index);
        earlier(earlier(entry(0), entry(1)), earlier(entry(2), entry(3)))
    };
    let first = block << block_bits;
    let mut best = best_of_four(first);
    for group in 1..1 << (block_bits - 2) {
        best = earlier(best, best_of_four(first + 4 * group));
    }
    best
}

#[inline(always)]
fn climb(tree: &mut [Entry], node: &mut usize, winner: &mut Entry) {
    tree[*node] = *winner;
    let rival = tree[*node ^ 1];
    let rival_wins = rival.0 < winner.0 + (*node & 1) as u64;
    *winner = select_unpredictable(rival_wins, rival, *winner);
    *node /= 2;
}
