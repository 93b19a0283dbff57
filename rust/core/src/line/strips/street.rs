//! Jams the stretch between two cuts.

use std::hint::select_unpredictable;

use super::attempts::{Lot, Status};
use crate::bits;
use crate::line::Line;
use crate::random::Generator;
use crate::rules::Room;

#[derive(Clone, Debug, Default)]
pub struct Street {
    /// From left to right.
    pub houses: Vec<Lot>,
    order: Vec<u64>,
    /// A bit for each lot that casts shade, after a spare word.
    built: Vec<u64>,
    rooms: Vec<Room>,
}

impl Street {
    /// Tries the early attempts in order of time, and goes on with new ones from the time `now`.
    pub fn jam(&mut self, line: &Line, lots: &mut [Lot], now: f64, generator: &mut Generator) {
        self.try_early(lots, 1.0 + line.clearance);

        // Gaps feel each other only across single houses, so short runs of them are independent.
        self.houses.clear();
        self.rooms.clear();
        for &house in lots.iter().filter(|lot| lot.status != Status::Unbuilt) {
            let room = self.houses.last().map(|last| room(line, last, &house));
            let live = room.filter(|room| room.total > 0.0);
            if live.is_none() {
                self.jam_last_gaps(line, now, generator);
            }
            self.rooms.extend(live);
            self.houses.push(house);
            if house.status == Status::Paired {
                self.jam_last_gaps(line, now, generator);
            }
        }
        self.jam_last_gaps(line, now, generator);
    }

    /// Builds each house that overlaps none, and makes no three in a row within `cell` of each other.
    fn try_early(&mut self, lots: &mut [Lot], cell: f64) {
        let mask = lots.len().next_power_of_two() as u64 - 1;
        self.order.clear();
        self.built.clear();
        self.built.resize(lots.len() / 64 + 3, 0);
        for (index, lot) in lots.iter().enumerate() {
            match lot.status {
                Status::Unbuilt => self.order.push(lot.time.to_bits() & !mask | index as u64),
                Status::OpenEnd => (),
                _ => bits::set(&mut self.built, 64 + index, true),
            }
        }
        // Single words sort fastest. The second sort nearly always finds nothing to do.
        self.order.sort_unstable();
        self.order
            .sort_by_key(|key| lots[(key & mask) as usize].time.to_bits());
        for key in &self.order {
            // No cell holds 64 attempts, so any house further off than that is far enough.
            let index = (key & mask) as usize;
            let (before, after) = (
                bits::word_at(&self.built, index),
                bits::word_at(&self.built, index + 65),
            );
            let left = index.saturating_sub(1 + before.leading_zeros() as usize);
            let right = (index + 1 + after.trailing_zeros() as usize).min(lots.len() - 1);
            let distance = |other: usize| (lots[other].position - lots[index].position).abs();
            let near_left = (before != 0) & (distance(left) <= cell);
            let near_right = (after != 0) & (distance(right) <= cell);
            let partner = select_unpredictable(
                near_left,
                left,
                select_unpredictable(near_right, right, index),
            );
            let is_free = (lots[partner].status == Status::Single) & (distance(partner) >= 1.0);
            let (pairs, is_alone) = (
                (near_left ^ near_right) & is_free,
                !(near_left | near_right),
            );
            lots[partner].status =
                select_unpredictable(pairs, Status::Paired, lots[partner].status);
            let unpaired = select_unpredictable(is_alone, Status::Single, Status::Unbuilt);
            lots[index].status = select_unpredictable(pairs, Status::Paired, unpaired);
            self.built[1 + index / 64] |= u64::from(pairs | is_alone) << (index % 64);
        }
    }

    /// Fills the gaps of `rooms`, which are the last ones between the houses.
    fn jam_last_gaps(&mut self, line: &Line, mut now: f64, generator: &mut Generator) {
        let Self { houses, rooms, .. } = self;
        if rooms.is_empty() {
            return;
        }
        let first = houses.len() - 1 - rooms.len();
        loop {
            let total: f64 = rooms.iter().map(|room| room.total.max(0.0)).sum();
            if total <= 0.0 {
                return rooms.clear();
            }
            now = line.next_attempt(now, total, generator);
            let (mut rest, mut chosen) = (generator.uniform() * total, 0);
            for (index, room) in rooms.iter().enumerate() {
                if (rest >= 0.0) & (room.total > 0.0) {
                    chosen = index;
                }
                rest -= room.total.max(0.0);
            }
            let (left, offset) = (first + chosen, rooms[chosen].offset(generator.uniform()));
            let mut house = Lot {
                position: houses[left].position + 1.0 + offset,
                time: now,
                status: Status::Single,
            };
            for neighbour in &mut houses[left..left + 2] {
                let is_near = (neighbour.position - house.position).abs() <= 1.0 + line.clearance;
                if is_near & (neighbour.status == Status::Single) {
                    (neighbour.status, house.status) = (Status::Paired, Status::Paired);
                }
            }
            houses.insert(left + 1, house);
            rooms.clear();
            let pairs = houses[first..].windows(2);
            rooms.extend(pairs.map(|pair| room(line, &pair[0], &pair[1])));
        }
    }
}

#[inline(always)]
fn room(line: &Line, left: &Lot, right: &Lot) -> Room {
    let slack = right.position - left.position - 2.0;
    if (left.status == Status::Single) & (right.status == Status::Single) {
        return Room::sunny(slack, line.clearance);
    }
    // Keeping a neighbour's clearance gives the new house its own sun too.
    let margin = |lot: &Lot| f64::from(lot.status == Status::Paired) * line.clearance;
    Room::between(margin(left), slack - margin(right))
}
