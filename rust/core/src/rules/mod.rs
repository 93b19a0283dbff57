//! What the models are. Nothing here samples or solves them.
//!
//! A [`LatticeModel`] becomes a [`MoveRule`] on each lattice where it has a meaning. On the chain
//! most also have a [`Rule`], the form from which the special methods recognise their families.

mod bit_moves;
mod boundary;
mod chain;
mod diagram;
mod lattice;
mod line;
mod mixture;
mod model;
mod moves;
mod neighbours;
mod patterns;
mod rate;
mod voids;
mod window;

pub use bit_moves::{BitMove, BitMoves, Word, full_word, houses};
pub use boundary::Boundary;
pub use chain::{MAX_KMER, Rule, Structure};
pub use diagram::{Case, Node, RateDiagram};
pub use lattice::{Lattice, Offset, minus, plus};
pub(crate) use line::{Arrival, Ballistic, ENCLOSED, GapRule, OpenEnds, Room, Sunlit};
pub(crate) use mixture::Mixture;
pub use mixture::{MAX_SPECIES, MAX_WIDTH_RATIO};
pub use model::LatticeModel;
pub use moves::{Move, MoveRule, bounds};
pub use neighbours::NeighbourRule;
pub use patterns::{MAX_LOOKED_AT, MAX_MOVES, MAX_SHAPE, read_pattern};
pub(crate) use rate::check_simulated_rates;
pub use rate::{Rate, rate_range};
pub use voids::{Shielding, VoidRule};
pub use window::{MAX_REACH, WindowRule};
