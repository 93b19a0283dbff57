//! A finite line, and how a sample of it starts.

use super::Gap;
use crate::random::{Generator, Key, Purpose};
use crate::rules::{Boundary, Mixture};
use crate::run::{LATEST_STREAM, STREAM_VERSION};
use crate::{Result, require};

/// The longest line, in house widths.
pub const MAX_WIDTHS: f64 = 1e15;
/// The longest line for `egoistic = false` in stream 1, whose gaps are numbered in 32 bits.
const MAX_WIDTHS_IN_MEMORY: f64 = 4e9;

/// What arrives.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::large_enum_variant, reason = "a `Line` is `Copy`")]
pub(super) enum Cars {
    /// Houses of one width, which stay where they are tried.
    Alike,
    /// Ballistic discs.
    Rolling,
    /// Several widths, of which the narrowest is the unit.
    Mixed(Mixture),
}

/// A model on a finite line.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub(super) length: f64,
    pub(super) clearance: f64,
    pub(super) width: f64,
    pub(super) egoistic: bool,
    pub(super) boundary: Boundary,
    pub(super) cars: Cars,
    /// Attempts per house width and unit time.
    attempts: f64,
    pub(super) stream: u32,
}

/// How a sample starts: a segment as one gap, and a ring as one house and one gap.
pub(super) struct Opening {
    /// Where on a ring the first house stands.
    pub turn: f64,
    /// When it was built.
    pub first_house: Option<f64>,
    pub first_species: u8,
    pub gap: Gap,
}

impl Gap {
    /// The two gaps left by a house built `offset` into this one.
    #[inline(always)]
    pub(super) fn split(&self, offset: f64, time: f64) -> [Self; 2] {
        self.split_by(offset, 1.0, time)
    }

    /// The same for a car of any width.
    #[inline(always)]
    pub(super) fn split_by(&self, offset: f64, width: f64, time: f64) -> [Self; 2] {
        let (born, died) = (time, f64::INFINITY);
        let rest = self.size - width - offset;
        [
            Self {
                start: self.start,
                size: offset,
                born,
                died,
            },
            Self {
                start: self.start + offset + width,
                size: if rest > 0.0 { rest } else { 0.0 },
                born,
                died,
            },
        ]
    }
}

/// `size`, or the whole number from which only the rounding of `length` parts it. Jamming fills any
/// room at all, so rounding must not decide whether a car fits.
fn snapped(size: f64, length: f64) -> f64 {
    let whole = size.round();
    if (size - whole).abs() <= 4.0 * f64::EPSILON * length {
        whole
    } else {
        size
    }
}

impl Line {
    /// `length` and `clearance` are in house widths. `width` is one of those in the caller's unit,
    /// in which attempts come at rate 1 per unit length and positions are reported.
    pub fn new(
        length: f64,
        clearance: f64,
        width: f64,
        egoistic: bool,
        boundary: Boundary,
    ) -> Result<Self> {
        let mut line = Self {
            length,
            clearance,
            width,
            egoistic,
            boundary,
            cars: Cars::Alike,
            attempts: width,
            stream: STREAM_VERSION,
        };
        require!(
            width > 0.0 && width.is_finite() && clearance >= 0.0 && clearance.is_finite(),
            "width must be above 0 and clearance at least 0, and both finite"
        );
        line.stream = line.oldest_stream();
        require!(
            length > 0.0 && length <= MAX_WIDTHS,
            "length must be above 0 and at most {MAX_WIDTHS:e} house widths, got {length:e} widths"
        );
        require!(
            boundary != Boundary::Ring || length - 1.0 > clearance,
            "length must be above width + clearance on a ring, or a house would shade itself; got \
             {}. boundary 'closed' or 'open' takes shorter lines",
            length * width
        );
        Ok(line)
    }

