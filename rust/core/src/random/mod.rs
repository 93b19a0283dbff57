//! Every random number, as a fixed function of the seed. No other crate defines a stream.
//!
//! A [`Key`] turns the name of a piece of work into the state of a fast [`Stream`], so any piece
//! can be drawn alone, on any thread, in any order.

mod exponential;
mod key;
mod stream;

pub use key::{Key, Purpose, Scrambler};
pub use stream::{Stream, WideStream, scale_to};
