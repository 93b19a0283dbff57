//! Lays a model on a graph.

use super::{Draft, Layout, check_size};
use crate::graph::Graph;
use crate::grid::Place;
use crate::rules::{LatticeModel, NeighbourRule, Rate, RateDiagram};
use crate::{Control, Result, require};

/// Diagrams are built and read by recursion, one level for each site.
const MOST_LOOKED_AT: usize = 2_000;

impl Layout {
    pub fn of_graph(model: &LatticeModel, graph: &Graph, control: &Control) -> Result<Self> {
        let rule = model.neighbour_rule()?;
        let (vertices, degree) = (graph.vertices(), |vertex| graph.neighbours(vertex).len());
        check_size(vertices as u64, 0)?;
        let (epsilon, is_considerate) = match rule {
            NeighbourRule::Egoistic(epsilon) => (epsilon, false),
            NeighbourRule::Riviera(epsilon) => (epsilon, true),
            NeighbourRule::Kmer(_) => (Rate::one(), false),
        };
        let named = |vertex: u32| -> usize {
            let beyond = |&other: &u32| if is_considerate { degree(other) } else { 1 };
            graph.neighbours(vertex).iter().map(beyond).sum()
        };
        let named = Vec::from_iter((0..vertices as u32).map(named));
        check_size(vertices as u64, named.iter().sum::<usize>() as u64)?;
        require!(
            named
                .iter()
                .all(|&count| count.min(vertices) <= MOST_LOOKED_AT),
            "for exact answers a vertex may look at {MOST_LOOKED_AT} others at most; simulate takes more"
        );

        let mut layout = Self::new(narrow_order(graph), [Rate::ONE, epsilon.clone()]);
        let always = layout.diagram(&RateDiagram::<u32>::constant(Rate::ONE));
        for vertex in 0..vertices as u32 {
            control.check()?;
            let neighbours = |vertex| graph.neighbours(vertex).to_vec();
            if let Some(rate) = rule.site_rate(vertex, neighbours)? {
                let looks = rate.sites().iter().map(|&site| Place::Inside(site.into()));
                let (fills, diagram) = (vec![vertex], layout.diagram(&rate));
                layout.drafts.push(Draft {
                    fills,
                    diagram,
                    looks: looks.collect(),
                });
            } else {
                let higher = graph
                    .neighbours(vertex)
                    .iter()
                    .filter(|&&other| other > vertex);
                layout.drafts.extend(higher.map(|&other| Draft {
                    fills: vec![vertex, other],
                    diagram: always,
                    looks: Vec::new(),
                }));
            }
        }
        Ok(layout)
    }
}

/// Breadth first from a vertex of low degree, unless the given order has shorter edges.
fn narrow_order(graph: &Graph) -> Vec<u32> {
    let given = Vec::from_iter(0..graph.vertices() as u32);
    let (mut order, mut positions) = (Vec::new(), vec![None; given.len()]);
    let mut starts = given.clone();
    starts.sort_by_key(|&vertex| graph.neighbours(vertex).len());
    let (mut starts, mut expanded) = (starts.chunks(1), 0);
    while let Some(found) = match order.get(expanded) {
        Some(&vertex) => {
            expanded += 1;
            Some(graph.neighbours(vertex))
        }
        None => starts.next(),
    } {
        for &vertex in found {
            positions[vertex as usize].get_or_insert_with(|| {
                order.push(vertex);
                order.len() as u32
            });
        }
    }
    let length = |position: &dyn Fn(u32) -> u32| -> u64 {
        let lengths = graph
            .edges()
            .map(|[a, b]| position(a).abs_diff(position(b)));
        lengths.map(u64::from).sum()
    };
    let is_shorter =
        length(&|vertex| positions[vertex as usize].unwrap_or(0)) < length(&|vertex| vertex);
    if is_shorter { order } else { given }
}
