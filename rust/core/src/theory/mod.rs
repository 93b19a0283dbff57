//! The infinite chain under any rule, in floating point. `docs/methods-theory.md` has the methods.

mod growth;
mod history;
mod reachable;
mod words;

pub use growth::{Edge, Growth};
pub use reachable::jammed_automaton;
pub use words::{Question, Solution, solve};
