//! Rejection-free simulation with one list of sites for each rate (Bortz, Kalos and Lebowitz).

use std::hint::black_box;

use riviera_core::random::Generator;

use crate::Near;

/// Empty sites beyond each end, which never fill.
const MARGIN: usize = 4;

/// For a rule with `LISTS` rates that looks `REACH <= 2` sites each way.
pub struct RejectionFree<const LISTS: usize, const REACH: usize> {
    sites: Vec<u8>,
    lists: [Vec<u32>; LISTS],
    places: Vec<u32>,
}

impl<const LISTS: usize, const REACH: usize> RejectionFree<LISTS, REACH> {
    pub fn new(length: usize) -> Self {
        Self {
            sites: vec![0; length + 2 * MARGIN],
            lists: std::array::from_fn(|_| Vec::with_capacity(length)),
            places: vec![0; length + 2 * MARGIN],
        }
    }

    /// Returns the houses at the last of `times`; with no times, when jammed, and no clock runs.
    /// `list_of` gives the list of an empty site, or `LISTS` if it is blocked.
    pub fn run(
        &mut self,
        rates: [f64; LISTS],
        mut times: &[f64],
        list_of: impl Fn(Near) -> u8,
        shared: &mut Generator,
    ) -> u64 {
        let inside = MARGIN..self.sites.len() - MARGIN;
        self.sites.fill(0);
        self.lists.iter_mut().for_each(Vec::clear);
        self.lists[0].extend(inside.start as u32..inside.end as u32);
        self.places[MARGIN..]
            .iter_mut()
            .zip(0..)
            .for_each(|(place, index)| *place = index);

        let (mut generator, mut houses, mut clock) = (shared.clone(), 0, 0.0);
        'events: while let Some((list, total)) = self.pick_list(rates, &mut generator) {
            if !times.is_empty() {
                clock += generator.exponential() / total;
                while clock > times[0] {
                    black_box(houses);
                    times = &times[1..];
                    if times.is_empty() {
                        break 'events;
                    }
                }
            }
            let place = generator.below(self.lists[list].len() as u64) as usize;
            let site = self.lists[list][place] as usize;
            self.remove(list, place);
            let before: [u8; 9] = *self.sites[site - 4..].first_chunk().unwrap();
            let mut after = before;
            (after[4], self.sites[site]) = (1, 1);
            houses += 1;
            for centre in (4 - REACH..4).chain(5..5 + REACH) {
                let [old, new] = [before, after]
                    .map(|row| usize::from(list_of(*row[centre - 2..].first_chunk().unwrap())));
                let neighbour = site + centre - 4;
                if before[centre] == 0 && old != new && inside.contains(&neighbour) {
                    self.relist(neighbour, old, new);
                }
            }
        }
        *shared = generator;
        houses
    }

    #[inline(always)]
    fn pick_list(&self, rates: [f64; LISTS], generator: &mut Generator) -> Option<(usize, f64)> {
        let mut total = 0.0;
        let sums: [f64; LISTS] = std::array::from_fn(|list| {
            total += rates[list] * self.lists[list].len() as i64 as f64;
            total
        });
        let draw = if LISTS > 1 {
            generator.uniform() * total
        } else {
            0.0
        };
        let list = sums[..LISTS - 1].iter().filter(|&&sum| sum <= draw).count();
        (total > 0.0).then_some((list, total))
    }

    #[inline(always)]
    fn remove(&mut self, list: usize, place: usize) {
        let list = &mut self.lists[list];
        self.places[list[list.len() - 1] as usize] = place as u32;
        list.swap_remove(place);
    }

    #[inline(always)]
    fn relist(&mut self, site: usize, old: usize, new: usize) {
        if old < LISTS {
            self.remove(old, self.places[site] as usize);
        }
        if let Some(list) = self.lists.get_mut(new) {
            self.places[site] = list.len() as u32;
            list.push(site as u32);
        }
    }
}
