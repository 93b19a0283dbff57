//! Every random number, as a fixed function of the seed. No other crate defines a generator.
//!
//! A [`Key`] turns the name of a piece of work into the state of a fast [`Generator`], so any piece
//! can be drawn alone, on any thread, in any order.

mod clocks;
mod exponential;
mod generator;
mod key;
mod vector_generator;

pub use clocks::Clocks;
pub use generator::{Generator, WideGenerator, scale_to};
pub use key::{Key, Purpose, Scrambler};
pub(crate) use vector_generator::VectorGenerator;

#[allow(deprecated)]
pub use crate::released::random::*;
