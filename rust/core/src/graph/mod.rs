//! Any simple undirected graph.

mod adjacency;

pub use adjacency::{Graph, MAX_GRAPH_SIZE};
