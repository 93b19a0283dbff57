//! A lattice model before it is put on a geometry.

use std::sync::Arc;

use super::chain::check_k;
use super::{
    Lattice, MAX_REACH, Move, MoveRule, NeighbourRule, Rate, RateDiagram, Rule, WindowRule,
};
use crate::{Error, Result};

/// How a model was stated, which decides where it has a meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Statement {
    /// On the square lattice, and on the chain if it has one row.
    Patterns(Arc<MoveRule>),
    /// Everywhere.
    Neighbours(NeighbourRule),
    /// On the chain alone.
    Chain(Rule),
}

/// Any lattice model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LatticeModel {
    statement: Statement,
    on_chain: Option<Rule>,
}

impl From<Rule> for LatticeModel {
    fn from(rule: Rule) -> Self {
        Self {
            statement: Statement::Chain(rule.clone()),
            on_chain: Some(rule),
        }
    }
}

impl From<MoveRule> for LatticeModel {
    fn from(rule: MoveRule) -> Self {
        Self {
            on_chain: Rule::recognise(&rule),
            statement: Statement::Patterns(Arc::new(rule)),
        }
    }
}

impl TryFrom<NeighbourRule> for LatticeModel {
    type Error = Error;

    fn try_from(rule: NeighbourRule) -> Result<Self> {
        if let NeighbourRule::Kmer(k) = rule {
            check_k(k)?;
        }
        Ok(Self {
            on_chain: Rule::recognise(&rule.moves(Lattice::Chain)?),
            statement: Statement::Neighbours(rule),
        })
    }
}

impl LatticeModel {
    /// Its form on the chain, if it fills one site or is a plain k-mer.
    pub fn chain_rule(&self) -> Option<&Rule> {
        self.on_chain.as_ref()
    }

    /// Its statement by neighbours, which a graph needs.
    pub fn neighbour_rule(&self) -> Result<&NeighbourRule> {
        match &self.statement {
            Statement::Neighbours(rule) => rule.check_without_lines().map(|()| rule),
            _ => Err(self.has_no_meaning("a graph")),
        }
    }

    /// Its moves on a lattice.
    pub fn moves(&self, lattice: Lattice) -> Result<MoveRule> {
        match (&self.statement, lattice) {
            (Statement::Neighbours(rule), _) => rule.moves(lattice),
            (Statement::Patterns(rule), Lattice::Square) => Ok(MoveRule::clone(rule)),
            (Statement::Patterns(rule), Lattice::Chain) if rule.extent()[1] == 1 => {
                Ok(MoveRule::clone(rule))
            }
            (Statement::Chain(rule), Lattice::Chain) => rule.moves(),
            (_, Lattice::Chain) => Err(self.has_no_meaning("the chain")),
            _ => Err(self.has_no_meaning(&format!("the {lattice} lattice"))),
        }
    }

    fn has_no_meaning(&self, there: &str) -> Error {
        let home = match &self.statement {
            Statement::Patterns(rule) if rule.extent()[1] == 1 => {
                "the chain and the square lattice"
            }
            Statement::Patterns(_) => "the square lattice, since it spans several rows",
            _ => "the chain",
        };
        Error::Unsupported(format!(
            "this model has no meaning on {there}; it has one on {home}. Egoistic, Riviera and Kmer have one on every lattice and graph"
        ))
    }
}

impl Rule {
    /// The form of these moves on the chain, if they have one.
    pub(super) fn recognise(rule: &MoveRule) -> Option<Self> {
        let [_, 1, length] = rule.extent() else {
            return None;
        };
        match rule.moves() {
            [] => Some(Self::Window(WindowRule::of(&RateDiagram::constant(
                Rate::ZERO,
            )))),
            [only] if only.fills.len() == 1 => Some(Self::Window(WindowRule::of(&only.rate))),
            [only] if only.fills.len() == length && only.rate.rates() == [Rate::ONE] => {
                Some(Self::Kmer(length))
            }
            _ => None,
        }
    }

