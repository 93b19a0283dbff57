//! The sites that can fill now, in one list for each rate (Bortz, Kalos and Lebowitz, 1975).

use crate::memory::prefetch;
use crate::random::{Generator, scale_to};
use crate::{Control, Result, memory};

/// This much room is never given back, so that short samples need no fresh memory.
pub const SPARE_ENTRIES: usize = 1 << 22;

/// Lists with constant-time insertion, removal and weighted choice.
#[derive(Clone, Debug, Default)]
pub struct RateLists {
    lists: Vec<Vec<u32>>,
    /// Where each listed site is in its list.
    places: Vec<u32>,
    spare_per_list: usize,
}

impl RateLists {
    /// Empties the lists.
    pub fn reset(&mut self, lists: usize, sites: usize, control: &Control) -> Result<()> {
        self.spare_per_list = SPARE_ENTRIES / lists;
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

    /// Adds several sites, unless there is no such list.
    #[inline(always)]
    pub fn insert_all(&mut self, list: u32, sites: &[u32]) -> Result<()> {
        if let Some(list) = self.lists.get_mut(list as usize) {
            for (place, &site) in (list.len()..).zip(sites) {
                self.places[site as usize] = place as u32;
            }
            memory::extend(list, sites)?;
        }
        Ok(())
    }

    /// Takes a site out of the list it is in, unless there is no such list.
    #[inline(always)]
    pub fn remove(&mut self, list: u32, site: usize) {
        if (list as usize) < self.lists.len() {
            self.remove_at(list as usize, self.places[site] as usize);
        }
    }

    /// Takes out the site at a place.
    #[inline(always)]
    pub fn remove_at(&mut self, list: usize, place: usize) {
        let list = &mut self.lists[list];
        self.places[list[list.len() - 1] as usize] = place as u32;
        list.swap_remove(place);
        // Every list may be the longest in its turn, and all must fit in the promised memory.
        if list.capacity() > self.spare_per_list + 2 * list.len() {
            list.shrink_to(list.len() + list.len() / 4);
        }
    }

    /// The site at a place.
    #[inline(always)]
    pub fn site(&self, list: usize, place: usize) -> usize {
        let site = self.lists[list][place] as usize;
        prefetch(&self.places, site); // its neighbours are about to move
        site
    }

    /// Picks a list and a place in proportion to the list's rate, and gives the total rate. If
    /// that is zero, the list is the one after the last of `rates`.
    ///
    /// The word that picks the place is drawn one pick ahead. Lengths hardly change in between,
    /// so its cache line can be fetched meanwhile.
    #[inline(always)]
    pub fn pick(
        &self,
        rates: &[f64],
        place_draw: &mut u64,
        generator: &mut Generator,
    ) -> Option<(usize, usize, f64)> {
        let weights = || {
            self.lists
                .iter()
                .zip(rates)
                .map(|(list, rate)| list.len() as i64 as f64 * rate)
        };
        let total = weights().fold(0.0, |sum, weight| sum + weight);
        // The draw is below the total, so it lands in a list that is not empty.
        let (draw, mut sum, mut chosen) = (generator.uniform() * total, 0.0, 0);
        for weight in weights() {
            sum += weight;
            chosen += usize::from(sum <= draw);
        }
        let sites = self.lists[chosen].len() as u64;
        let place = scale_to(std::mem::replace(place_draw, generator.word()), sites) as usize;
        for list in self.lists[..rates.len()].iter().take(3) {
            prefetch(list, scale_to(*place_draw, list.len() as u64) as usize);
        }
        (sites > 0).then_some((chosen, place, total))
    }
}
