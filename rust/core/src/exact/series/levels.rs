//! The derivatives of the density, one order after another, as sums of products.

use std::hash::BuildHasher;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use dashu::base::{BitTest, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::expander::{Expander, Sink};
use super::operator::{Basis, Operator};
use super::shapes::{Board, Shape};
use super::symmetry::{Turn, symmetries};
use super::whole::Whole;
use crate::exact::cost::{Cost, MAX_BYTES};
use crate::exact::threads::on_threads;
use crate::rules::{Lattice, MoveRule};
use crate::{Control, Error, Result, require};

/// Each has its own lock, and is freed as soon as it has been read.
const SHARDS: usize = 256;
/// A table's entry, with its share of the free room.
const ENTRY_BYTES: usize = 90;
/// Fewer products than this are not worth a thread.
const PRODUCTS_PER_THREAD: usize = 50;

type Shard = Mutex<FxHashMap<Shape, IBig>>;

/// One rule in one basis.
pub struct Expansion {
    operator: Operator,
    turns: Vec<Turn>,
    extent: [usize; 3],
    highest: usize,
}

/// The derivatives from order 1 on, and what they took.
pub struct Outcome {
    pub derivatives: Vec<RBig>,
    /// On one thread.
    pub cost: Cost,
    /// The terms in the derivative of each of the last stored products.
    pub branching: f64,
}

/// How to run an expansion.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many of the last orders are counted, not stored.
    pub counted: usize,
    pub threads: usize,
    /// The work at which to give up.
    pub seconds: f64,
}

struct Run<'a> {
    operator: &'a Operator,
    board: Board,
    effort: Effort,
    control: &'a Control,
    nanoseconds: AtomicU64,
    bytes: AtomicUsize,
    terms: AtomicU64,
}

impl Expansion {
    pub fn new(rule: &MoveRule, lattice: Lattice, basis: Basis, order: usize) -> Option<Self> {
        let operator = Operator::new(rule, basis, order)?;
        Some(Self {
            turns: symmetries(&operator, lattice),
            operator,
            extent: rule.extent(),
            highest: order,
        })
    }

    /// Whether its last levels are its largest, so that counting more of them saves memory.
    pub fn only_grows(&self) -> bool {
        self.operator.basis == Basis::Empty
    }

    /// Whether it was prepared for this order, and has a board for it.
    pub fn reaches(&self, order: usize) -> bool {
        order <= self.highest && self.board(order, order.min(2)).is_some()
    }

    fn board(&self, order: usize, counted: usize) -> Option<Board> {
        let (steps, turns) = ([order - counted, counted + 1], self.turns.clone());
        Board::new(self.extent, steps, turns, self.operator.has_parity())
    }

    pub fn run(&self, order: usize, effort: Effort, control: &Control) -> Result<Outcome> {
        let (operator, stored) = (&self.operator, order.saturating_sub(effort.counted));
        let board = self.board(order, order - stored);
        let mut run = Run {
            operator,
            board: board.ok_or_else(|| Error::Invalid("the moves span too many sites".into()))?,
            effort,
            control,
            nanoseconds: AtomicU64::new(0),
            bytes: AtomicUsize::new(0),
            terms: AtomicU64::new(0),
        };
        // The density is the mean over an even and an odd site.
        let mut level = new_level();
        for site in [[0, 0, 0], [0, 0, 1]] {
            let shape = run.board.shape(&[site]);
            run.insert(&level, shape, IBig::ONE);
        }
        let (mut sums, mut most_bytes) = (Vec::new(), 0);
        for done in 0..stored {
            let next = new_level();
            run.differentiate(level, Some(&next), order - done)?;
            level = next;
            sums.push(value_at_start(&mut level, operator.basis));
            most_bytes = most_bytes.max(run.bytes.load(Relaxed));
        }
        let products = count(&mut level);
        run.terms.store(0, Relaxed);
        sums.extend(run.differentiate(level, None, order - stored)?);

        let mut factor = RBig::from(if operator.basis == Basis::Empty {
            -1
        } else {
            1
        }) / RBig::from(2u8);
        let unscaled = |sum: IBig| {
            factor /= &operator.scale;
            &factor * sum
        };
        Ok(Outcome {
            derivatives: sums.into_iter().map(unscaled).collect(),
            cost: Cost {
                seconds: 1e-9 * run.nanoseconds.into_inner() as f64,
                bytes: most_bytes as f64,
            },
            branching: run.terms.into_inner() as f64 / products.max(1) as f64,
        })
    }
}

fn new_level() -> Vec<Shard> {
    (0..SHARDS).map(|_| Shard::default()).collect()
}

fn tables(level: &mut [Shard]) -> impl Iterator<Item = &mut FxHashMap<Shape, IBig>> {
    level.iter_mut().flat_map(Mutex::get_mut)
}

