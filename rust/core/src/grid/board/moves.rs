//! A move in the form that a board reads: a few runs of bits, and a table.

use crate::bits;
use crate::grid::region::Layout;
use crate::rules::{Move, MoveRule, Offset, Rate, minus};

/// A move that involves more sites than this walks its diagram, and has no table.
const MAX_TABLE_BITS: usize = 16;

/// Sites that follow each other in the layout.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub distance: isize,
    pub mask: u64,
    /// The sites in the runs before it.
    rank: u32,
}

#[derive(Clone, Debug)]
pub struct BoardMove {
    pub definition: Move,
    pub species: usize,
    /// Far-flung parts come first, since one house is enough to refuse the move.
    pub fills: Vec<Run>,
    /// The sites that index the table, or without one the sites that it looks at.
    reads: Vec<Run>,
    /// By the bits of `reads`, or if it is not tabulated by the class of its own diagram.
    classes: Vec<u32>,
    is_tabulated: bool,
    dead: u32,
    /// The moves whose rate it may raise, with the offsets of their anchors.
    pub hastens: Vec<(usize, Offset)>,
}

fn runs(layout: &Layout, sites: &[Offset]) -> Vec<Run> {
    let mut rank = 0;
    let stretches = sites
        .chunk_by(|a, b| minus(*b, *a) == [0, 0, 1])
        .flat_map(|stretch| stretch.chunks(64));
    let run = |stretch: &[Offset]| {
        rank += stretch.len() as u32;
        Run {
            distance: layout.distance(stretch[0]),
            mask: bits::low_mask(stretch.len()),
            rank: rank - stretch.len() as u32,
        }
    };
    stretches.map(run).collect()
}

/// The last item, the first, the middle, and so on down to the finest spacing.
pub fn far_flung_first<T: Copy>(items: &[T]) -> Vec<T> {
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by_key(|&index| (index + 1 < items.len(), index.reverse_bits()));
    order.into_iter().map(|index| items[index]).collect()
}

impl BoardMove {
    /// Every move of a rule. Classes are indices into `rates`, which are the rule's, and then dead.
    pub fn all(rule: &MoveRule, rates: &[Rate], layout: &Layout) -> Vec<Self> {
        let (dead, may_wake) = (rates.len() as u32, !rule.houses_never_unblock());
        let hastened = Vec::from_iter(
            (0..)
                .zip(rule.moves())
                .filter(|(_, each)| !each.rate.houses_only_hinder()),
        );
        let shapes = rule.moves().chunk_by(|a, b| a.fills == b.fills).enumerate();
        let moves =
            shapes.flat_map(|(species, moves)| moves.iter().map(move |each| (species, each)));
        let convert = |(species, each): (usize, &Move)| {
            let class = |rate: &Rate| {
                if rate.is_zero() && !may_wake {
                    dead
                } else {
                    rates.partition_point(|other| other < rate) as u32
                }
            };
            let mut classes = Vec::from_iter(each.rate.rates().iter().map(class));
            let mut reads = Vec::from_iter(each.sites());
            let is_tabulated = reads.len() <= MAX_TABLE_BITS;
            if is_tabulated {
                reads.sort_unstable();
                let ranks = |sites: &[Offset]| {
                    Vec::from_iter(
                        sites
                            .iter()
                            .map(|site| reads.partition_point(|other| other < site)),
                    )
                };
                let (own, seen) = (ranks(&each.fills), ranks(each.rate.sites()));
                let entry = |bits: usize| match own.iter().any(|rank| bits >> rank & 1 == 1) {
                    true => dead,
                    false => classes[each.rate.class(|site| bits >> seen[site] & 1 == 1)],
                };
                classes = (0..1 << reads.len()).map(entry).collect();
            } else {
                reads = each.rate.sites().to_vec();
            }
            let watchers = |&(index, other): &(usize, &Move)| {
                let pairs = other.rate.sites().iter().flat_map(|&seen| {
                    each.fills
                        .iter()
                        .map(move |&fill| (index, minus(fill, seen)))
                });
                Vec::from_iter(pairs)
            };
            let mut hastens = Vec::from_iter(hastened.iter().flat_map(watchers));
            hastens.sort_unstable();
            hastens.dedup();
            Self {
                definition: each.clone(),
                species,
                fills: far_flung_first(&runs(layout, &each.fills)),
                reads: runs(layout, &reads),
                classes,
                is_tabulated,
                dead,
                hastens,
            }
        };
        moves.map(convert).collect()
    }

    /// The class of the placement that is anchored at a position.
    #[inline(always)]
    pub fn class(&self, houses: &[u64], anchor: usize) -> u32 {
        let read =
            |run: &Run| bits::word_at(houses, anchor.wrapping_add_signed(run.distance)) & run.mask;
        let seen = self
            .reads
            .iter()
            .fold(0, |seen, run| seen | read(run) << run.rank);
        if self.is_tabulated {
            self.classes[seen as usize]
        } else if self.fills.iter().any(|run| read(run) != 0) {
            self.dead
        } else {
            self.classes[self.definition.rate.class(|site| seen >> site & 1 == 1)]
        }
    }
}
