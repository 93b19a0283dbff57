//! A rate as a function of which sites are occupied.
//!
//! It is held as a reduced, ordered decision diagram (Bryant, 1986). A table of 24 sites would have
//! 16 million entries, where the diagram of a typical rule has a few dozen nodes. The form is
//! canonical, so equal functions compare equal however they were written.

mod builder;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use self::builder::Builder;
use super::Rate;
use crate::Result;

/// Some sites, each with whether it is occupied, and the rate when all of them are so.
pub type Case<'a, Site> = (Vec<(Site, bool)>, &'a Rate);

/// One node. Its children come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An index into [`RateDiagram::rates`].
    Leaf(u32),
    /// A question. Sites are asked about in increasing order.
    Test {
        /// An index into [`RateDiagram::sites`].
        site: u32,
        /// The node to go on to if it is empty, and if it is occupied.
        next: [u32; 2],
    },
}

/// The rate of one move. A `Site` is an offset on a lattice, or a vertex of a graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RateDiagram<Site> {
    sites: Vec<Site>,
    rates: Vec<Rate>,
    nodes: Vec<Node>,
}

impl<Site: Copy + Ord> RateDiagram<Site> {
    /// The same rate in any surroundings.
    pub fn constant(rate: Rate) -> Self {
        Self {
            sites: Vec::new(),
            rates: vec![rate],
            nodes: vec![Node::Leaf(0)],
        }
    }

    /// The rate of the first case that holds, or `otherwise`.
    pub fn first_of(cases: &[Case<'_, Site>], otherwise: &Rate) -> Result<Self> {
        Ok(Builder::of(cases, otherwise)?.0)
    }

    /// As [`Self::first_of`], with the index of the first case that an earlier one contradicts.
    pub(super) fn with_clash(
        cases: &[Case<'_, Site>],
        otherwise: &Rate,
    ) -> Result<(Self, Option<usize>)> {
        Builder::of(cases, otherwise)
    }

    /// The sites that matter, in increasing order.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The rates that occur, in increasing order. An index into them is a *class*.
    pub fn rates(&self) -> &[Rate] {
        &self.rates
    }

    /// The nodes. The last is the root.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The class of the rate, given which of [`Self::sites`], by index, are occupied.
    #[inline]
    pub fn class(&self, is_occupied: impl Fn(usize) -> bool) -> usize {
        self.class_from(self.nodes.len() - 1, is_occupied)
    }

    #[inline]
    fn class_from(&self, mut node: usize, is_occupied: impl Fn(usize) -> bool) -> usize {
        loop {
            match self.nodes[node] {
                Node::Leaf(class) => return class as usize,
                Node::Test { site, next } => {
                    node = next[usize::from(is_occupied(site as usize))] as usize
                }
            }
        }
    }

    /// The rate, given which sites are occupied.
    pub fn rate(&self, is_occupied: impl Fn(Site) -> bool) -> &Rate {
        &self.rates[self.class(|index| is_occupied(self.sites[index]))]
    }

    /// Evaluates every node from its children: `leaf(class)` and `test(site index, [empty,
    /// occupied])`. The last value is the root's.
    pub fn fold<T>(
        &self,
        mut leaf: impl FnMut(usize) -> T,
        mut test: impl FnMut(usize, [&T; 2]) -> T,
    ) -> Vec<T> {
        let mut values = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match *node {
                Node::Leaf(class) => leaf(class as usize),
                Node::Test { site, next } => {
                    test(site as usize, next.map(|child| &values[child as usize]))
                }
            });
        }
        values
    }

    /// The lowest and the highest class that can occur when sites with `None` may be anything.
    pub fn class_range(&self, is_occupied: impl Fn(usize) -> Option<bool>) -> [usize; 2] {
        let ranges = self.fold(
            |class| [class; 2],
            |site, next| match is_occupied(site) {
                Some(occupied) => *next[usize::from(occupied)],
                None => [next[0][0].min(next[1][0]), next[0][1].max(next[1][1])],
            },
        );
        ranges[ranges.len() - 1]
    }

    /// Whether a new house never raises the rate.
    pub fn houses_only_hinder(&self) -> bool {
        self.never_raises(|rate| rate)
    }

    /// Whether a new house never raises this increasing function of the rate.
    pub fn never_raises<'a, T: Ord>(&'a self, measure: impl Fn(&'a Rate) -> T) -> bool {
        let pairs = self.nodes.iter().filter_map(|node| match *node {
            Node::Leaf(_) => None,
            Node::Test { next, .. } => Some(next),
        });
        // Each pair is a node that must nowhere be slower than another.
        let (mut pending, mut seen) = (Vec::from_iter(pairs), FxHashSet::default());
        while let Some(pair) = pending.pop() {
            let nodes = pair.map(|node| self.nodes[node as usize]);
            if let [Node::Leaf(faster), Node::Leaf(slower)] = nodes {
                if measure(&self.rates[faster as usize]) < measure(&self.rates[slower as usize]) {
                    return false;
                }
            } else if pair[0] != pair[1] && seen.insert(pair) {
                let site = nodes[0].site().min(nodes[1].site());
                let child = |which: usize, side: usize| {
                    nodes[which]
                        .children(site)
                        .map_or(pair[which], |next| next[side])
                };
                pending.extend([0, 1].map(|side| [child(0, side), child(1, side)]));
            }
        }
        true
    }

    /// The smallest sets of sites, by index, whose houses bring the rate below `rate`, if there are
    /// at most `most`. Houses must only hinder.
    pub fn blocking_sets(&self, rate: &Rate, most: usize) -> Option<Vec<Vec<usize>>> {
        let mut sets_of: Vec<Vec<Vec<usize>>> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let sets = match *node {
                Node::Leaf(class) => {
                    Vec::from_iter((self.rates[class as usize] < *rate).then(Vec::new))
                }
                Node::Test { site, next } => {
                    let [empty, occupied] = next.map(|child| child as usize);
                    let needs_site = |set: &&Vec<usize>| {
                        self.rates[self.class_from(empty, |i| set.contains(&i))] >= *rate
                    };
                    let with_site = sets_of[occupied].iter().filter(needs_site);
                    let with_site = with_site.map(|set| [&[site as usize], &set[..]].concat());
                    with_site.chain(sets_of[empty].iter().cloned()).collect()
                }
            };
            // Fixing some sites never adds sets, so the root has at least as many.
            if sets.len() > most {
                return None;
            }
            sets_of.push(sets);
        }
        sets_of.pop()
    }
}

impl Node {
    /// The site that it asks about; a leaf comes after all.
    fn site(self) -> u32 {
        match self {
            Self::Leaf(_) => u32::MAX,
            Self::Test { site, .. } => site,
        }
    }

    /// Its children, if it asks about this site.
    fn children(self, wanted: u32) -> Option<[u32; 2]> {
        match self {
            Self::Test { site, next } if site == wanted => Some(next),
            _ => None,
        }
    }
}
