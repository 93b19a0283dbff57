//! Reads rules that are written as patterns, with `/` between rows from north to south.

use std::collections::{BTreeMap, BTreeSet};

use super::diagram::Case;
use super::{MAX_REACH, Move, MoveRule, Offset, Rate, RateDiagram, bounds, minus};
use crate::{Error, Result, require};

/// The most sites that one move may look at.
pub const MAX_LOOKED_AT: usize = 24;
/// The most rows, and the most columns, in the shape of a move.
pub const MAX_SHAPE: usize = 64;
/// The most shapes in a rule.
pub const MAX_MOVES: usize = 32;

/// The symbols of a pattern with their places, in increasing order. `?` is kept.
pub fn read_pattern(pattern: &str) -> Result<Vec<(Offset, u8)>> {
    let width = pattern.split('/').next().map_or(0, str::len);
    require!(
        pattern
            .split('/')
            .all(|row| row.len() == width && width > 0),
        "the rows of a pattern must be equally long, and not empty; pad them with ?. Got {pattern:?}"
    );
    let rows = (0..).zip(pattern.split('/'));
    let symbols = rows.flat_map(|(row, text)| {
        (0..)
            .zip(text.bytes())
            .map(move |(column, symbol)| ([0, row, column], symbol))
    });
    Ok(symbols.collect())
}

fn is_made_of(pattern: &str, symbols: &[u8], needed: char) -> bool {
    pattern.contains(needed) && pattern.bytes().all(|symbol| symbols.contains(&symbol))
}

/// A pattern's shape, and the sites that it names, both from its anchor.
type Surroundings = (Vec<Offset>, Vec<(Offset, bool)>);

fn read_surroundings(pattern: &str) -> Result<Surroundings> {
    require!(
        is_made_of(pattern, b"01?_/", '_'),
        "a pattern must be made of 0, 1, ? and at least one _, with / between rows, like '0_1', got {pattern:?}"
    );
    let symbols = read_pattern(pattern)?;
    let anchor = symbols
        .iter()
        .find(|entry| entry.1 == b'_')
        .map_or([0; 3], |entry| entry.0);
    let places = |wanted: &'static [u8]| {
        let chosen = symbols.iter().filter(|entry| wanted.contains(&entry.1));
        chosen.map(|&(place, symbol)| (minus(place, anchor), symbol == b'1'))
    };
    let fills = Vec::from_iter(places(b"_").map(|place| place.0));
    let ([low, high], [first, last]) = (
        bounds(fills.iter().copied()),
        bounds(places(b"01?_").map(|place| place.0)),
    );
    require!(
        minus(high, low)
            .iter()
            .all(|&span| (span as usize) < MAX_SHAPE),
        "the _ of a pattern may span at most {MAX_SHAPE} rows and columns, got '{pattern}'; Kmer takes longer rods"
    );
    require!(
        [minus(low, first), minus(last, high)]
            .as_flattened()
            .iter()
            .all(|&reach| reach as usize <= MAX_REACH),
        "a pattern may have at most {MAX_REACH} sites on each side of _, got '{pattern}'"
    );
    Ok((fills, places(b"01").collect()))
}

fn check_looked_at(cases: &[Case<'_, Offset>]) -> Result<()> {
    let sites = BTreeSet::from_iter(
        cases
            .iter()
            .flat_map(|case| case.0.iter().map(|named| named.0)),
    );
    require!(
        sites.len() <= MAX_LOOKED_AT,
        "a move may look at {MAX_LOOKED_AT} sites at most, but these patterns make it look at {}",
        sites.len()
    );
    Ok(())
}

impl MoveRule {
    /// Reads patterns such as `"?0_10"`. The sites with `_` fill together, and `?` is anything.
    /// Patterns of one shape are one move, whose rate is zero where none of them matches.
    pub fn from_patterns<S: AsRef<str>>(patterns: &[(S, Rate)]) -> Result<Self> {
        let mut by_shape: BTreeMap<_, (Vec<&str>, Vec<Case<Offset>>)> = BTreeMap::new();
        for (pattern, rate) in patterns {
            let pattern = pattern.as_ref();
            let (fills, named) = read_surroundings(pattern)?;
            require!(
                !matches!(rate, Rate::Finite(rate) if rate.numerator() < &0.into()),
                "the rate of pattern '{pattern}' must not be negative"
            );
            let (texts, cases) = by_shape.entry(fills).or_default();
            texts.push(pattern);
            cases.push((named, rate));
        }
        require!(
            by_shape.len() <= MAX_MOVES,
            "a rule may have at most {MAX_MOVES} shapes of move, got {}",
            by_shape.len()
        );
        let moves = by_shape.into_iter().map(|(fills, (texts, cases))| {
            check_looked_at(&cases)?;
            let (rate, clash) = RateDiagram::with_clash(&cases, Rate::zero())?;
            let Some(later) = clash else {
                return Ok(Move {
                    fills,
                    rate,
                    parity: None,
                });
            };
            let overlaps = |case: &Case<Offset>| {
                let excludes =
                    |&(site, occupied): &(Offset, bool)| case.0.contains(&(site, !occupied));
                case.1 != cases[later].1 && !cases[later].0.iter().any(excludes)
            };
            let earlier = cases.iter().position(overlaps).unwrap_or(0);
            Err(Error::Invalid(format!(
                "patterns '{}' and '{}' overlap but have different rates",
                texts[earlier], texts[later]
            )))
        });
        moves.collect::<Result<_>>().map(Self::new)
    }

    /// Each empty site fills at rate 1, unless that completes one of these patterns of `1` and `?`.
    pub fn avoiding<S: AsRef<str>>(patterns: &[S]) -> Result<Self> {
        let mut cases = Vec::new();
        for pattern in patterns.iter().map(S::as_ref) {
            require!(
                is_made_of(pattern, b"1?/", '1'),
                "a pattern to avoid must be made of ? and at least one 1, with / between rows, like '111/?1?', got {pattern:?}"
            );
            let symbols = read_pattern(pattern)?;
            let houses = Vec::from_iter(
                symbols
                    .iter()
                    .filter(|entry| entry.1 == b'1')
                    .map(|entry| entry.0),
            );
            let [low, high] = bounds(houses.iter().map(|&house| minus(house, houses[0])));
            require!(
                minus(high, low)
                    .iter()
                    .all(|&span| span as usize <= MAX_REACH),
                "the 1s of a pattern to avoid may be at most {MAX_REACH} rows and columns apart, got '{pattern}'"
            );
            for &last in &houses {
                let others = houses.iter().filter(|&&house| house != last);
                cases.push((
                    others.map(|&house| (minus(house, last), true)).collect(),
                    Rate::zero(),
                ));
            }
        }
        check_looked_at(&cases)?;
        let rate = RateDiagram::first_of(&cases, Rate::one())?;
        Ok(Self::new(vec![Move {
            fills: vec![[0; 3]],
            rate,
            parity: None,
        }]))
    }
}
