//! Solves a strip event by event, knowing nothing of the sites outside it.
//!
//! Those are *unknown* from time 0. Once unknown sites leave the rate of a placement open, it is
//! *tainted*: its clock runs at the highest rate possible, and when that runs out its sites become
//! unknown, no later than they could have filled. Every other event is that of the whole sample.

use std::hint::black_box;
use std::ops::Range;
use std::sync::Arc;

use super::rates::{Cell, Link, Rates, TAINTED};
use super::rule::{AT_START, ClockRule, NEVER};
use super::schedule::Schedule;
use super::{Source, Strip};
use crate::rules::Boundary;
use crate::{Control, Result, memory};

/// What is left of a clock that ties with an event. It keeps a blocked move from happening.
const LEAST_LEFT: f64 = 1e-30;
/// Tainted clocks run fast by far more than rounding could slow them.
const HASTE: f64 = 1.0 - 1e-6;

#[derive(Clone, Debug)]
pub struct EventSolver {
    rule: Arc<ClockRule>,
    rates: Rates,
    board: ClockBoard,
    numbers: Vec<f64>,
    /// When each site fills. It is NaN if that is unknown.
    pub times: Vec<f64>,
    /// The move that fills it.
    pub kinds: Vec<u8>,
}

/// The placements of a strip, between margins of ones that are never due.
#[derive(Clone, Debug, Default)]
struct ClockBoard {
    cells: Vec<Cell>,
    schedule: Schedule,
    inside: Range<usize>,
}

impl EventSolver {
    pub fn new(rule: &Arc<ClockRule>) -> Self {
        let (board, numbers, times, kinds) = Default::default();
        Self {
            rule: rule.clone(),
            rates: Rates::new(rule),
            board,
            numbers,
            times,
            kinds,
        }
    }

    /// Finds the fill times of a strip. On a segment it must lie inside.
    pub fn solve(&mut self, source: &Source, strip: Strip, control: &Control) -> Result<()> {
        self.wind_clocks(source, strip, control)?;
        self.set_scene(source, strip, control)?;
        self.board.schedule.start(control)?;
        let (board, rates, bits) = (&mut self.board, &mut self.rates, self.rule.kind_bits());
        let links = rates.links.clone();
        loop {
            control.check()?;
            let (time, placement) = board.schedule.earliest();
            if time >= NEVER {
                return Ok(());
            }
            let (anchor, kind) = (placement >> bits << bits, placement & ((1 << bits) - 1));
            let is_known = board.cells[placement].doubts & TAINTED == 0;
            board.schedule.due[placement] = f64::INFINITY.to_bits();
            for &offset in &self.rule.placements.kinds[kind].fills {
                let mut site = ((anchor - board.inside.start) >> bits) + offset;
                if strip.is_whole_ring {
                    site %= strip.count;
                }
                self.times[site] = if is_known { time } else { f64::NAN };
                self.kinds[site] = kind as u8;
            }
            let links = &links[kind];
            board.update(rates, anchor, links, is_known, time, strip);
            let runs = if strip.is_whole_ring { links.len() } else { 1 };
            for link in &links[..runs] {
                board
                    .schedule
                    .replay(follow(anchor, link, &board.inside, strip));
            }
        }
    }

    /// Makes every placement due as it would be on an empty chain.
    fn wind_clocks(&mut self, source: &Source, strip: Strip, control: &Control) -> Result<()> {
        let (placements, bits) = (&self.rule.placements, self.rule.kind_bits());
        let board = &mut self.board;
        let margin = self.rule.span() << bits;
        board.inside = margin..margin + (strip.count << bits);
        let all = board.inside.end + margin;
        board.schedule.clear(all, self.rates.longest_run, control)?;
        memory::grow(&mut board.cells, all, control)?;
        memory::grow(&mut self.numbers, strip.count, control)?;
        let sites = strip.count + self.rule.span();
        memory::grow(&mut self.times, sites, control)?;
        memory::grow(&mut self.kinds, sites, control)?;
        self.times[..sites].fill(f64::INFINITY);
        for kind in 0..placements.kinds.len() {
            control.check()?;
            let fresh = self.rates.fresh_cell(kind);
            for cell in board.cells[kind..all].iter_mut().step_by(1 << bits) {
                *cell = fresh;
            }
            let count = source.draw_numbers(&self.rule, kind, strip, &mut self.numbers);
            let (due, wait) = (&mut board.schedule.due[margin + kind..], 1.0 / fresh.rate);
            for (index, number) in self.numbers[..count].iter().enumerate() {
                due[index << bits] = (number * wait).to_bits();
            }
        }
        Ok(())
    }

