//! Builds a diagram one case at a time.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Case, Node, RateDiagram};
use crate::rules::Rate;
use crate::{Result, require};

const MAX_NODES: usize = 1 << 20;
/// The leaf of the surroundings that no case has claimed.
const UNCLAIMED: u32 = u32::MAX;

/// Nodes without repeats.
#[derive(Default)]
pub struct Builder {
    nodes: Vec<Node>,
    known: FxHashMap<Node, u32>,
    has_clash: bool,
}

/// The results of one pass, by node and by how many of the case's sites are still to be asked.
type Memo = FxHashMap<(u32, usize), u32>;

impl Builder {
    /// The diagram, and the first case that an earlier one contradicts.
    pub fn of<Site: Copy + Ord>(
        cases: &[Case<'_, Site>],
        otherwise: &Rate,
    ) -> Result<(RateDiagram<Site>, Option<usize>)> {
        let sites = sorted(
            cases
                .iter()
                .flat_map(|case| case.0.iter().map(|named| named.0)),
        );
        let rates = sorted(cases.iter().map(|case| case.1).chain([otherwise]));
        let (mut builder, mut clash) = (Self::default(), None);
        let mut root = builder.add(Node::Leaf(UNCLAIMED));
        for (index, (named, rate)) in cases.iter().enumerate() {
            let named = sorted(
                named
                    .iter()
                    .map(|(site, occupied)| (rank(&sites, site), *occupied)),
            );
            if named.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                continue; // it wants a site both empty and occupied
            }
            root = builder.claim(root, &named, rank(&rates, rate), &mut Memo::default());
            clash = clash.or(builder.has_clash.then_some(index));
            if builder.nodes.len() > 2 * MAX_NODES {
                (builder, root) = builder.copied(root, |site| site, |class| class);
                require!(
                    builder.nodes.len() <= MAX_NODES,
                    "the patterns are too intricate: their decision diagram has over {MAX_NODES} nodes"
                );
            }
        }
        let default = rank(&rates, &otherwise);
        let (builder, root) = builder.copied(
            root,
            |site| site,
            |class| if class == UNCLAIMED { default } else { class },
        );

        let nodes = || builder.nodes.iter();
        let used_sites = sorted(
            nodes()
                .filter(|node| matches!(node, Node::Test { .. }))
                .map(|node| node.site()),
        );
        let used_rates = sorted(nodes().filter_map(|node| match *node {
            Node::Leaf(class) => Some(class),
            Node::Test { .. } => None,
        }));
        let (builder, _) = builder.copied(
            root,
            |site| rank(&used_sites, &site),
            |class| rank(&used_rates, &class),
        );
        let diagram = RateDiagram {
            sites: used_sites
                .iter()
                .map(|&site| sites[site as usize])
                .collect(),
            rates: used_rates
                .iter()
                .map(|&class| rates[class as usize].clone())
                .collect(),
            nodes: builder.nodes,
        };
        Ok((diagram, clash))
    }

    fn add(&mut self, node: Node) -> u32 {
        match node {
            Node::Test { next, .. } if next[0] == next[1] => next[0],
            _ => *self.known.entry(node).or_insert_with(|| {
                self.nodes.push(node);
                self.nodes.len() as u32 - 1
            }),
        }
    }

    /// `node`, with `class` wherever the `named` sites match and nothing is claimed yet.
    fn claim(&mut self, node: u32, named: &[(u32, bool)], class: u32, memo: &mut Memo) -> u32 {
        let here = self.nodes[node as usize];
        if let (Node::Leaf(old), []) = (here, named) {
            self.has_clash |= old != UNCLAIMED && old != class;
            return self.add(Node::Leaf(if old == UNCLAIMED { class } else { old }));
        }
        if let Some(&done) = memo.get(&(node, named.len())) {
            return done;
        }
        let site = named
            .first()
            .map_or(u32::MAX, |first| first.0)
            .min(here.site());
        let mut next = here.children(site).unwrap_or([node; 2]);
        match named {
            [(first, occupied), rest @ ..] if *first == site => {
                let child = &mut next[usize::from(*occupied)];
                *child = self.claim(*child, rest, class, memo);
            }
            _ => next = next.map(|child| self.claim(child, named, class, memo)),
        }
        let done = self.add(Node::Test { site, next });
        memo.insert((node, named.len()), done);
        done
    }

    /// What `root` reaches, renumbered depth first, which is an order that the function decides.
    fn copied(
        &self,
        root: u32,
        site: impl Fn(u32) -> u32,
        class: impl Fn(u32) -> u32,
    ) -> (Self, u32) {
        let (mut copy, mut images) = (Self::default(), vec![None; self.nodes.len()]);
        let mut pending = vec![root];
        while let Some(&node) = pending.last() {
            let image = match self.nodes[node as usize] {
                Node::Leaf(old) => Node::Leaf(class(old)),
                Node::Test { site: old, next } => match next.map(|child| images[child as usize]) {
                    [Some(empty), Some(occupied)] => Node::Test {
                        site: site(old),
                        next: [empty, occupied],
                    },
                    [empty, _] => {
                        pending.push(next[usize::from(empty.is_some())]);
                        continue;
                    }
                },
            };
            images[node as usize] = Some(copy.add(image));
            pending.pop();
        }
        (copy, images[root as usize].unwrap_or(0))
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    BTreeSet::from_iter(items).into_iter().collect()
}

fn rank<T: Ord>(sorted: &[T], item: &T) -> u32 {
    sorted.partition_point(|other| other < item) as u32
}
