//! The fast methods against the published recurrences.

use dashu::rational::RBig;

use super::{Fraction, Problem, Query, Start, reference};
use crate::Control;
use crate::rules::{Boundary, Rate, Rule};

/// The same system twice: by its closed forms, and with a start that forces the general method.
fn problems() -> [Problem; 2] {
    [Start::Empty, Start::Random(RBig::ZERO)].map(|start| Problem {
        rule: Rule::egoistic(Rate::ONE),
        boundary: Boundary::Closed,
        start,
    })
}

fn ratio(text: &str) -> RBig {
    text.parse().unwrap()
}

fn assert_answers(query: &Query, lengths: impl Iterator<Item = usize>, expected: Vec<RBig>) {
    let lengths = Vec::from_iter(lengths);
    let expected = Vec::from_iter(expected.into_iter().map(Fraction::from));
    for problem in problems() {
        let answers = problem.solve(query, &lengths, &Control::default());
        assert_eq!(answers.unwrap().concat(), expected);
    }
}

#[test]
fn means_follow_their_recurrence() {
    assert_answers(&Query::Mean, 0..=60, reference::mean_empty(60));
}

#[test]
fn generating_functions_follow_their_recurrence() {
    for z in ["0", "3", "-22/7"].map(ratio) {
        assert_answers(&Query::Pgf(z.clone()), 0..=60, reference::pgf(60, &z));
    }
}

#[test]
fn sparsest_probabilities_follow_their_recurrence() {
    let expected = reference::sparsest_probabilities(100);
    assert_answers(&Query::Sparsest, (1..=201).step_by(2), expected);
}

#[test]
fn moment_generating_functions_follow_their_recurrence() {
    let lengths = Vec::from_iter(0..=260);
    for lambda in [
        "-50",
        "-20",
        "1/1000000000000000000000000000000",
        "1/2",
        "50",
    ]
    .map(ratio)
    {
        let expected = reference::mgf(260, &lambda, 40).unwrap();
        for problem in problems() {
            let found = problem.mgf(&lambda, 40, &lengths, &Control::default());
            assert_eq!(found.unwrap(), expected);
        }
    }
}
