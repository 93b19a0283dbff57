//! A rule as a few terms, each of which holds during one interval of time.
//!
//! A term asks for some houses and some empty sites, so it holds from the last of the former until
//! the first of the latter fills. Terms exclude each other, so their intervals do not overlap.

use crate::chain::clocks::rule::ClockRule;
use crate::rules::{Move, Node};
use crate::simd::floats::{Floats, LANES};

/// The work grows as the square of this.
const MOST_TERMS: usize = 8;
/// Beyond about so many vector operations for each site, events are quicker.
const MOST_WORK: usize = 160;

/// An array of times, and an offset in it from the anchor of a placement.
pub type Input = (usize, isize);

/// The arrays of a strip: when each site fills, when it does at the start, and for each move the
/// numbers of its placements and when they happen.
pub const SITES: usize = 0;
pub const STARTS: usize = 1;
pub const fn numbers(kind: usize) -> usize {
    2 + 2 * kind
}
pub const fn happenings(kind: usize) -> usize {
    3 + 2 * kind
}

#[derive(Clone, Debug)]
struct Term {
    houses: Vec<isize>,
    empties: Vec<isize>,
    rate: f64,
    wait: f64,
}

/// The terms of one move.
#[derive(Clone, Debug)]
pub struct Terms {
    terms: Vec<Term>,
    /// The other placements that overlap it.
    pub rivals: Vec<Input>,
}

/// Which sites, by index, must be empty or occupied, and the class that then applies.
type Path = (Vec<(usize, bool)>, usize);

impl Terms {
    /// Those of every move, unless there are too many.
    pub fn of(rule: &ClockRule) -> Option<Vec<Self>> {
        let placements = &rule.placements;
        let (mut all, mut work) = (Vec::new(), 0);
        for (kind, each) in placements.rule.moves().iter().enumerate() {
            let offset = |site: usize| each.rate.sites()[site][2] as isize;
            let term = |(path, class): Path| {
                let sites = |wanted| {
                    let named = path.iter().filter(|step| step.1 == wanted);
                    named.map(|step| offset(step.0)).collect()
                };
                let rate = rule.scaled(&each.rate.rates()[class]);
                Term {
                    houses: sites(true),
                    empties: sites(false),
                    rate,
                    wait: 1.0 / rate,
                }
            };
            let paths = paths(each)?;
            let effects = placements.kinds[kind].effects.iter();
            let overlapping = effects
                .filter(|effect| effect.overlaps() && (effect.shift, effect.kind) != (0, kind));
            let rivals =
                Vec::from_iter(overlapping.map(|effect| (happenings(effect.kind), effect.shift)));
            let inputs: usize = paths.iter().map(|path| path.0.len()).sum();
            work += inputs + rivals.len() + paths.len() * (paths.len() + 8);
            let terms = paths.into_iter().map(term).collect();
            all.push(Self { terms, rivals });
        }
        (work <= MOST_WORK && rule.span() <= LANES).then_some(all)
    }

    /// When sixteen placements happen, or infinity. `at` is their place in an array, `stride` the
    /// length of one, and `numbers` their numbers.
    #[inline(always)]
    pub fn happen<F: Floats>(&self, times: &[f64], stride: usize, at: usize, numbers: F) -> F {
        let (zero, never) = (F::splat(0.0), F::splat(f64::INFINITY));
        let mut taken = never;
        for &(array, offset) in &self.rivals {
            taken = taken.min(F::load(
                times,
                (array * stride + at).wrapping_add_signed(offset),
            ));
        }
        // A fixed number of terms keeps their intervals in registers.
        match self.terms.len() {
            1 => self.happen_within::<F, 1>(times, at, numbers, [zero, taken]),
            2 => self.happen_within::<F, 2>(times, at, numbers, [zero, taken]),
            3 => self.happen_within::<F, 3>(times, at, numbers, [zero, taken]),
            4 => self.happen_within::<F, 4>(times, at, numbers, [zero, taken]),
            _ => self.happen_within::<F, MOST_TERMS>(times, at, numbers, [zero, taken]),
        }
    }

    #[inline(always)]
    fn happen_within<F: Floats, const MOST: usize>(
        &self,
        times: &[f64],
        at: usize,
        numbers: F,
        [zero, taken]: [F; 2],
    ) -> F {
        let count = if MOST < MOST_TERMS {
            MOST
        } else {
            self.terms.len()
        };
        let terms = &self.terms[..count.min(MOST)];
        let (mut begins, mut ends, mut used) = ([zero; MOST], [taken; MOST], [zero; MOST]);
        for (index, term) in terms.iter().enumerate() {
            let (mut begin, mut end) = (zero, taken);
            for &offset in &term.houses {
                begin = begin.max(F::load(times, at.wrapping_add_signed(offset)));
            }
            for &offset in &term.empties {
                end = end.min(F::load(times, at.wrapping_add_signed(offset)));
            }
            used[index] = end.sub(begin).max(zero).mul(F::splat(term.rate));
            (begins[index], ends[index]) = (begin, end);
        }
        let mut earliest = F::splat(f64::INFINITY);
        for (index, term) in terms.iter().enumerate() {
            let mut left = numbers;
            for other in 0..terms.len() {
                if other != index {
                    left = begins[other].if_below(begins[index], left.sub(used[other]), left);
                }
            }
            let due = begins[index].add(left.max(zero).mul(F::splat(term.wait)));
            earliest = due.if_below(ends[index], earliest.min(due), earliest);
        }
        earliest
    }
}

/// The paths through a move's diagram to a positive rate, merged where one site alone parts them.
fn paths(each: &Move) -> Option<Vec<Path>> {
    let (nodes, mut paths) = (each.rate.nodes(), Vec::<Path>::new());
    let mut pending = vec![(nodes.len() - 1, Vec::new())];
    while let Some((node, mut path)) = pending.pop() {
        let class = match nodes[node] {
            Node::Leaf(class) if each.rate.rates()[class as usize].is_zero() => continue,
            Node::Leaf(class) => class as usize,
            Node::Test { site, next } => {
                for (child, is_house) in next.into_iter().zip([false, true]) {
                    let step = [(site as usize, is_house)];
                    pending.push((child as usize, [&path[..], &step].concat()));
                }
                continue;
            }
        };
        while let Some((step, twin)) = (0..path.len()).find_map(|step| {
            let mut flipped = (path.clone(), class);
            flipped.0[step].1 ^= true;
            Some((step, paths.iter().position(|other| *other == flipped)?))
        }) {
            path.remove(step);
            paths.remove(twin);
        }
        paths.push((path, class));
        if paths.len() > 4 * MOST_TERMS {
            return None;
        }
    }
    (paths.len() <= MOST_TERMS).then_some(paths)
}
