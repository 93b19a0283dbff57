//! The sites that can fill now, in one list for each rate (Bortz, Kalos and Lebowitz, 1975).

use crate::random::Stream;
use crate::{Control, Result, memory};

/// Lists with constant-time insertion, removal and weighted choice.
#[derive(Clone, Debug, Default)]
pub struct RateLists {
    lists: Vec<Vec<u32>>,
    /// Where each listed site is in its list.
    places: Vec<u32>,
}

impl RateLists {
    /// Empties the lists.
    pub fn reset(&mut self, lists: usize, sites: usize, control: &Control) -> Result<()> {
        self.lists.resize(lists, Vec::new());
        self.lists.iter_mut().for_each(Vec::clear);
        memory::grow(&mut self.places, sites, control)
    }

    /// Adds a site, unless there is no such list.
    #[inline(always)]
    pub fn insert(&mut self, list: u32, site: usize) -> Result<()> {
        let Some(list) = self.lists.get_mut(list as usize) else {
            return Ok(());
        };
        self.places[site] = list.len() as u32;
        memory::push(list, site as u32)
    }

    /// Takes a site out of the list it is in, unless there is no such list.
    #[inline(always)]
    pub fn remove(&mut self, list: u32, site: usize) {
        let Some(list) = self.lists.get_mut(list as usize) else {
            return;
        };
        let place = self.places[site];
        self.places[list[list.len() - 1] as usize] = place;
        list.swap_remove(place as usize);
        // Every list may be the longest in its turn, and all must fit in the promised memory.
        if list.capacity() > (1 << 16) + 2 * list.len() {
            list.shrink_to(list.len() + list.len() / 4);
        }
    }

    /// Picks a site in proportion to its list's rate, and gives the total rate. If that is zero,
    /// the site is from the list after the last of `rates`.
    #[inline(always)]
    pub fn pick(&self, rates: &[f64], stream: &mut Stream) -> Option<(usize, f64)> {
        let weights = || {
            self.lists
                .iter()
                .zip(rates)
                .map(|(list, rate)| list.len() as i64 as f64 * rate)
        };
        let total = weights().fold(0.0, |sum, weight| sum + weight);
        // The draw is below the total, so it lands in a list that is not empty.
        let (draw, mut sum, mut chosen) = (stream.uniform() * total, 0.0, 0);
        for weight in weights() {
            sum += weight;
            chosen += usize::from(sum <= draw);
        }
        let list = &self.lists[chosen];
        list.get(stream.below(list.len() as u64) as usize)
            .map(|&site| (site as usize, total))
    }
}