fn count(level: &mut [Shard]) -> usize {
    tables(level).map(|table| table.len()).sum()
}

fn value_at_start(level: &mut [Shard], basis: Basis) -> IBig {
    let products = tables(level).flat_map(|table| table.iter());
    let ones = products.filter(|(shape, _)| basis == Basis::Empty || shape.is_empty());
    ones.map(|(_, coefficient)| coefficient).sum()
}

impl Run<'_> {
    fn insert(&self, level: &[Shard], shape: Shape, coefficient: IBig) {
        // The table itself uses the lowest and the highest bits.
        let shard = (FxBuildHasher.hash_one(&shape) >> 40) as usize % SHARDS;
        let bytes = ENTRY_BYTES + shape.heap_bytes();
        let mut table = level[shard].lock().unwrap_or_else(|held| held.into_inner());
        let sum = table.entry(shape).or_insert_with(|| {
            self.bytes.fetch_add(bytes, Relaxed);
            IBig::ZERO
        });
        *sum += coefficient;
    }

    /// Stores the derivative of `level` in `next`, or else counts all the `orders` that are left.
    fn differentiate(
        &self,
        mut level: Vec<Shard>,
        next: Option<&[Shard]>,
        orders: usize,
    ) -> Result<Vec<IBig>> {
        let products = count(&mut level);
        self.control.begin(products as u64);
        let shards = Mutex::new(level.into_iter());
        let is_short = self.counts_fit_words();
        let work = || match is_short {
            true => self.work::<i128>(&shards, next, orders),
            false => self.work::<IBig>(&shards, next, orders),
        };
        let results = on_threads(
            self.effort.threads.min(products / PRODUCTS_PER_THREAD),
            work,
        );
        let add = |sums: Vec<IBig>, more: Result<Vec<IBig>>| {
            Ok(sums.into_iter().zip(more?).map(|(a, b)| a + b).collect())
        };
        results.into_iter().try_fold(vec![IBig::ZERO; orders], add)
    }

    /// A derivative multiplies the sum of the coefficients' sizes by at most the sum of those of
    /// the terms, for each placement that can touch the board.
    fn counts_fit_words(&self) -> bool {
        let terms = self.operator.actions.iter().flat_map(|each| &each.terms);
        let sum: UBig = terms.map(|term| (&term.1).unsigned_abs()).sum();
        (sum * self.board.cells()).bit_len() * self.effort.counted < 127
    }

    fn work<T: Whole>(
        &self,
        shards: &Mutex<std::vec::IntoIter<Shard>>,
        next: Option<&[Shard]>,
        orders: usize,
    ) -> Result<Vec<IBig>> {
        let mut expander = Expander::<T>::new(self.operator, &self.board, self.control);
        let mut totals = vec![IBig::ZERO; orders];
        let take = || shards.lock().ok()?.next()?.into_inner().ok();
        for (shape, coefficient) in std::iter::from_fn(take).flatten() {
            (self.bytes).fetch_sub(ENTRY_BYTES + shape.heap_bytes(), Relaxed);
            self.control.advance(1)?;
            if coefficient.is_zero() {
                continue;
            }
            if let Some(next) = next {
                let mut itself = T::default();
                let mut store = |child, factor: &T| match child {
                    Some(child) => self.insert(next, child, &coefficient * factor.to_big()),
                    None => itself.add(factor),
                };
                expander.expand(&shape, orders, Sink::Store(&mut store))?;
                if self.operator.basis == Basis::Empty {
                    self.insert(next, shape, &coefficient * itself.to_big());
                }
            } else {
                let mut sums = vec![T::default(); orders];
                expander.expand(&shape, orders, Sink::Count(&mut sums))?;
                for (total, sum) in totals.iter_mut().zip(sums) {
                    *total += &coefficient * sum.to_big();
                }
            }
            let [terms, sites] = std::mem::take(&mut expander.work);
            let per_term = match next {
                Some(_) => 250 + coefficient.bit_len() as u64 / 16,
                None if size_of::<T>() == size_of::<i128>() => 15,
                None => 200,
            };
            self.terms.fetch_add(terms, Relaxed);
            self.charge(1000 + terms * per_term + 3 * sites)?;
        }
        Ok(totals)
    }

    fn charge(&self, nanoseconds: u64) -> Result<()> {
        let spent = 1e-9 * self.nanoseconds.fetch_add(nanoseconds, Relaxed) as f64;
        require!(
            spent <= self.effort.seconds && self.bytes.load(Relaxed) as f64 <= 1.5 * MAX_BYTES,
            "this series has outgrown its estimate, and the limit on time or memory; use a lower order"
        );
        Ok(())
    }
}
