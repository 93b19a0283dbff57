//! The images of a component under the symmetries of its network.

use std::ops::Range;

use crate::exact::circuit::sites::{Component, SiteSet};
use crate::exact::network::Network;

/// A larger group has steps round a ring, which make sliding needless, and is not tried in full.
const SMALL_GROUP: usize = 8;

pub struct Images<S> {
    /// The identity comes first.
    maps: Vec<Vec<u32>>,
    /// Where a set is one word: for each map, the image of each value of each byte.
    tables: Vec<Vec<[S; 256]>>,
    /// For each site, the maps that take it to the first site of its orbit.
    homing: Vec<Vec<usize>>,
    /// For each site, the sites of the placements that fill it.
    around: Vec<S>,
    /// A period, the first site that repeats, and all of them.
    slide: Option<(usize, Range<usize>, S)>,
}

impl<S: SiteSet> Images<S> {
    pub fn new(network: &Network, maps: &[Vec<u32>], slides: bool) -> Self {
        let sites = network.sites.len();
        let table = |byte: &[u32]| {
            let mut images = [S::default(); 256];
            for value in 1..1usize << byte.len() {
                let lowest = S::single(byte[value.trailing_zeros() as usize] as usize);
                images[value] = images[value & (value - 1)] | lowest;
            }
            images
        };
        let tabled = maps.iter().filter(|_| S::CAPACITY == 64 && maps.len() > 1);
        let homing = |site: usize| {
            let home = maps.iter().map(|map| map[site]).min();
            Vec::from_iter((0..maps.len()).filter(|&index| Some(maps[index][site]) == home))
        };
        let mut around = vec![S::default(); sites];
        for placement in &network.placements {
            let named = placement.fills.iter().chain(&placement.looks);
            let named = S::of(named.map(|&site| site as usize));
            for &site in &placement.fills {
                around[site as usize] = around[site as usize] | named;
            }
        }
        let slide = (slides && maps.len() <= SMALL_GROUP).then(|| network.slide());
        Self {
            maps: maps.to_vec(),
            tables: tabled
                .map(|map| map.chunks(8).map(table).collect())
                .collect(),
            homing: (0..sites).map(homing).collect(),
            around,
            slide: (slide.flatten()).map(|(period, range)| (period, range.clone(), S::of(range))),
        }
    }

    #[inline]
    fn image(&self, map: usize, sites: S) -> S {
        match self.tables.get(map) {
            _ if map == 0 || !sites.any() => sites,
            Some(tables) => {
                let images = tables.iter().zip(sites.first_word().to_le_bytes());
                images.fold(S::default(), |all, (table, byte)| {
                    all | table[byte as usize]
                })
            }
            None => S::of(sites.members().map(|site| self.maps[map][site] as usize)),
        }
    }

    /// How far a component with these live sites can slide down.
    #[inline]
    fn drop(&self, live: S) -> usize {
        match &self.slide {
            Some((period, range, inside)) if !(live & !*inside).any() => {
                let height = live.members().next().map_or(0, |site| site - range.start);
                height - height % period
            }
            _ => 0,
        }
    }

    /// The image that comes first.
    pub fn least(&self, component: Component<S>) -> Component<S> {
        let mut least: Option<Component<S>> = None;
        let mut offer = |map: usize| {
            let live = self.image(map, component.live);
            let drop = self.drop(live);
            let live = live.lowered(drop);
            if least.is_none_or(|least| live <= least.live) {
                let [houses, wanted] = [component.houses, component.wanted]
                    .map(|sites| self.image(map, sites).lowered(drop));
                let image = Component {
                    live,
                    houses,
                    wanted,
                };
                least = Some(least.map_or(image, |least| least.min(image)));
            }
        };
        if self.maps.len() <= SMALL_GROUP {
            (0..self.maps.len()).for_each(&mut offer);
        } else {
            // Every image has the same rim, so it is enough to bring each site of that home.
            let is_on_rim = |&site: &usize| (self.around[site] & !component.live).any();
            let rim = Vec::from_iter(component.live.members().filter(is_on_rim));
            let maps = rim.iter().flat_map(|&site| &self.homing[site]);
            match maps.clone().count() {
                count if (1..self.maps.len()).contains(&count) => maps.for_each(|&map| offer(map)),
                _ => (0..self.maps.len()).for_each(&mut offer),
            }
        }
        least.unwrap_or(component)
    }

    /// Roughly how many components share the form of one with these live sites.
    pub fn copies(&self, live: S) -> f64 {
        let places = match &self.slide {
            Some((period, range, inside)) if !(live & !*inside).any() => {
                let above = range.end - 1 - live.members().last().unwrap_or(0);
                1 + (self.drop(live) + above) / period
            }
            _ => 1,
        };
        (places * self.maps.len()) as f64
    }
}
