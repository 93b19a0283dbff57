//! Grids and graphs from Python's arguments.

use numpy::PyReadonlyArray2;
use riviera_core::graph::Graph;
use riviera_core::grid::Grid;
use riviera_core::{Error, Result};

/// A length and a boundary for each axis of the lattice.
pub fn grid(lattice: &str, shape: &[u64], boundaries: &[String]) -> Result<Grid> {
    let boundaries: Vec<_> = boundaries
        .iter()
        .map(|name| name.parse())
        .collect::<Result<_>>()?;
    Grid::new(lattice.parse()?, shape, &boundaries)
}

/// `edges` has a row for each edge.
pub fn graph(vertices: usize, edges: &PyReadonlyArray2<'_, u32>) -> Result<Graph> {
    let ends = edges
        .as_array()
        .to_slice()
        .filter(|_| edges.as_array().ncols() == 2);
    let ends = ends.ok_or_else(|| Error::Invalid("edges must be contiguous pairs".into()))?;
    Graph::new(vertices, ends.as_chunks().0)
}
