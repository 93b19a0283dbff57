//! The early attempts on a line, block by block, and the places where they cut it.

use crate::line::Line;
use crate::random::{Key, Purpose};
use crate::rules::Boundary;

/// The early attempts in a *cell*, which is a width and a clearance long.
const ATTEMPTS_PER_CELL: f64 = 1.0;
/// Nearly every block of so many cells has a cut.
const CELLS_PER_BLOCK: f64 = 128.0;

/// An attempt, a house, or an end of the line.
#[derive(Clone, Copy, Debug)]
pub struct Lot {
    /// Its left edge.
    pub position: f64,
    pub time: f64,
    pub status: Status,
}

/// A house may have one neighbour within the clearance, but not two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Unbuilt,
    Single,
    Paired,
    /// It stops houses, but casts no shade.
    OpenEnd,
}

/// The blocks of one sample. On a ring their numbers go on for ever both ways.
#[derive(Clone, Copy, Debug)]
pub struct Blocks {
    pub key: Key,
    pub sample: u64,
    pub count: i64,
    /// A whole number. The last block takes the remainder too.
    pub size: f64,
    /// When attempts begin. A ring has its first house at 0 then.
    pub start: f64,
    /// When the early ones end.
    pub end: f64,
    length: f64,
    cell: f64,
    boundary: Boundary,
}

impl Blocks {
    pub fn new(line: &Line, key: Key, sample: u64, start: f64) -> Self {
        let cell = 1.0 + line.clearance;
        let size = (CELLS_PER_BLOCK * cell).ceil();
        Self {
            key,
            sample,
            count: (line.length as u64 / size as u64) as i64,
            size,
            start,
            end: start + ATTEMPTS_PER_CELL / (cell * line.width),
            length: line.length,
            cell,
            boundary: line.boundary,
        }
    }

    /// Appends the attempts of a block from left to right, with any end of the line. Returns its
    /// length, and the index of its first cut.
    pub fn draw(&self, block: i64, lots: &mut Vec<Lot>) -> (f64, Option<usize>) {
        let (block, first) = (block.rem_euclid(self.count), lots.len());
        let is_last = block + 1 == self.count;
        let length = if is_last {
            self.length - block as f64 * self.size
        } else {
            self.size
        };
        let lot = |position, time, status| Lot {
            position,
            time,
            status,
        };
        let end = |position| match self.boundary {
            Boundary::Ring => None,
            Boundary::Closed => Some(lot(position, f64::NEG_INFINITY, Status::Single)),
            Boundary::Open => Some(lot(position, f64::NEG_INFINITY, Status::OpenEnd)),
        };
        if block == 0 {
            lots.push(end(-1.0).unwrap_or(lot(0.0, self.start, Status::Single)));
        }
        let far_end = end(length).filter(|_| is_last);
        let room = length - f64::from(far_end.is_some());
        let name = [self.sample, block as u64, 0];
        let mut generator = self.key.generator(Purpose::Seeding, name);
        let (spacing, mut position) = (self.cell / ATTEMPTS_PER_CELL, 0.0);
        loop {
            position += spacing * generator.exponential();
            if position >= room {
                break;
            }
            let time = self.start + generator.uniform() * (self.end - self.start);
            lots.push(lot(position, time, Status::Unbuilt));
        }
        lots.extend(far_end);
        let lots = &lots[first..];
        let cut = (1..lots.len()).position(|next| self.is_cut(lots, next - 1, room));
        (length, cut.map(|cut| first + cut))
    }

    /// Whether this attempt and the next come before all others within a cell of them, and leave a
    /// gap in which no house has sun. Both are then built, and nothing is ever felt across the gap.
    fn is_cut(&self, lots: &[Lot], index: usize, room: f64) -> bool {
        let (left, right) = (lots[index], lots[index + 1]);
        let (from, to) = (left.position - self.cell, right.position + self.cell);
        let before = lots[..index]
            .iter()
            .rev()
            .take_while(|lot| lot.position >= from);
        let after = lots[index + 2..]
            .iter()
            .take_while(|lot| lot.position <= to);
        (1.0..=1.0 + self.cell).contains(&(right.position - left.position))
            && from > 0.0
            && to < room
            && before
                .chain(after)
                .all(|lot| lot.time > left.time.max(right.time))
    }
}