    /// Cars as pairs of a width and a rate per unit length, by increasing width. All lengths are in
    /// the caller's unit. A car is never tried in a gap of just its width.
    pub fn parking(length: f64, cars: &[(f64, f64)], boundary: Boundary) -> Result<Self> {
        let mixture = Mixture::new(cars)?;
        let (narrowest, widest) = (cars[0].0, cars[cars.len() - 1].0);
        let scaled = snapped(length / narrowest, length / narrowest);
        require!(
            boundary != Boundary::Ring || (length > widest && scaled > 1.0),
            "length must be above the greatest width ({widest}) on a ring; got {length}. boundary 'closed' or 'open' takes shorter lines"
        );
        let mut line = Self {
            cars: if cars.len() > 1 {
                Cars::Mixed(mixture)
            } else {
                Cars::Alike
            },
            attempts: narrowest * cars.iter().map(|car| car.1).sum::<f64>(),
            ..Self::new(scaled, 0.0, narrowest, true, boundary)?
        };
        line.stream = line.oldest_stream();
        Ok(line)
    }

    /// Ballistic deposition, with `length` and `width` in the caller's unit.
    pub fn ballistic(length: f64, width: f64, boundary: Boundary) -> Result<Self> {
        Ok(Self {
            cars: Cars::Rolling,
            stream: LATEST_STREAM,
            ..Self::parking(length, &[(width, 1.0)], boundary)?
        })
    }

    /// The width of each species, in the caller's unit.
    pub fn widths(&self) -> &[f64] {
        match &self.cars {
            Cars::Mixed(mixture) => mixture.given_widths(),
            Cars::Alike | Cars::Rolling => std::slice::from_ref(&self.width),
        }
    }

    /// Whether gaps evolve independently, so that any stretch can be sampled alone.
    pub fn shields(&self) -> bool {
        self.egoistic || self.clearance == 0.0
    }

    /// Whether its stream can sample any stretch alone.
    pub(super) fn is_local(&self) -> bool {
        self.shields() || (self.stream != STREAM_VERSION && self.has_strips())
    }

    pub(super) fn has_strips(&self) -> bool {
        !self.shields() && self.length >= super::strips::SHORTEST * (1.0 + self.clearance)
    }

    pub(super) fn oldest_stream(&self) -> u32 {
        match self.cars {
            Cars::Alike if self.shields() || self.length <= MAX_WIDTHS_IN_MEMORY => STREAM_VERSION,
            _ => LATEST_STREAM,
        }
    }

    /// The house widths that cover the line. They play the part of sites in dividing up work.
    pub fn cells(&self) -> u64 {
        self.length.ceil() as u64
    }

    /// The width of a house in the caller's unit.
    pub fn width(&self) -> f64 {
        self.width
    }

    /// A generous estimate of the distance over which houses are correlated.
    pub fn correlation_length(&self) -> f64 {
        match &self.cars {
            Cars::Mixed(mixture) => 2.0 * mixture.widest(),
            Cars::Alike | Cars::Rolling => 2.0 + 2.0 * self.clearance,
        }
    }

    /// Draws the time of the first attempt within `room` widths after `now`. The gap that a line
    /// starts with was born at minus infinity, but attempts begin at 0.
    #[inline(always)]
    pub(super) fn next_attempt(&self, now: f64, room: f64, generator: &mut Generator) -> f64 {
        (if now > 0.0 { now } else { 0.0 }) + generator.exponential() / (room * self.attempts)
    }

    pub(super) fn opening(&self, key: Key, sample: u64) -> Opening {
        let whole = Gap {
            start: 0.0,
            size: self.length,
            born: f64::NEG_INFINITY,
            died: f64::INFINITY,
        };
        if self.boundary != Boundary::Ring {
            return Opening {
                turn: 0.0,
                first_house: None,
                first_species: 0,
                gap: whole,
            };
        }
        let mut generator = key.generator(Purpose::Ring, [sample, 0, 0]);
        let time = self.next_attempt(0.0, self.length, &mut generator);
        let turn = generator.uniform() * self.length;
        let (mut first_species, mut gap) = (0, whole.split(0.0, time)[1]);
        if let Cars::Mixed(mixture) = &self.cars {
            let (species, width) = mixture.first_on_ring(generator.uniform());
            (first_species, gap) = (species, whole.split_by(0.0, width, time)[1]);
            gap.size = snapped(gap.size, self.length);
        }
        Opening {
            turn,
            first_house: Some(time),
            first_species,
            gap,
        }
    }
}
