//! The probabilities of all words of one length, in time.
//!
//! Where a rate needs sites beyond a word, the word is extended as a Markov chain. That is the only
//! approximation, and the caller judges it by raising the length.

mod equations;
mod evolve;
mod graph;
mod patterns;
mod radau;
mod step;

use self::evolve::Evolution;
use self::graph::WordGraph;
use super::Edge;
use crate::rules::{BitMoves, Word};
use crate::{Control, Result, require};

/// What to solve, and how hard to try.
#[derive(Clone, Debug)]
pub struct Question {
    /// The length of the words. If a move is wider, they are as long as it is, but are extended
    /// from only this many sites less one.
    pub length: usize,
    /// The chance that a site starts empty, and occupied.
    pub start: [f64; 2],
    /// In increasing order. The last may be infinite.
    pub times: Vec<f64>,
    /// Words of `0`, `1` and `?`, of any length.
    pub patterns: Vec<String>,
    /// What stands in for "+0" once all else has ended, as a share of the slowest other rate.
    pub stand_in: f64,
    /// The error allowed to each step in time.
    pub tolerance: f64,
    /// The estimated time after which to give up. The estimate is the same on every machine.
    pub seconds: f64,
    /// The number of sweeps over the words after which to give up.
    pub sweeps: usize,
}

/// The answer to a [`Question`].
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// The probability of each pattern, for one time after another.
    pub values: Vec<f64>,
    /// At infinite time, each jammed word with its probability, as an edge from its first sites to
    /// its last.
    pub jammed: Vec<Edge>,
    /// An estimate of the error of integration.
    pub error: f64,
    /// The number of words.
    pub words: usize,
    /// The number of sweeps over the words. Fronts take more the further they run.
    pub sweeps: usize,
    /// The estimated time that it took.
    pub seconds: f64,
}

/// None if the time, the sweeps or the memory do not suffice.
pub fn solve(rule: &BitMoves, question: &Question, control: &Control) -> Result<Option<Solution>> {
    require!(
        (2..=Word::BITS as usize).contains(&question.length),
        "words have from 2 to {} sites",
        Word::BITS
    );
    let length = question.length.max(rule.span());
    let most = graph::MAX_WORDS.min((question.seconds / LEAST_SECONDS_PER_WORD) as usize);
    let Some(graph) = WordGraph::reachable(rule, length, question.start, most, control)? else {
        return Ok(None);
    };
    Evolution::new(rule, &graph, question, control)?.run()
}

/// No integration is quicker, so more words than this allows need not even be listed.
const LEAST_SECONDS_PER_WORD: f64 = 4e-6;
