//! Jamming when each placement needs one try: draw the untried ones from a list that shrinks.
//! No branch depends on chance.

use crate::Baseline;

/// The sites as seen from one of them.
struct Around<'a, const SITES: usize>(&'a mut [u8; SITES], usize);

impl<const SITES: usize> Around<'_, SITES> {
    #[inline(always)]
    fn at(&self, step: isize) -> u8 {
        self.0[self.1.wrapping_add_signed(step) % SITES]
    }

    /// Fills the sites at `steps` if they are empty and `blocked` is 0. Returns how many it filled.
    #[inline(always)]
    fn fill<const COUNT: usize>(self, steps: [isize; COUNT], blocked: u8) -> u8 {
        let built = steps
            .iter()
            .fold(blocked, |blocked, &step| blocked | self.at(step))
            ^ 1;
        steps
            .iter()
            .for_each(|&step| self.0[self.1.wrapping_add_signed(step) % SITES] |= built);
        built * COUNT as u8
    }

    #[inline(always)]
    fn exclude<const COUNT: usize>(self, neighbours: [isize; COUNT]) -> u8 {
        let blocked = neighbours
            .iter()
            .fold(0, |blocked, &step| blocked | self.at(step));
        self.fill([0], blocked)
    }
}

/// `attempt` gets the surroundings of an anchor, and which of the moves is tried.
fn jam<const SITES: usize>(
    moves: usize,
    attempt: impl Fn(Around<SITES>, usize) -> u8 + 'static,
) -> Baseline {
    let (mut untried, mut sites) = (vec![0u32; moves * SITES], Box::new([0; SITES]));
    Box::new(move |shared| {
        let (untried, mut generator, mut houses) = (&mut untried[..], shared.clone(), 0);
        untried
            .iter_mut()
            .zip(0..)
            .for_each(|(slot, placement)| *slot = placement);
        sites.fill(0);
        for remaining in (1..=untried.len()).rev() {
            let index = generator.below(remaining as u64) as usize;
            let placement = untried[index] as usize;
            untried[index] = untried[remaining - 1];
            houses += u64::from(attempt(Around(&mut sites, placement), placement / SITES));
        }
        *shared = generator;
        houses
    })
}

/// The step from one row to the next.
const fn row<const SITES: usize>() -> isize {
    SITES.isqrt() as isize
}

pub fn named<const SITES: usize>(name: &str) -> Option<Baseline> {
    Some(match name {
        "exclusion" => jam::<SITES>(1, |sites, _| {
            sites.exclude([1, -1, row::<SITES>(), -row::<SITES>()])
        }),
        "triangular" => jam::<SITES>(1, |sites, _| {
            let row = row::<SITES>();
            sites.exclude([1, -1, row, -row, row + 1, -row - 1])
        }),
        "honeycomb" => jam::<SITES>(1, |sites, _| {
            let across = (row::<SITES>() + 1) * (1 - 2 * (sites.1 as isize & 1));
            sites.exclude([1, -1, across])
        }),
        "cubic" => jam::<SITES>(1, |sites, _| {
            let row = 1 << (SITES.ilog2() / 3);
            sites.exclude([1, -1, row, -row, row * row, -row * row])
        }),
        "settlement" => jam::<SITES>(1, |sites, _| {
            let row = row::<SITES>();
            let [west, east] =
                [-1, 1].map(|side| sites.at(side) & sites.at(2 * side) & sites.at(row + side));
            let north = sites.at(-row) & sites.at(-row - 1) & sites.at(-row + 1);
            let own = sites.at(-1) & sites.at(1) & sites.at(row);
            sites.fill([0], west | east | north | own)
        }),
        "dimers" => jam::<SITES>(2, |sites, is_upright| {
            sites.fill([0, 1 + is_upright as isize * (row::<SITES>() - 1)], 0)
        }),
        "squares" => jam::<SITES>(1, |sites, _| {
            sites.fill([0, 1, row::<SITES>(), row::<SITES>() + 1], 0)
        }),
        _ => return None,
    })
}
