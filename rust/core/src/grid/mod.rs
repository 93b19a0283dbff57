//! Square, triangular, honeycomb and cubic grids.

mod shape;

pub use shape::{Coordinates, Grid, Place, moved};
