//! Decides which placements are accepted, by closing in from both sides.
//!
//! A placement is *surely* accepted if not even the earlier ones that *may* be accepted block it,
//! and may no longer be once the sure ones do. Both bounds stay true whatever the order of the
//! updates and whatever lies outside the strip, so where they meet they are exact.

use super::conflicts::{Conflicts, Term};
use super::planes::Planes;
use super::strip::Strip;
use crate::simd::vector::{Four, MOST_WORDS, Vector, with_vectors};
use crate::{Control, Result};

/// Updates come in chunks of this many words.
const CHUNK: usize = MOST_WORDS;
/// A sweep updates each chunk this many times, a few rows apart, while it is in the cache.
const WAVES: usize = 4;

/// One term: a plane, AND another at an offset.
#[derive(Clone, Copy)]
struct Operands {
    gate: usize,
    source: (usize, u32),
    ends_factor: bool,
    ends_clause: bool,
}

/// Where the planes of one species start, and its formula on the sure and the possible planes.
struct Update {
    open: usize,
    bounds: [usize; 2],
    formulas: [Vec<Operands>; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum Chunk {
    Idle,
    /// It holds nothing that is wanted, but was still changing.
    Margin,
    Undecided,
}

fn update_of(
    strip: &Strip,
    conflicts: &Conflicts,
    planes: &Planes,
    species: usize,
    has_fixed: bool,
) -> Update {
    let open = strip.start(planes.open + species);
    let formula = |bound: usize| {
        let mut formula = Vec::new();
        for clause in &conflicts.species[species].clauses {
            for (index, factor) in clause.iter().enumerate() {
                let terms = factor
                    .iter()
                    .filter(|term| has_fixed || !matches!(term, Term::Fixed(_)));
                let mut terms = terms.peekable();
                while let Some(term) = terms.next() {
                    let (gate, source) = match *term {
                        Term::Accepted(precedence) => (
                            strip.start(planes.precedences + conflicts.precedences[&precedence]),
                            strip.shifted(bound + precedence.other, precedence.offset),
                        ),
                        Term::Fixed(offset) => (open, strip.shifted(planes.fixed, offset)),
                        Term::Parity(parity) => (
                            open,
                            (strip.start(planes.parities + usize::from(parity)), 0),
                        ),
                    };
                    let ends_factor = terms.peek().is_none();
                    formula.push(Operands {
                        gate,
                        source,
                        ends_factor,
                        ends_clause: ends_factor && index + 1 == clause.len(),
                    });
                }
            }
        }
        formula
    };
    let bounds = [planes.sure, planes.possible];
    Update {
        open,
        bounds: bounds.map(|bound| strip.start(bound + species)),
        formulas: bounds.map(formula),
    }
}

/// Updates until the bounds meet on the wanted plane. False if the margins are too narrow for that.
pub fn solve(
    strip: &mut Strip,
    conflicts: &Conflicts,
    planes: &Planes,
    has_fixed: bool,
    control: &Control,
) -> Result<bool> {
    let species = 0..conflicts.species.len();
    let updates = Vec::from_iter(
        species
            .clone()
            .map(|species| update_of(strip, conflicts, planes, species, has_fixed)),
    );
    let lag = strip.reach_words(conflicts.reach).div_ceil(CHUNK);
    // Copies of a ring's far columns are in every row, and must be renewed between updates.
    let waves = if strip.periods[2].is_some() { 1 } else { WAVES };
    let (wanted, mut chunks) = (
        strip.start(planes.wanted),
        vec![Chunk::Undecided; strip.words.div_ceil(CHUNK)],
    );
    let mut was_stuck = false;
    loop {
        let changed = sweep(
            &mut strip.data,
            &updates,
            wanted,
            &mut chunks,
            [waves, lag],
            control,
        )?;
        for species in species.clone() {
            strip.wrap(planes.sure + species, 3);
            strip.wrap(planes.possible + species, 3);
        }
        if !chunks.contains(&Chunk::Undecided) || (was_stuck && !changed) {
            return Ok(!chunks.contains(&Chunk::Undecided));
        }
        was_stuck = !changed;
        if was_stuck {
            chunks.fill(Chunk::Undecided);
        }
    }
}

#[inline(always)]
fn blocked<V: Vector>(data: &[u64], formula: &[Operands], word: usize) -> V {
    let (mut blocked, mut clause, mut factor) = (V::splat(0), V::splat(u64::MAX), V::splat(0));
    for term in formula {
        factor = factor
            | V::load(data, term.gate + word)
                & V::load_shifted(data, term.source.0 + word, term.source.1);
        if term.ends_clause {
            (blocked, clause, factor) =
                (blocked | clause & factor, V::splat(u64::MAX), V::splat(0));
        } else if term.ends_factor {
            (clause, factor) = (clause & factor, V::splat(0));
        }
    }
    blocked
}

with_vectors! {
    /// Returns whether anything changed.
    fn sweep<V>(
        data: &mut [u64], updates: &[Update], wanted: usize, chunks: &mut [Chunk], schedule: [usize; 2], control: &Control,
    ) -> Result<bool> {
        let ([waves, lag], mut has_changed) = (schedule, false);
        for front in 0..chunks.len() + (waves - 1) * lag {
            control.check()?;
            for wave in 0..waves {
                let index = front.wrapping_sub(wave * lag);
                if chunks.get(index).is_none_or(|&chunk| chunk == Chunk::Idle) {
                    continue;
                }
                let (mut changed, mut undecided, mut has_wanted) = (false, false, false);
                for word in (index * CHUNK..(index + 1) * CHUNK).step_by(Four::<V>::WORDS) {
                    for Update { open, bounds, formulas } in updates {
                        let free = !blocked::<Four<V>>(data, &formulas[1], word);
                        let (open, old_sure) = (Four::load(data, open + word), Four::load(data, bounds[0] + word));
                        let sure = old_sure | free & open;
                        sure.store(data, bounds[0] + word);
                        let (refused, old_possible) = (blocked::<Four<V>>(data, &formulas[0], word), Four::load(data, bounds[1] + word));
                        let possible = old_possible & !(refused & open);
                        possible.store(data, bounds[1] + word);
                        let wanted = Four::load(data, wanted + word);
                        changed |= (sure ^ old_sure | possible ^ old_possible).any();
                        undecided |= ((sure ^ possible) & wanted).any();
                        has_wanted |= wanted.any();
                    }
                }
                has_changed |= changed;
                chunks[index] = match () {
                    () if undecided => Chunk::Undecided,
                    () if changed && !has_wanted => Chunk::Margin,
                    () => Chunk::Idle,
                };
            }
        }
        Ok(has_changed)
    }
}
