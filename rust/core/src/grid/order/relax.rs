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
/// A sweep updates the two bounds of each chunk in turn, this many times in all, a few rows apart
/// while it is in the cache.
const WAVES: usize = 10;

/// One term: a plane, AND another at an offset.
#[derive(Clone, Copy)]
struct Operands {
    gate: u32,
    source: u32,
    shift: u32,
}

/// Blocked if any term of `alone` holds, or if in some clause every factor has one that does.
#[derive(Default)]
struct Formula {
    alone: Vec<Operands>,
    /// Clauses whose factors have one term each.
    products: Vec<Vec<Operands>>,
    clauses: Vec<Vec<Vec<Operands>>>,
}

/// Where the planes of one kind start, and its formula on the sure and the possible planes.
struct Update {
    open: usize,
    bounds: [usize; 2],
    formulas: [Formula; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum Chunk {
    Idle,
    /// All that is wanted of it is decided, but the rest may matter to others, and was still changing.
    Margin,
    Undecided,
}

fn update_of(
    strip: &Strip,
    conflicts: &Conflicts,
    planes: &Planes,
    kind: usize,
    has_fixed: bool,
) -> Update {
    let open = strip.start(planes.open + kind);
    let formula = |bound: usize| {
        let operands = |term: &Term| {
            let (gate, (source, shift)) = match *term {
                Term::Accepted(precedence) => (
                    strip.start(planes.precedences + conflicts.precedences[&precedence]),
                    strip.shifted(strip.start(bound + precedence.other), precedence.offset),
                ),
                Term::Fixed(_) if !has_fixed => return None,
                Term::Fixed(offset) => (open, strip.shifted(strip.start(planes.fixed), offset)),
                Term::Parity(parity) => (
                    open,
                    (strip.start(planes.parities + usize::from(parity)), 0),
                ),
            };
            Some(Operands {
                gate: gate as u32,
                source: source as u32,
                shift,
            })
        };
        let mut formula = Formula::default();
        for clause in &conflicts.kinds[kind].clauses {
            let factors = Vec::from_iter(
                clause
                    .iter()
                    .map(|factor| Vec::from_iter(factor.iter().filter_map(operands))),
            );
            match &factors[..] {
                [only] => formula.alone.extend(only),
                _ if factors.iter().all(|factor| factor.len() == 1) => {
                    formula.products.push(factors.concat())
                }
                _ => formula.clauses.push(factors),
            }
        }
        formula
    };
    let bounds = [planes.sure, planes.possible];
    Update {
        open,
        bounds: bounds.map(|bound| strip.start(bound + kind)),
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
    let kinds = 0..conflicts.kinds.len();
    let updates = Vec::from_iter(
        kinds
            .clone()
            .map(|kind| update_of(strip, conflicts, planes, kind, has_fixed)),
    );
    let lag = strip.reach_words(conflicts.reach).div_ceil(CHUNK);
    // Copies of a ring's far columns are in every row, and must be renewed between updates.
    let waves = if strip.periods[2].is_some() { 2 } else { WAVES };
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
        for kind in kinds.clone() {
            strip.wrap(planes.sure + kind);
            strip.wrap(planes.possible + kind);
        }
        if !chunks.contains(&Chunk::Undecided) || (was_stuck && !changed) {
            return Ok(!chunks.contains(&Chunk::Undecided));
        }
        was_stuck = !changed;
        if was_stuck {
            let idle = chunks.iter_mut().filter(|chunk| **chunk == Chunk::Idle);
            idle.for_each(|chunk| *chunk = Chunk::Margin);
        }
    }
}

impl Operands {
    #[inline(always)]
    fn holds<V: Vector>(&self, data: &[u64], word: usize) -> V {
        V::load(data, self.gate as usize + word)
            & V::load_shifted(data, self.source as usize + word, self.shift % 64)
    }
}

#[inline(always)]
fn any_holds<V: Vector>(terms: &[Operands], data: &[u64], word: usize) -> V {
    let mut any = V::splat(0);
    for term in terms {
        any = any | term.holds(data, word);
    }
    any
}

#[inline(always)]
fn blocked<V: Vector>(data: &[u64], formula: &Formula, word: usize) -> V {
    let word = word as u32 as usize; // no sum can then overflow, which halves the checks
    let mut blocked: V = any_holds(&formula.alone, data, word);
    for product in &formula.products {
        let mut all = V::splat(u64::MAX);
        for term in product {
            all = all & term.holds(data, word);
        }
        blocked = blocked | all;
    }
    for clause in &formula.clauses {
        let mut all = V::splat(u64::MAX);
        for factor in clause {
            all = all & any_holds(factor, data, word);
        }
        blocked = blocked | all;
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
                let (mut changed, mut undecided, is_sure) = (false, false, wave % 2 == 0);
                for word in (index * CHUNK..(index + 1) * CHUNK).step_by(Four::<V>::WORDS) {
                    for Update { open, bounds, formulas } in updates {
                        let blocked = blocked::<Four<V>>(data, &formulas[usize::from(is_sure)], word);
                        let (sure, possible) = (Four::<V>::load(data, bounds[0] + word), Four::load(data, bounds[1] + word));
                        let pending = sure ^ possible;
                        let decided = (blocked ^ Four::splat(u64::from(is_sure).wrapping_neg())) & pending & Four::load(data, open + word);
                        (decided ^ if is_sure { sure } else { possible }).store(data, bounds[usize::from(!is_sure)] + word);
                        changed |= decided.any();
                        undecided |= ((pending ^ decided) & Four::load(data, wanted + word)).any();
                    }
                }
                has_changed |= changed;
                let is_margin = || data[wanted + index * CHUNK..][..CHUNK].iter().fold(0, |any, word| any | word) == 0;
                chunks[index] = match () {
                    () if undecided => Chunk::Undecided,
                    () if (changed || is_sure) && (chunks[index] == Chunk::Margin || is_margin()) => Chunk::Margin,
                    () => Chunk::Idle,
                };
            }
        }
        Ok(has_changed)
    }
}