    /// Its moves, unless it is a covering too wide for a window.
    pub fn moves(&self) -> Result<MoveRule> {
        if let Self::Kmer(k) = *self {
            return NeighbourRule::Kmer(k).moves(Lattice::Chain);
        }
        let window = self.to_window().ok_or_else(|| {
            Error::Unsupported(format!(
                "this method takes Covering up to k = {}",
                MAX_REACH + 1
            ))
        })?;
        Ok(MoveRule::new(vec![Move {
            fills: vec![[0; 3]],
            rate: window.diagram()?,
            parity: None,
        }]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patterns(patterns: &[&str]) -> Result<LatticeModel> {
        let rated = Vec::from_iter(patterns.iter().map(|&pattern| (pattern, Rate::ONE)));
        MoveRule::from_patterns(&rated).map(Into::into)
    }

    fn avoiding(patterns: &[&str]) -> Result<LatticeModel> {
        MoveRule::avoiding(patterns).map(Into::into)
    }

    fn named(rule: NeighbourRule) -> LatticeModel {
        rule.try_into().unwrap()
    }

    #[test]
    fn equal_dynamics_have_equal_moves() -> Result<()> {
        use {Lattice::*, NeighbourRule::*};
        let pairs = [
            (avoiding(&["111"])?, named(Riviera(Rate::ONE)), Chain),
            (patterns(&["__"])?, named(Kmer(2)), Chain),
            (patterns(&["??/_?"])?, named(Kmer(1)), Chain),
            (
                Rule::riviera(Rate::ratio(1, 2)).into(),
                named(Riviera(Rate::ratio(1, 2))),
                Chain,
            ),
            (
                avoiding(&["11", "1/1", "111"])?,
                named(Egoistic(Rate::ZERO)),
                Square,
            ),
            (
                patterns(&["?0?/0_0/?0?"])?,
                named(Riviera(Rate::ZERO)),
                Square,
            ),
            (
                avoiding(&["?1?/111/?1?"])?,
                named(Riviera(Rate::ONE)),
                Square,
            ),
            (patterns(&["_/_/_", "?___"])?, named(Kmer(3)), Square),
        ];
        for (first, second, lattice) in pairs {
            assert_eq!(first.moves(lattice)?, second.moves(lattice)?);
            assert!(lattice != Chain || first.chain_rule() == second.chain_rule());
        }
        assert_eq!(patterns(&["__"])?.chain_rule(), Some(&Rule::Kmer(2)));
        assert_eq!(patterns(&["0__0"])?.chain_rule(), None);
        Ok(())
    }

    #[test]
    fn shapes_are_named() -> Result<()> {
        let shapes = |lattice| -> Result<Vec<_>> {
            let rule = named(NeighbourRule::Kmer(2)).moves(lattice)?;
            Ok(rule
                .moves()
                .iter()
                .map(|each| (each.shape(), each.parity))
                .collect())
        };
        assert_eq!(
            shapes(Lattice::Honeycomb)?,
            [("__".into(), None), ("_/_".into(), Some(0))]
        );
        assert_eq!(shapes(Lattice::Triangular)?[2].0, "_?/?_");
        assert_eq!(shapes(Lattice::Cubic)?[2].0, "_|_");
        assert_eq!(
            patterns(&["0_/__"])?.moves(Lattice::Square)?.moves()[0].shape(),
            "?_/__"
        );
        Ok(())
    }

    #[test]
    fn what_has_no_meaning_is_refused() -> Result<()> {
        let is_unsupported =
            |result: Result<MoveRule>| matches!(result, Err(Error::Unsupported(_)));
        assert!(is_unsupported(avoiding(&["1/1"])?.moves(Lattice::Chain)));
        assert!(is_unsupported(
            avoiding(&["11"])?.moves(Lattice::Triangular)
        ));
        assert!(is_unsupported(
            named(NeighbourRule::Kmer(3)).moves(Lattice::Honeycomb)
        ));
        assert!(is_unsupported(
            LatticeModel::from(Rule::covering(2)?).moves(Lattice::Square)
        ));
        assert!(named(NeighbourRule::Kmer(3)).neighbour_rule().is_err());
        for bad in [
            "_/__",
            "_/",
            "/",
            "0/1",
            "_/0/0/0/0/0/0/0/0/0",
            "00000/00000/00_00/00000/00000/0????",
            &"_".repeat(65),
        ] {
            assert!(patterns(&[bad]).is_err(), "{bad}");
        }
        for bad in [
            "",
            "??",
            "101",
            "1_",
            "11/1",
            "1????????1",
            "1111/1111/1111",
        ] {
            assert!(avoiding(&[bad]).is_err(), "{bad}");
        }
        Ok(())
    }
}
