//! What is left of the conditions when the sites up to some point are decided.
//!
//! Sites are counted from that point, so on a regular system the same states come back row after row.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::conditions::Condition;
use crate::{Control, Result};

/// A condition or a state that cannot be met.
pub const FAILED: u32 = u32::MAX;
const MET: u32 = u32::MAX - 1;

/// For each state, the next one after an empty site and after a house.
pub type Table = Vec<[u32; 2]>;

/// Numbers things as they come.
pub struct Numbering<T> {
    pub items: Vec<std::rc::Rc<T>>,
    numbers: FxHashMap<std::rc::Rc<T>, u32>,
}

impl<T: Eq + std::hash::Hash> Numbering<T> {
    pub fn new() -> Self {
        Self {
            items: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    pub fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item.into()).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

/// States, each a set of numbered conditions that are still open.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Layer {
    open: Vec<u32>,
    ends: Vec<u32>,
}

impl Layer {
    /// Before the first site.
    pub fn first() -> Self {
        Self {
            open: Vec::new(),
            ends: vec![0],
        }
    }

    pub fn states(&self) -> usize {
        self.ends.len()
    }

    pub fn words(&self) -> usize {
        self.open.len() + self.ends.len()
    }

    fn state(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.open[start as usize..self.ends[index] as usize]
    }

    fn push(&mut self, state: &[u32]) {
        self.open.extend(state);
        self.ends.push(self.open.len() as u32);
    }
}

pub struct Residuals {
    conditions: Numbering<Condition>,
    /// As far as it is known.
    next: Vec<Option<[u32; 2]>>,
}

impl Residuals {
    pub fn new() -> Self {
        Self {
            conditions: Numbering::new(),
            next: Vec::new(),
        }
    }

    /// The number of a condition as it looks from `site`.
    pub fn number(&mut self, condition: &Condition, site: u32) -> u32 {
        let is_full = condition.sets.iter().any(Vec::is_empty);
        if is_full || condition.sets.is_empty() {
            return if is_full == condition.forbids {
                FAILED
            } else {
                MET
            };
        }
        let relative = |set: &Vec<u32>| set.iter().map(|other| other - site).collect();
        let sets = condition.sets.iter().map(relative);
        let number = self
            .conditions
            .number(Condition::new(condition.forbids, sets));
        self.next.resize(self.conditions.items.len(), None);
        number
    }

    #[inline]
    fn advanced(&mut self, number: u32) -> [u32; 2] {
        match self.next.get(number as usize) {
            None => [number; 2],
            Some(&known) => known.unwrap_or_else(|| self.advance(number)),
        }
    }

    #[cold]
    fn advance(&mut self, number: u32) -> [u32; 2] {
        let condition = self.conditions.items[number as usize].clone();
        let next = [false, true].map(|is_occupied| {
            let sets = condition
                .sets
                .iter()
                .filter(|set| is_occupied || set[0] != 0);
            let sets = sets
                .map(|set| set[usize::from(set[0] == 0)..].to_vec())
                .collect();
            self.number(&Condition { sets, ..*condition }, 1)
        });
        self.next[number as usize] = Some(next);
        next
    }

    /// Decides one more site, at which the conditions `opening` start.
    pub fn step(
        &mut self,
        layer: &Layer,
        opening: &[u32],
        control: &Control,
    ) -> Result<(Table, Layer)> {
        let (mut children, mut sorted, mut state) = (Layer::default(), Vec::new(), Vec::new());
        for parent in 0..layer.states() {
            control.check()?;
            for side in 0..2 {
                let open = layer.state(parent).iter().chain(opening);
                state.clear();
                state.extend(
                    open.map(|&number| self.advanced(number)[side])
                        .filter(|&next| next != MET),
                );
                if !state.contains(&FAILED) {
                    state.sort_unstable();
                    state.dedup();
                    sorted.push((
                        FxBuildHasher.hash_one(&state),
                        children.states(),
                        2 * parent + side,
                    ));
                    children.push(&state);
                }
            }
        }
        // Sorting makes equal layers look the same, however they were reached.
        let contents = |child: &(u64, usize, usize)| children.state(child.1);
        sorted.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| contents(a).cmp(contents(b))));
        let (mut table, mut next) = (vec![[FAILED; 2]; layer.states()], Layer::default());
        for alike in sorted.chunk_by(|a, b| a.0 == b.0 && contents(a) == contents(b)) {
            (alike.iter())
                .for_each(|child| table.as_flattened_mut()[child.2] = next.states() as u32);
            next.push(contents(&alike[0]));
        }
        next.open.shrink_to_fit();
        Ok((table, next))
    }
}