    /// Puts in the walls, the unknown outside and the starting houses.
    fn set_scene(&mut self, source: &Source, strip: Strip, control: &Control) -> Result<()> {
        let (system, count) = (&source.system, strip.count as isize);
        let (placements, links) = (&self.rule.placements, self.rates.links.clone());
        let mut mark = |site: isize, is_known: bool| {
            let start = self.board.inside.start;
            let anchor = start.wrapping_add_signed(site << self.rule.kind_bits());
            let links = &links[links.len() - 1];
            self.board
                .update(&mut self.rates, anchor, links, is_known, 0.0, strip);
            if (0..count).contains(&site) {
                self.times[site as usize] = if is_known { AT_START } else { f64::NAN };
                self.kinds[site as usize] = 0;
            }
        };
        let [back, ahead] = placements.reach.map(|reach| reach as isize);
        // Placements anchored to the left of the strip can fill its first sites.
        let overlap = placements.kinds.iter().map(|kind| kind.last()).max();
        let sides = [-back..overlap.unwrap_or(0) as isize, count..count + ahead];
        let at_end = [0, system.length as i64 - count as i64].map(|first| first == strip.first);
        let mut first_known = 0;
        for (side, unknown) in sides.into_iter().enumerate() {
            if system.boundary != Boundary::Ring && at_end[side] {
                if system.boundary == Boundary::Closed {
                    mark([-1, count][side], true);
                }
            } else if !strip.is_whole_ring {
                first_known = [unknown.end, first_known][side];
                unknown.for_each(|site| mark(site, false));
            }
        }
        if source.has_starting_houses() {
            for (index, site) in strip.sites(system.length).skip(first_known as usize) {
                control.check()?;
                if source.starting.has_house(strip.sample, site) {
                    mark(index as isize, true);
                }
            }
        }
        Ok(())
    }
}

/// The placement to which a link leads.
#[inline(always)]
fn follow(anchor: usize, link: &Link, inside: &Range<usize>, strip: Strip) -> usize {
    let (other, start) = (anchor as isize + link.offset, inside.start as isize);
    if strip.is_whole_ring {
        (start + (other - start).rem_euclid(inside.len() as isize)) as usize
    } else {
        other as usize
    }
}

impl ClockBoard {
    /// Tells placements of new houses, or of new unknown sites.
    #[inline(always)]
    fn update(
        &mut self,
        rates: &mut Rates,
        anchor: usize,
        links: &[Link],
        is_known: bool,
        time: f64,
        strip: Strip,
    ) {
        let (cells, inside) = (&mut self.cells[..], self.inside.clone());
        let dues = &mut self.schedule.due[..];
        for link in links {
            let index = follow(anchor, link, &inside, strip);
            let (cell, due) = (&mut cells[index], &mut dues[index]);
            let old_rate = cell.rate;
            let rate = if is_known && cell.doubts == 0 {
                cell.state |= link.bits;
                rates.plain(link, cell.state)
            } else {
                *[&mut cell.doubts, &mut cell.state][usize::from(is_known)] |= link.bits;
                let rate = rates.doubtful(link.kind, cell);
                if cell.doubts & TAINTED != 0 {
                    *due = (time + (f64::from_bits(*due) - time) * HASTE).to_bits();
                }
                rate
            };
            cell.rate = rate;
            let left = (f64::from_bits(*due) - time) * old_rate;
            let moved = time + if left > LEAST_LEFT { left } else { LEAST_LEFT } / rate;
            // A mask, since the compiler would branch round the division.
            let changed = black_box(u64::from(rate.to_bits() != old_rate.to_bits())).wrapping_neg();
            *due ^= (*due ^ moved.to_bits()) & changed;
        }
    }
}
