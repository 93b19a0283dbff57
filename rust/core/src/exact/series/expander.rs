//! Differentiates one product, once to store its terms or several times to count them.

use std::ops::Range;

use dashu::integer::IBig;
use rustc_hash::FxHashMap;

use super::operator::{Basis, Operator};
use super::shapes::{Board, Shape};
use super::symmetry::parity;
use super::whole::Whole;
use crate::rules::Offset;
use crate::{Control, Result};

/// An action's offsets as differences of cells.
struct Laid<T> {
    fills: Vec<i32>,
    variables: Vec<i32>,
    parity: Option<u8>,
    /// Minus the rate on the empty lattice.
    first_loss: T,
}

/// Where the terms of a derivative go.
pub enum Sink<'a, T> {
    /// Each with its coefficient; `None` is the product itself.
    Store(&'a mut dyn FnMut(Option<Shape>, &T)),
    /// The derivatives at time 0, from the first on, are added to these.
    Count(&'a mut [T]),
}

pub struct Expander<'a, T> {
    operator: &'a Operator,
    control: &'a Control,
    board: Board,
    actions: Vec<Laid<T>>,
    is_marked: Vec<bool>,
    /// The current product is a range of this, which holds those on the way to it.
    cells: Vec<i32>,
    /// That of the product being expanded.
    size: usize,
    sites: Vec<Offset>,
    /// By action and known variables, a range of `terms`.
    known: FxHashMap<(usize, u64), Range<usize>>,
    terms: Vec<(u64, T)>,
    /// The terms visited, and roughly how many times a site was handled.
    pub work: [u64; 2],
}

impl<'a, T: Whole> Expander<'a, T> {
    pub fn new(operator: &'a Operator, board: &Board, control: &'a Control) -> Self {
        let cells = |sites: &[Offset]| sites.iter().map(|&site| board.cell(site)).collect();
        let actions = operator.actions.iter().map(|action| Laid {
            fills: cells(&action.fills),
            variables: cells(&action.variables),
            parity: action.parity,
            first_loss: T::from_big(&-&action.first_rate),
        });
        Self {
            operator,
            control,
            actions: actions.collect(),
            is_marked: vec![false; board.cells()],
            board: board.clone(),
            cells: Vec::new(),
            size: 0,
            sites: Vec::new(),
            known: FxHashMap::default(),
            terms: Vec::new(),
            work: [0; 2],
        }
    }

    /// Differentiates a product, keeping what matters within `orders` derivatives of it.
    pub fn expand(&mut self, shape: &Shape, orders: usize, mut sink: Sink<T>) -> Result<()> {
        let mut cells = Vec::new();
        self.board.lay(shape, &mut cells);
        self.size = cells.len();
        let mut slope = T::default();
        cells.iter().for_each(|&cell| self.add(cell, &mut slope));
        self.descend(0, &T::from_big(&IBig::ONE), &slope, orders, &mut sink)?;
        self.truncate(0, 0);
        Ok(())
    }

    #[inline]
    fn has(&self, cell: i32) -> bool {
        self.is_marked[cell as usize]
    }

    #[inline]
    fn fits(&self, action: &Laid<T>, anchor: i32) -> bool {
        (action.parity).is_none_or(|wanted| wanted == parity(self.board.site(anchor)))
    }

    /// Adds a site. In the empty basis, `slope` is kept as the product's derivative at time 0.
    #[inline]
    fn add(&mut self, cell: i32, slope: &mut T) {
        if self.operator.basis == Basis::Empty {
            for action in &self.actions {
                for fill in &action.fills {
                    let anchor = cell - fill;
                    let is_new = !action.fills.iter().any(|other| self.has(anchor + other));
                    if is_new && self.fits(action, anchor) {
                        slope.add(&action.first_loss);
                    }
                }
            }
        }
        self.is_marked[cell as usize] = true;
        self.cells.push(cell);
    }

    /// Unmarks the cells from `unmarked` on, and forgets those from `length` on.
    #[inline]
    fn truncate(&mut self, unmarked: usize, length: usize) {
        for &cell in &self.cells[unmarked..] {
            self.is_marked[cell as usize] = false;
        }
        self.cells.truncate(length);
    }

    fn terms_given(&mut self, action: usize, known: u64) -> Range<usize> {
        let terms = self.known.entry((action, known)).or_insert_with(|| {
            let (start, action) = (self.terms.len(), &self.operator.actions[action]);
            self.work[1] += 10 * action.terms.len() as u64;
            let given = action.given(known);
            (self.terms).extend(given.iter().map(|term| (term.0, T::from_big(&term.1))));
            start..self.terms.len()
        });
        terms.clone()
    }

