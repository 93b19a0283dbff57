//! Rates as decision diagrams over numbered variables, and what is left of one when some are known.

use rustc_hash::FxHashMap;

use crate::rules::Node;

const UNSEEN: u32 = u32::MAX;
/// Diagrams with more paths than this are not compared or taken apart.
const MOST_PATHS: usize = 200_000;

/// Reduced and ordered, with the root last. A leaf is an index into the rates of the whole
/// network, so 0 means that nothing happens.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Diagram(pub Vec<Node>);

impl Diagram {
    fn root(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    pub fn is_zero(&self) -> bool {
        self.0 == [Node::Leaf(0)]
    }

    #[inline]
    pub fn class(&self, is_occupied: impl Fn(usize) -> bool) -> u32 {
        let mut node = self.root();
        loop {
            match self.0[node as usize] {
                Node::Leaf(class) => return class,
                Node::Test { site, next } => node = next[usize::from(is_occupied(site as usize))],
            }
        }
    }

    /// The classes that occur.
    pub fn classes(&self) -> impl Iterator<Item = u32> {
        self.0.iter().filter_map(|node| match *node {
            Node::Leaf(class) => Some(class),
            Node::Test { .. } => None,
        })
    }

    /// Whether the class is sure to be `class`, given the variables that are known.
    pub fn is_always(&self, class: u32, known: impl Fn(usize) -> Option<bool>) -> bool {
        let mut holds = Vec::with_capacity(self.0.len());
        for node in &self.0 {
            holds.push(match *node {
                Node::Leaf(found) => found == class,
                Node::Test { site, next } => {
                    let [empty, occupied]: [bool; 2] = next.map(|child| holds[child as usize]);
                    known(site as usize)
                        .map_or(empty && occupied, |is| [empty, occupied][is as usize])
                }
            });
        }
        holds[holds.len() - 1]
    }

    /// Whether `holds(known variables, class)` is true of every path, and those are not too many.
    pub fn all_paths(
        &self,
        variables: usize,
        mut holds: impl FnMut(&[Option<bool>], u32) -> bool,
    ) -> bool {
        let mut pending = vec![(self.root(), vec![None; variables])];
        for _ in 0..MOST_PATHS.min(100 * MOST_PATHS / self.0.len()) {
            let Some((node, mut known)) = pending.pop() else {
                return true;
            };
            match self.0[node as usize] {
                Node::Leaf(class) if holds(&known, class) => {}
                Node::Leaf(_) => return false,
                Node::Test { site, next } => {
                    for is_occupied in [false, true] {
                        known[site as usize] = Some(is_occupied);
                        pending.push((next[usize::from(is_occupied)], known.clone()));
                    }
                }
            }
        }
        false
    }
}

/// Fixes some variables of a diagram. It keeps its buffers from one use to the next.
#[derive(Default)]
pub struct Restrictor {
    /// For each variable, whether it is occupied, or `None` if it may still fill.
    pub known: Vec<Option<bool>>,
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, u32>,
    images: Vec<u32>,
    is_visited: Vec<bool>,
}

impl Restrictor {
    fn restart(&mut self, diagram: &Diagram) -> u32 {
        self.nodes.clear();
        self.numbers.clear();
        self.images.clear();
        self.images.resize(diagram.0.len(), UNSEEN);
        self.image(diagram, diagram.root())
    }

    fn image(&mut self, diagram: &Diagram, node: u32) -> u32 {
        if self.images[node as usize] == UNSEEN {
            self.images[node as usize] = match diagram.0[node as usize] {
                leaf @ Node::Leaf(_) => self.number(leaf),
                Node::Test { site, next } => match self.known[site as usize] {
                    Some(is_occupied) => self.image(diagram, next[usize::from(is_occupied)]),
                    None => match next.map(|child| self.image(diagram, child)) {
                        [empty, occupied] if empty == occupied => empty,
                        next => self.number(Node::Test { site, next }),
                    },
                },
            };
        }
        self.images[node as usize]
    }

    fn number(&mut self, node: Node) -> u32 {
        *self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as u32 - 1
        })
    }

    /// What is left of a diagram, and the old numbers of its variables.
    pub fn restricted(&mut self, diagram: &Diagram) -> (Diagram, Vec<u32>) {
        self.restart(diagram);
        let mut kept = Vec::from_iter(self.nodes.iter().filter_map(|node| match *node {
            Node::Leaf(_) => None,
            Node::Test { site, .. } => Some(site),
        }));
        kept.sort_unstable();
        kept.dedup();
        let renumbered = |node: &Node| match *node {
            Node::Test { site, next } => Node::Test {
                site: kept.partition_point(|&other| other < site) as u32,
                next,
            },
            leaf => leaf,
        };
        (Diagram(self.nodes.iter().map(renumbered).collect()), kept)
    }

    /// Whether the rate can ever be positive.
    pub fn is_possible(&mut self, diagram: &Diagram) -> bool {
        let root = self.restart(diagram);
        self.nodes[root as usize] != Node::Leaf(0)
    }

    /// The same. Also calls `matters` with the free variables that can
    /// change it, and with enough of the houses that all the others together may be forgotten.
    pub fn examine(&mut self, diagram: &Diagram, mut matters: impl FnMut(usize)) -> bool {
        let is_possible = self.is_possible(diagram);
        self.is_visited.clear();
        self.is_visited.resize(diagram.0.len(), false);
        self.visit(diagram, diagram.root(), &mut matters);
        is_possible
    }

    fn visit(&mut self, diagram: &Diagram, node: u32, matters: &mut dyn FnMut(usize)) {
        let Node::Test { site, next } = diagram.0[node as usize] else {
            return;
        };
        if std::mem::replace(&mut self.is_visited[node as usize], true) {
            return;
        }
        let known = self.known[site as usize];
        if known == Some(false) {
            return self.visit(diagram, next[0], matters);
        }
        let differs = self.image(diagram, next[0]) != self.image(diagram, next[1]);
        if differs {
            matters(site as usize);
        }
        if !differs || known.is_none() {
            self.visit(diagram, next[0], matters);
        }
        self.visit(diagram, next[1], matters);
    }
}
