//! The fast methods against the published recurrences.

use dashu::rational::RBig;

use super::{FiniteSystem, Fraction, Problem, Query, Question, Space, Start, reference};
use crate::Control;
use crate::rules::{Boundary, MoveRule, Rate, Rule};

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

#[test]
fn an_approximate_mean_takes_moves_that_fill_several_sites() -> crate::Result<()> {
    let system = FiniteSystem {
        model: MoveRule::from_patterns(&[("0__", Rate::ONE), ("___", Rate::ratio(1, 2))])?.into(),
        space: Space::Chain(Boundary::Ring),
        start: Start::Empty,
    };
    let control = &Control::default();
    let exact = system.solve(&Question::Query(Query::Mean), &[20], control)?[0][0].to_f64();
    let (scaled, _) = system.approximate_mean(20, 64, 10.0, control)?.unwrap();
    assert!((scaled.to_f64().value() / 64f64.exp2() - exact).abs() < 1e-14);
    assert_eq!(system.approximate_mean(20, 64, 0.0, control)?, None);
    Ok(())
}