    /// Visits each placement of a move that fills a site of the product at `cells[start..]`.
    fn descend(
        &mut self,
        start: usize,
        weight: &T,
        slope: &T,
        orders: usize,
        sink: &mut Sink<T>,
    ) -> Result<()> {
        let end = self.cells.len();
        for index in start..end {
            self.control.check()?;
            for action in 0..self.actions.len() {
                for fill in 0..self.actions[action].fills.len() {
                    let laid = &self.actions[action];
                    let anchor = self.cells[index] - laid.fills[fill];
                    let mut earlier = laid.fills[..fill].iter().rev();
                    if earlier.any(|other| self.has(anchor + other)) || !self.fits(laid, anchor) {
                        continue;
                    }
                    let mut slope = slope.clone();
                    let kept = self.place(start, action, anchor, &mut slope);
                    self.visit_terms([kept, action], anchor, weight, &slope, orders, sink)?;
                    if self.operator.basis == Basis::Empty {
                        self.truncate(end, end);
                    } else {
                        self.cells.truncate(end);
                        for &cell in &self.cells[start..] {
                            self.is_marked[cell as usize] = true;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Makes the part that all terms of a placement share, and returns where it starts.
    #[inline]
    fn place(&mut self, start: usize, action: usize, anchor: i32, slope: &mut T) -> usize {
        let end = self.cells.len();
        for fill in 0..self.actions[action].fills.len() {
            let cell = anchor + self.actions[action].fills[fill];
            if self.operator.basis == Basis::Occupied {
                self.is_marked[cell as usize] = false;
            } else if !self.has(cell) {
                let footprint = self.operator.footprint;
                self.work[1] += (self.actions.len() * footprint * (2 + footprint / 16)) as u64;
                self.add(cell, slope);
            }
        }
        if self.operator.basis == Basis::Empty {
            return start;
        }
        for index in start..end {
            if self.has(self.cells[index]) {
                self.cells.push(self.cells[index]);
            }
        }
        end
    }

    #[inline]
    fn visit_terms(
        &mut self,
        [start, action]: [usize; 2],
        anchor: i32,
        weight: &T,
        slope: &T,
        orders: usize,
        sink: &mut Sink<T>,
    ) -> Result<()> {
        let (end, is_empty_basis) = (self.cells.len(), self.operator.basis == Basis::Empty);
        let variables = self.actions[action].variables.iter().rev();
        let copied = if is_empty_basis { 0 } else { 2 * (end - start) };
        self.work[1] += (4 + variables.len() + copied) as u64;
        let known = variables.fold(0, |mask, step| {
            2 * mask + u64::from(self.has(anchor + step))
        });
        for term in self.terms_given(action, known) {
            let (mut mask, weight) = (self.terms[term].0, weight.times(&self.terms[term].1));
            let size = end - start + mask.count_ones() as usize;
            if !is_empty_basis && size > (orders - 1) * self.operator.footprint {
                break;
            }
            let mut slope = slope.clone();
            while mask != 0 {
                let step = self.actions[action].variables[mask.trailing_zeros() as usize];
                self.add(anchor + step, &mut slope);
                mask &= mask - 1;
            }
            self.work[0] += 1;
            match sink {
                Sink::Store(store) => store(self.shape(start, size), &weight),
                Sink::Count(sums) => {
                    self.work[1] += 3 * (self.cells.len() - end) as u64;
                    let next = sums.len() - orders;
                    if is_empty_basis || size == 0 {
                        sums[next].add(&weight);
                    }
                    if is_empty_basis && orders == 2 {
                        sums[next + 1].add(&weight.times(&slope));
                    } else if orders > 1 {
                        self.descend(start, &weight, &slope, orders - 1, sink)?;
                    }
                }
            }
            self.truncate(end, end);
        }
        Ok(())
    }

    /// The product at `cells[start..]`, or `None` if it is the one being expanded.
    fn shape(&mut self, start: usize, size: usize) -> Option<Shape> {
        if start == 0 && size == self.size {
            return None;
        }
        self.work[1] += 3 * (size + self.board.turns()) as u64;
        self.sites.clear();
        let sites = self.cells[start..].iter();
        self.sites.extend(sites.map(|&cell| self.board.site(cell)));
        Some(self.board.shape(&self.sites))
    }
}
