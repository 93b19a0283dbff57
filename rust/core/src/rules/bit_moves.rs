//! The moves of a rule on the chain, as functions of a window of bits. Bit 0 is the leftmost site.

use super::{MoveRule, Offset, Rate, RateDiagram, bounds};
use crate::{Error, Result};

/// Up to 128 adjacent sites.
pub type Word = u128;

/// The word of `length` houses, for a length from 1 to 128.
pub fn full_word(length: usize) -> Word {
    Word::MAX >> (Word::BITS as usize - length)
}

/// The places of the houses of a word, from the left.
pub fn houses(mut word: Word) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(place)
    })
}

/// One move. Its window starts at the first site that it fills or looks at.
#[derive(Clone, Debug)]
pub struct BitMove {
    /// The length of the window.
    pub span: usize,
    /// The sites that fill.
    pub fills: Word,
    /// The sites that set the rate.
    pub looks_at: Word,
    places: Vec<usize>,
    rate: RateDiagram<Offset>,
    classes: Vec<usize>,
}

impl BitMove {
    /// The rate, as an index into [`BitMoves::rates`]: 0 if the move cannot happen.
    pub fn class(&self, window: Word) -> usize {
        match window & self.fills {
            0 => self.classes[self.rate.class(|site| window >> self.places[site] & 1 == 1)],
            _ => 0,
        }
    }

    /// The lowest and the highest class, when the `unknown` sites may be anything.
    pub fn class_range(&self, window: Word, unknown: Word) -> [usize; 2] {
        if window & !unknown & self.fills != 0 {
            return [0, 0];
        }
        let [low, high] = self.rate.class_range(|site| {
            let place = self.places[site];
            (unknown >> place & 1 == 0).then_some(window >> place & 1 == 1)
        });
        match unknown & self.fills {
            0 => [self.classes[low], self.classes[high]],
            _ => [0, self.classes[high]],
        }
    }

    /// Includes every site that can still change the rate, once these houses stand.
    pub fn felt_sites(&self, window: Word) -> Word {
        if self.class_range(window, !window)[1] == 0 {
            return 0;
        }
        let felt: Vec<Word> = self.rate.fold(
            |_| 0,
            |site, [empty, occupied]| match window >> self.places[site] & 1 {
                0 => 1 << self.places[site] | empty | occupied,
                _ => *occupied,
            },
        );
        self.fills | felt[felt.len() - 1]
    }
}

/// A rule on the chain.
#[derive(Clone, Debug)]
pub struct BitMoves {
    /// The moves that can happen.
    pub moves: Vec<BitMove>,
    /// Their rates in increasing order, from zero.
    pub rates: Vec<Rate>,
}

impl BitMoves {
    /// The rule must have one row.
    pub fn new(rule: &MoveRule) -> Result<Self> {
        let (rates, span) = (rule.rates(), rule.extent()[2]);
        if span > Word::BITS as usize {
            return Err(Error::Unsupported(format!(
                "this method takes moves of up to {} sites, got {span}",
                Word::BITS
            )));
        }
        let moves = rule.moves().iter().map(|each| {
            let [first, last] = bounds(each.sites()).map(|corner| corner[2]);
            let place = |site: &Offset| (site[2] - first) as usize;
            let word = |sites: &[Offset]| sites.iter().map(|site| 1 << place(site)).sum();
            let class = |rate| rates.partition_point(|slower| slower < rate);
            BitMove {
                span: (last - first) as usize + 1,
                fills: word(&each.fills),
                looks_at: word(each.rate.sites()),
                places: each.rate.sites().iter().map(place).collect(),
                rate: each.rate.clone(),
                classes: each.rate.rates().iter().map(class).collect(),
            }
        });
        let moves = moves.collect();
        Ok(Self { moves, rates })
    }

    /// The longest window of a move.
    pub fn span(&self) -> usize {
        self.moves.iter().map(|each| each.span).max().unwrap_or(1)
    }

    /// The furthest that a move looks or fills from a site that it fills.
    pub fn reach(&self) -> usize {
        let reach = |each: &BitMove| {
            let (first, last) = (each.fills.trailing_zeros(), each.fills.ilog2());
            (each.span - 1 - first as usize).max(last as usize)
        };
        self.moves.iter().map(reach).max().unwrap_or(0)
    }

    /// Whether some moves have the rate "+0" and others a finite one.
    pub fn has_two_speeds(&self) -> bool {
        self.rates.len() > 2 && self.rates[1] == Rate::Infinitesimal
    }
}
