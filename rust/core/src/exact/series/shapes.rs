//! Sets of sites up to translation and symmetry, and the board on which they are laid out.

use std::mem::take;

use super::symmetry::{Turn, dot, parity};
use crate::rules::{Offset, minus, plus};

const LARGEST_BOARD_BITS: u32 = 27;
/// A shape starts with its far corner and its parity. The bits of its bounding box follow.
const HEADER_BITS: usize = 32;

/// A set of sites.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Short([u64; 3]),
    Long(Box<[u64]>),
}

impl Shape {
    fn words(&self) -> &[u64] {
        match self {
            Self::Short(words) => words,
            Self::Long(words) => words,
        }
    }

    /// Whether it has no sites.
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Short([0, 0, 0]))
    }

    /// The memory that it holds outside a table.
    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Short(_) => 0,
            Self::Long(words) => 16 + 8 * words.len(),
        }
    }
}

/// Where the values of one linear form over a set lie.
#[derive(Clone, Copy, Default)]
struct Spread {
    low: i32,
    span: i32,
    /// The sum of their distances from the lowest.
    moment: i64,
}

/// The header of an image and a mix of its moments, which rule out most images cheaply.
type Rank = (u64, i64);

/// A box of cells whose sides are powers of two.
#[derive(Clone)]
pub struct Board {
    /// The bit of a cell's number at which each coordinate starts, after the number of bits.
    shifts: [u32; 4],
    /// Where the near corner of a shape is put. It is even.
    origin: Offset,
    turns: Vec<Turn>,
    has_parity: bool,
    /// The distinct rows of the turns' matrices, each followed by its opposite.
    forms: Vec<Offset>,
    /// For each turn, the indices of its rows.
    form_indices: Vec<[usize; 3]>,
    spreads: Vec<Spread>,
    ranks: Vec<Rank>,
    words: [Vec<u64>; 2],
}

impl Board {
    /// Room for a set made by `steps` moves of this `extent`, and for `further` moves on each side.
    pub fn new(
        extent: [usize; 3],
        [steps, further]: [usize; 2],
        turns: Vec<Turn>,
        has_parity: bool,
    ) -> Option<Self> {
        let origin = extent.map(|extent| (further * (extent - 1)).next_multiple_of(2));
        let mut shifts = [0; 4];
        for axis in (0..3).rev() {
            let spare = usize::from(axis == 2);
            let side = steps * (extent[axis] - 1) + 2 * origin[axis] + 1 + spare;
            shifts[axis] = shifts[axis + 1] + side.next_power_of_two().ilog2();
        }
        let mut forms = Vec::new();
        let mut index_of = |row: Offset| {
            forms
                .iter()
                .position(|&form| form == row)
                .unwrap_or_else(|| {
                    forms.extend([row, minus([0; 3], row)]);
                    forms.len() - 2
                })
        };
        let form_indices = turns
            .iter()
            .map(|turn| turn.rows.map(&mut index_of))
            .collect();
        (shifts[0] <= LARGEST_BOARD_BITS).then(|| Self {
            shifts,
            origin: origin.map(|coordinate| coordinate as i32),
            turns,
            has_parity,
            spreads: vec![Spread::default(); forms.len()],
            forms,
            form_indices,
            ranks: Vec::new(),
            words: Default::default(),
        })
    }

    pub fn cells(&self) -> usize {
        1 << self.shifts[0]
    }

    pub fn turns(&self) -> usize {
        self.turns.len()
    }

    /// The number of a cell, or the difference that an offset makes to it.
    #[inline]
    pub fn cell(&self, site: Offset) -> i32 {
        (site[0] << self.shifts[1]) + (site[1] << self.shifts[2]) + site[2]
    }

    #[inline]
    pub fn site(&self, cell: i32) -> Offset {
        let [_, layer, row, _] = self.shifts;
        [
            cell >> layer,
            (cell & ((1 << layer) - 1)) >> row,
            cell & ((1 << row) - 1),
        ]
    }

    /// The cells of a shape, laid at the origin.
    pub fn lay(&self, shape: &Shape, cells: &mut Vec<i32>) {
        let words = shape.words();
        let header = words[0] as u32 as i32;
        let [_, rows, columns] = plus(self.site(header >> 1), [1; 3]);
        let origin = self.cell(self.origin) + (header & 1);
        cells.clear();
        for (index, &word) in words.iter().enumerate() {
            let mut word = word & (!0 << if index == 0 { HEADER_BITS } else { 0 });
            while word != 0 {
                let bit = (64 * index + word.trailing_zeros() as usize - HEADER_BITS) as i32;
                let site = [bit / columns / rows, bit / columns % rows, bit % columns];
                cells.push(origin + self.cell(site));
                word &= word - 1;
            }
        }
    }

    /// The form that these sites share with all their images.
    pub fn shape(&mut self, sites: &[Offset]) -> Shape {
        if sites.is_empty() {
            return Shape::Short([0; 3]);
        }
        for (forms, spreads) in self.forms.chunks(2).zip(self.spreads.chunks_mut(2)) {
            if forms[0] != [0; 3] {
                let (mut low, mut high, mut sum) = (i32::MAX, i32::MIN, 0);
                for value in sites.iter().map(|&site| dot(forms[0], site)) {
                    (low, high, sum) = (low.min(value), high.max(value), sum + i64::from(value));
                }
                let (span, count) = (high - low, sites.len() as i64);
                spreads[0] = Spread {
                    low,
                    span,
                    moment: sum - count * i64::from(low),
                };
                spreads[1] = Spread {
                    low: -high,
                    span,
                    moment: count * i64::from(high) - sum,
                };
            }
        }
        let (mut ranks, [mut best, mut words]) = (take(&mut self.ranks), take(&mut self.words));
        let spreads = |turn: usize| {
            let [a, b, c] = self.form_indices[turn];
            (self.spreads[a], self.spreads[b], self.spreads[c])
        };
        ranks.clear();
        for (index, turn) in self.turns.iter().enumerate() {
            let (a, b, c) = spreads(index);
            let is_odd =
                self.has_parity && (parity([a.low, b.low, c.low]) == 1) != turn.flips_parity;
            let header = (self.cell([a.span, b.span, c.span]) as u64) << 1 | u64::from(is_odd);
            ranks.push((header, (a.moment << 20) + (b.moment << 10) + c.moment));
        }
        let least = ranks.iter().copied().fold(ranks[0], Rank::min);
        best.clear();
        for index in (0..ranks.len()).filter(|&index| ranks[index] == least) {
            let (a, b, c) = spreads(index);
            let strides = [(b.span + 1) * (c.span + 1), c.span + 1, 1];
            let steps = self.turns[index].pulled_back(strides);
            let start = dot(strides, [a.low, b.low, c.low]);
            let bits = ((a.span + 1) * strides[0]) as usize + HEADER_BITS;
            words.clear();
            words.resize(bits.div_ceil(64).max(3), 0);
            words[0] = least.0;
            for &site in sites {
                let bit = (dot(steps, site) - start) as usize + HEADER_BITS;
                words[bit / 64] |= 1 << (bit % 64);
            }
            if best.is_empty() || words < best {
                std::mem::swap(&mut best, &mut words);
            }
        }
        let shape = match best[..] {
            [a, b, c] => Shape::Short([a, b, c]),
            _ => Shape::Long(best[..].into()),
        };
        (self.ranks, self.words) = (ranks, [best, words]);
        shape
    }
}
