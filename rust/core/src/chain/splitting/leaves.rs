//! The inner loops: short voids between two houses, run to the end from one generator.
//!
//! Voids wait in a queue, not a stack, so consecutive steps do not depend on each other. A child
//! is always written and then kept or not by arithmetic, so no branch depends on chance.

use std::sync::Arc;

use super::moves::{Dice, VoidWeights};
use super::outcomes::Outcomes;
use crate::bits;
use crate::chain::events::{Canvas, EventSink};
use crate::random::Generator;

/// Voids up to this length share a generator with all their descendants.
pub const LEAF_SITES: u64 = 4096;

/// The dice of every closed void up to the length of a leaf.
#[derive(Clone, Debug)]
pub struct ShortVoids {
    dice: Arc<[Dice]>,
    alive: Arc<[bool]>,
    footprint: usize,
}

impl ShortVoids {
    /// For a lattice of `length` sites.
    pub fn new(rule: &VoidWeights, length: u64) -> Self {
        let moves = || (0..=length.min(LEAF_SITES)).map(|sites| rule.moves(sites, [true; 2]));
        Self {
            dice: moves()
                .map(|moves| moves.map(|moves| moves.dice()).unwrap_or_default())
                .collect(),
            alive: moves().map(|moves| moves.is_some()).collect(),
            footprint: rule.footprint() as usize,
        }
    }

    /// A leaf holds at most one live void per site, and a write may go one past the last.
    fn queue<T: Clone + Default>(&self) -> Vec<T> {
        vec![T::default(); self.dice.len() + 2]
    }
}

/// Finishes short voids, and takes the events of long ones.
pub trait Leaves {
    /// Where events go.
    type Sink: EventSink;
    /// Whether events need their times.
    const TIMED: bool;

    /// The sink.
    fn sink(&mut self) -> &mut Self::Sink;
    /// The tables.
    fn short_voids(&self) -> &ShortVoids;
    /// Runs the closed void of `length` sites from `start` on, which formed at time `born`.
    fn finish(&mut self, start: u64, length: usize, born: f64, generator: &mut Generator);
}

/// A stretch of sites within a leaf.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    length: u32,
}

impl Span {
    #[inline(always)]
    fn split(self, position: u32, footprint: u32) -> [Self; 2] {
        let after = position + footprint;
        [
            Self {
                start: self.start,
                length: position,
            },
            Self {
                start: self.start + after,
                length: self.length - after,
            },
        ]
    }
}

/// Draws every event with its time.
#[derive(Clone, Debug)]
pub struct TimedLeaves<S> {
    short: ShortVoids,
    queue: Vec<(Span, f64)>,
    sink: S,
}

impl<S> TimedLeaves<S> {
    /// Sends events to `sink`.
    pub fn new(short: ShortVoids, sink: S) -> Self {
        Self {
            queue: short.queue(),
            short,
            sink,
        }
    }
}

impl<S: EventSink> Leaves for TimedLeaves<S> {
    type Sink = S;
    const TIMED: bool = true;

    fn sink(&mut self) -> &mut S {
        &mut self.sink
    }

    fn short_voids(&self) -> &ShortVoids {
        &self.short
    }

    fn finish(&mut self, start: u64, length: usize, born: f64, shared: &mut Generator) {
        let (dice, alive, footprint) =
            (&*self.short.dice, &*self.short.alive, self.short.footprint);
        let (queue, mut generator) = (&mut self.queue[..], shared.clone());
        queue[0] = (
            Span {
                start: 0,
                length: length as u32,
            },
            born,
        );
        let (mut head, mut tail) = (0, usize::from(alive[length]));
        while head < tail {
            let (void, born) = queue[head];
            let dice = &dice[void.length as usize];
            let position = dice.roll(&mut generator) as u32;
            let time = born + dice.mean_wait * generator.exponential();
            // The finished entry becomes the event.
            queue[head] = (
                Span {
                    start: void.start + position,
                    ..void
                },
                time,
            );
            head += 1;
            for child in void.split(position, footprint as u32) {
                queue[tail] = (child, time);
                tail += usize::from(alive[child.length as usize]);
            }
        }
        for &(event, time) in &queue[..tail] {
            self.sink
                .place(start + u64::from(event.start), footprint, time);
        }
        *shared = generator;
    }
}

/// Draws no times, and finishes the shortest voids from a table.
#[derive(Clone, Debug)]
pub struct JammedLeaves {
    short: ShortVoids,
    outcomes: Arc<Outcomes>,
    /// For each length: whether to split such a void, and whether to look it up.
    routes: Arc<[[u8; 2]]>,
    to_split: Vec<Span>,
    to_look_up: Vec<Span>,
    canvas: Canvas,
}

impl JammedLeaves {
    /// Paints on the first snapshot of `canvas`.
    pub fn new(rule: &VoidWeights, short: ShortVoids, canvas: Canvas) -> Self {
        let outcomes = Arc::new(Outcomes::new(rule, short.dice.len() as u64 - 1));
        let routes = short.alive.iter().enumerate().map(|(length, &alive)| {
            let tabulated = length <= outcomes.longest();
            [alive && !tabulated, alive && tabulated].map(u8::from)
        });
        Self {
            routes: routes.collect(),
            to_split: short.queue(),
            to_look_up: short.queue(),
            outcomes,
            short,
            canvas,
        }
    }
}

impl Leaves for JammedLeaves {
    type Sink = Canvas;
    const TIMED: bool = false;

    fn sink(&mut self) -> &mut Canvas {
        &mut self.canvas
    }

    fn short_voids(&self) -> &ShortVoids {
        &self.short
    }

    fn finish(&mut self, start: u64, length: usize, _: f64, shared: &mut Generator) {
        let (dice, routes, footprint) = (&*self.short.dice, &*self.routes, self.short.footprint);
        let (to_split, to_look_up) = (&mut self.to_split[..], &mut self.to_look_up[..]);
        let (snapshot, origin) = self.canvas.first_snapshot(start);
        let mut generator = shared.clone();

        let whole = Span {
            start: 0,
            length: length as u32,
        };
        (to_split[0], to_look_up[0]) = (whole, whole);
        let [mut tail, mut lookups] = routes[length].map(usize::from);
        let mut head = 0;
        while head < tail {
            let void = to_split[head];
            let position = dice[void.length as usize].roll(&mut generator) as u32;
            to_split[head].start += position;
            head += 1;
            for child in void.split(position, footprint as u32) {
                let [split, look_up] = routes[child.length as usize];
                (to_split[tail], to_look_up[lookups]) = (child, child);
                tail += usize::from(split);
                lookups += usize::from(look_up);
            }
        }
        for event in &to_split[..tail] {
            let site = origin + event.start as usize;
            bits::fill(snapshot, site, footprint);
        }
        for void in &to_look_up[..lookups] {
            let houses = self.outcomes.draw(void.length as usize, generator.word());
            bits::or_word(snapshot, origin + void.start as usize, houses);
        }
        *shared = generator;
    }
}
