//! Radau collocation on a step of length 1. Its eight stages are the lanes of one vector.

use std::array::from_fn;
use std::sync::LazyLock;

pub const STAGES: usize = 8;

/// A function of time at the stages of a step. The last is at its end.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Stages(pub [f64; STAGES]);

impl Stages {
    #[inline(always)]
    pub fn constant(value: f64) -> Self {
        Self([value; STAGES])
    }

    #[inline(always)]
    pub fn last(&self) -> f64 {
        self.0[STAGES - 1]
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for stage in 0..STAGES {
            self.0[stage] = combine(self.0[stage], other.0[stage]);
        }
        self
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.zip(self, |value, _| value.abs())
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

macro_rules! by_stage {
    ($($name:ident $method:ident $operator:tt),*) => {$(
        impl std::ops::$name for Stages {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, |a, b| a $operator b)
            }
        }
    )*};
}
by_stage!(Add add +, Sub sub -, Mul mul *, Div div /);

/// The Legendre polynomial of this degree, moved to the interval from 0 to 1.
fn legendre(degree: usize, time: f64) -> f64 {
    let next = |(before, now): (f64, f64), n: usize| {
        let n = n as f64;
        (
            now,
            ((2.0 * n + 1.0) * (2.0 * time - 1.0) * now - n * before) / (n + 1.0),
        )
    };
    (0..degree).fold((0.0, 1.0), next).1
}

/// The constants of the method.
pub struct Radau {
    /// Time 0, then the stages.
    nodes: [f64; STAGES + 1],
    /// The barycentric weights of the nodes.
    barycentric: [f64; STAGES + 1],
    /// The quadrature weights.
    pub weights: Stages,
    /// `[i][j]`: the share of stage `j` in the integral up to stage `i`.
    integral: [[f64; STAGES]; STAGES],
    middle_term: Stages,
}

pub static RADAU: LazyLock<Radau> = LazyLock::new(Radau::new);

impl Radau {
    fn new() -> Self {
        let is_positive = |time| legendre(STAGES, time) > legendre(STAGES - 1, time);
        let cells = (0..99).map(|cell| [cell, cell + 1].map(|end| f64::from(end) / 100.0));
        let bisect = |[mut low, mut high]: [f64; 2]| {
            for _ in 0..60 {
                let middle = low.midpoint(high);
                *(if is_positive(middle) == is_positive(low) {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            low
        };
        let mut roots = cells
            .filter(|cell| is_positive(cell[0]) != is_positive(cell[1]))
            .map(bisect);
        let times: [f64; STAGES] = from_fn(|_| roots.next().unwrap_or(1.0));
        let weights = times.map(|time| time / (STAGES as f64 * legendre(STAGES - 1, time)).powi(2));
        let integral = times.map(|end| {
            from_fn(|j| {
                let term =
                    |k| legendre(k, times[j]) * (legendre(k + 1, end) - legendre(k - 1, end));
                weights[j] * (end + (1..STAGES).map(term).sum::<f64>() / 2.0)
            })
        });
        let nodes: [f64; STAGES + 1] = from_fn(|i| if i == 0 { 0.0 } else { times[i - 1] });
        let others = |node: f64| nodes.iter().filter(move |&&other| other != node);
        Self {
            nodes,
            barycentric: nodes.map(|node| others(node).map(|other| 1.0 / (node - other)).product()),
            weights: Stages(weights),
            integral,
            middle_term: Stages(from_fn(|j| 9.0 * weights[j] * legendre(4, times[j]))),
        }
    }

    /// The polynomial through the start and the stages, at a time from 0 to 1.
    pub fn interpolate(&self, start: f64, stages: &Stages, time: f64) -> f64 {
        let (mut sum, mut total) = (0.0, 0.0);
        for (i, &value) in [start].iter().chain(&stages.0).enumerate() {
            let share = self.barycentric[i] / (time - self.nodes[i]);
            if share.abs() > 1e100 {
                return value;
            }
            sum += share * value;
            total += share;
        }
        sum / total
    }

    /// The size of that polynomial's last Legendre term, which bounds its error between the nodes.
    #[inline(always)]
    pub fn last_term(&self, start: f64, stages: Stages) -> f64 {
        const LEADING_COEFFICIENT: f64 = 12_870.0;
        let weights = Stages(from_fn(|stage| self.barycentric[stage + 1]));
        (weights * (stages - Stages::constant(start))).sum().abs() / LEADING_COEFFICIENT
    }

    /// The error at the end of the step, which is of order 16 where the last term is of order 8.
    /// For an exponential, it is the last term times (20 last / fourth)^2.
    #[inline(always)]
    pub fn end_error(&self, start: f64, stages: Stages) -> f64 {
        let last = self.last_term(start, stages);
        let fourth = (self.middle_term * stages).sum().abs();
        last * (20.0 * last / (fourth + 20.0 * last + 1e-100)).powi(2)
    }

    fn decay(&self, rate: f64) -> Decay {
        // Gauss-Jordan elimination on (1 + rate * integral | integral | 1).
        let mut rows: [[f64; 2 * STAGES + 1]; STAGES] = from_fn(|i| {
            from_fn(|j| match j / STAGES {
                0 => f64::from(u8::from(i == j)) + rate * self.integral[i][j],
                1 => self.integral[i][j - STAGES],
                _ => 1.0,
            })
        });
        for i in 0..STAGES {
            rows[i..].sort_by(|a, b| b[i].abs().total_cmp(&a[i].abs()));
            let pivot = rows[i].map(|entry| entry / rows[i][i]);
            rows = rows.map(|row| from_fn(|j| row[j] - row[i] * pivot[j]));
            rows[i] = pivot;
        }
        let column = |j: usize| Stages(rows.map(|row| row[STAGES + j]));
        Decay {
            from_source: from_fn(column),
            from_start: column(STAGES),
            rate,
        }
    }
}

/// Solves `y' = source - rate * y` over a step.
pub struct Decay {
    from_source: [Stages; STAGES],
    from_start: Stages,
    pub rate: f64,
}

impl Decay {
    #[inline(always)]
    pub fn solve(&self, start: f64, source: Stages) -> Stages {
        let term = |stage: usize| self.from_source[stage] * Stages::constant(source.0[stage]);
        let driven = ((term(0) + term(1)) + (term(2) + term(3)))
            + ((term(4) + term(5)) + (term(6) + term(7)));
        self.from_start * Stages::constant(start) + driven
    }
}

/// Solvers for the rate 0 and for 16 rates in each octave from 1/64 up, found by a float's bits.
#[derive(Default)]
pub struct Decays(Vec<Decay>);

impl Decays {
    const DROPPED_BITS: u32 = 48;
    const BEFORE_FIRST: u64 = ((1.0f64 / 64.0).to_bits() >> Self::DROPPED_BITS) - 1;

    #[inline(always)]
    pub fn nearest(&mut self, rate: f64) -> &Decay {
        let index = (rate.abs().to_bits() >> Self::DROPPED_BITS).saturating_sub(Self::BEFORE_FIRST);
        if index as usize >= self.0.len() {
            self.extend_to(index);
        }
        &self.0[index as usize]
    }

    #[cold]
    fn extend_to(&mut self, last: u64) {
        for index in self.0.len() as u64..=last {
            let middle = (2 * (index + Self::BEFORE_FIRST) + 1) << (Self::DROPPED_BITS - 1);
            let rate = if index == 0 {
                0.0
            } else {
                f64::from_bits(middle)
            };
            self.0.push(RADAU.decay(rate));
        }
    }
}
