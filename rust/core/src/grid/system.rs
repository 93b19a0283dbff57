//! A rule on a grid, as a [`Geometry`], and the choice of its sampler.

use super::Grid;
use super::board::BoardSampler;
use super::order::{Conflicts, OrderSampler};
use super::sampler::Sampler;
use super::worker::GridWorker;
use crate::random::Key;
use crate::rules::{LatticeModel, MoveRule, check_simulated_rates, rate_range};
use crate::run::{Configuration, Geometry, History, Initial, Request, Simulation, Times};
use crate::{Control, Result, bits, memory};

/// The order sampler's cost grows with the attempts that one can meet. Past these numbers a board
/// is faster, for rules with one rate and with several. Up to the last it is still the way to sample
/// a grid too large for a board.
const MOST_PRECEDENCES: [usize; 3] = [48, 160, 320];

/// What is sampled.
#[derive(Clone, Debug)]
pub struct GridSystem {
    pub(super) grid: Grid,
    pub(super) rule: MoveRule,
    pub(super) initial: Initial,
    is_stated_by_neighbours: bool,
}

/// Evaluates an expression with the system's sampler, whose choice is part of the stream.
macro_rules! with_sampler {
    ($system:expr, $request:expr, |$sampler:ident| $use:expr) => {
        match $system.conflicts() {
            Some(conflicts) => {
                let $sampler = OrderSampler::new($system, conflicts, $request);
                $use
            }
            None => {
                let $sampler = BoardSampler::new($system, $request)?;
                $use
            }
        }
    };
}

impl GridSystem {
    /// Checks that the parts fit together and that floats can hold the rates.
    pub fn new(model: &LatticeModel, grid: Grid, initial: Initial) -> Result<Self> {
        let rule = model.moves(grid.lattice())?;
        grid.check(&rule)?;
        check_simulated_rates(&rule.rates())?;
        Ok(Self {
            grid,
            rule,
            initial: initial.checked(grid.sites())?,
            is_stated_by_neighbours: model.neighbour_rule().is_ok(),
        })
    }

    /// Those of its rule, if the order sampler is the one to take it.
    fn conflicts(&self) -> Option<Conflicts> {
        let case = if BoardSampler::can_hold(self) {
            usize::from(self.rule.rates().len() > 2)
        } else {
            2
        };
        Conflicts::of(&self.rule, MOST_PRECEDENCES[case])
    }

    /// The correlation length, or infinity if blocks would not be alike.
    pub(super) fn block_correlation_length(&self) -> f64 {
        match self.initial {
            Initial::Word(_) => f64::INFINITY,
            Initial::Random(_) => self.correlation_length(),
        }
    }

    /// One sample at the sampler's one time, as a byte for each site.
    pub(super) fn unpack(
        &self,
        mut sampler: impl Sampler,
        index: u64,
        control: &Control,
    ) -> Result<Vec<u8>> {
        let (mut sites, mut scratch) = (Vec::new(), Vec::new());
        memory::grow(&mut sites, self.grid.sites() as usize, control)?;
        let regions = Vec::from_iter(
            self.grid
                .region()
                .parts(sampler.largest_region().unwrap_or(self.grid.shape())),
        );
        control.begin(self.grid.sites());
        sampler.paint(index..index + 1, &regions, control, &mut |snapshot| {
            let region = &regions[snapshot.region];
            let columns = region.extent()[2] as usize;
            scratch.resize(bits::words_for(columns) + 1, 0);
            for (position, row) in (0..).step_by(columns).zip(region.rows()) {
                bits::copy(
                    &snapshot.rows[snapshot.first_row],
                    position,
                    &mut scratch,
                    0,
                    columns,
                );
                bits::unpack(
                    &scratch,
                    &mut sites[self.grid.index(row) as usize..][..columns],
                );
                control.advance(columns as u64)?;
            }
            Ok(())
        })?;
        Ok(sites)
    }
}

impl Geometry for GridSystem {
    fn sites(&self) -> u64 {
        self.grid.sites()
    }

    /// Where houses speed others up, islands grow until they meet. Nothing bounds the distance
    /// between their seeds if houses can unblock sites; otherwise it is at most the ratio of the
    /// rates, and its square root if any one house is a seed.
    fn correlation_length(&self) -> f64 {
        let (slowest, fastest) = rate_range(&self.rule.rates());
        let steps = match () {
            () if self.rule.houses_only_hinder() => 1.0,
            () if !self.rule.houses_never_unblock() => f64::INFINITY,
            () if self.is_stated_by_neighbours => (fastest / slowest).sqrt(),
            () => fastest / slowest,
        };
        steps * self.rule.extent().into_iter().fold(1, usize::max) as f64
    }

    fn species(&self) -> Vec<String> {
        self.rule.species()
    }

    fn simulation(&self, request: Request) -> Result<Simulation> {
        with_sampler!(self, &request, |sampler| GridWorker::simulation(
            self, sampler, &request
        ))
    }

    fn working_bytes(&self) -> Result<f64> {
        Ok(self
            .simulation(Request::jammed(1, Key([0; 2])))?
            .bytes_per_thread())
    }

    fn sample(&self, time: f64, key: Key, index: u64, control: &Control) -> Result<Configuration> {
        let request = Request {
            times: Times::new(vec![time])?,
            ..Request::jammed(1, key)
        };
        with_sampler!(self, &request, |sampler| self
            .unpack(sampler, index, control))
        .map(Configuration::Sites)
    }

    fn history(&self, key: Key, index: u64, control: &Control) -> Result<History> {
        let request = Request {
            times: Times::whole_trajectory(),
            ..Request::jammed(1, key)
        };
        with_sampler!(self, &request, |sampler| { sampler }
            .history(index, control))
        .map(History::Sites)
    }
}
