//! Rejection-free simulation with one list of sites for each rate (Bortz, Kalos and Lebowitz).

use crate::Baseline;

struct Lists<const SITES: usize, const LISTS: usize> {
    houses: Box<[u8; SITES]>,
    occupied_neighbours: Box<[u8; SITES]>,
    /// `LISTS` if a site is in none.
    list_of: Box<[u8; SITES]>,
    places: Box<[u16; SITES]>,
    lists: [Vec<u16>; LISTS],
}

impl<const SITES: usize, const LISTS: usize> Lists<SITES, LISTS> {
    const ROW: usize = SITES.isqrt();

    /// East, west, south and north.
    #[inline(always)]
    fn neighbours(site: usize) -> [usize; 4] {
        [1, SITES - 1, Self::ROW, SITES - Self::ROW].map(|step| (site + step) % SITES)
    }

    #[inline(always)]
    fn relist(&mut self, site: usize, new: usize) {
        let (site, old) = (site % SITES, usize::from(self.list_of[site % SITES]));
        if old == new {
            return;
        }
        self.list_of[site] = new as u8;
        if let Some(list) = self.lists.get_mut(old) {
            let place = self.places[site];
            self.places[usize::from(list[list.len() - 1]) % SITES] = place;
            list.swap_remove(place.into());
        }
        if let Some(list) = self.lists.get_mut(new) {
            self.places[site] = list.len() as u16;
            list.push(site as u16);
        }
    }
}

/// `update` moves the sites around a new house to their new lists.
fn jam<const SITES: usize, const LISTS: usize>(
    rates: [f64; LISTS],
    update: impl Fn(&mut Lists<SITES, LISTS>, usize) + 'static,
) -> Baseline {
    let mut state = Lists {
        houses: Box::new([0; SITES]),
        occupied_neighbours: Box::new([0; SITES]),
        list_of: Box::new([0; SITES]),
        places: Box::new([0; SITES]),
        lists: std::array::from_fn(|_| Vec::with_capacity(SITES)),
    };
    Box::new(move |shared| {
        let (mut generator, mut houses) = (shared.clone(), 0);
        for bytes in [
            &mut state.houses,
            &mut state.occupied_neighbours,
            &mut state.list_of,
        ] {
            bytes.fill(0);
        }
        state.lists[0].extend((0..SITES).map(|site| site as u16));
        state.places.copy_from_slice(&state.lists[0]);
        loop {
            let mut total = 0.0;
            let sums: [f64; LISTS] = std::array::from_fn(|list| {
                total += rates[list] * state.lists[list].len() as i64 as f64;
                total
            });
            if total == 0.0 {
                *shared = generator;
                return houses;
            }
            let draw = generator.uniform() * total;
            let list = &state.lists[sums[..LISTS - 1].iter().filter(|&&sum| sum <= draw).count()];
            let site = usize::from(list[generator.below(list.len() as u64) as usize]) % SITES;
            state.relist(site, LISTS);
            (state.houses[site], houses) = (1, houses + 1);
            update(&mut state, site);
        }
    })
}

/// Egoistic settlers, or if `CONSIDERATE` those of the Riviera model.
fn settlers<const SITES: usize, const CONSIDERATE: bool>(epsilon: f64) -> Baseline {
    jam::<SITES, 2>([1.0, epsilon], |state, site| {
        let neighbours = Lists::<SITES, 2>::neighbours;
        for other in neighbours(site) {
            state.occupied_neighbours[other] += 1;
            let list =
                state.list_of[other].max(1 + u8::from(state.occupied_neighbours[other] == 4));
            state.relist(other, list.into());
        }
        for house in neighbours(site)
            .into_iter()
            .chain([site])
            .filter(|_| CONSIDERATE)
        {
            if state.houses[house] & u8::from(state.occupied_neighbours[house] == 3) == 1 {
                neighbours(house)
                    .into_iter()
                    .for_each(|other| state.relist(other, 2));
            }
        }
    })
}

/// `?0?/0_0` at rate 1, `?1/0_` at rate 5 and `1_0` at rate 1/2.
fn lopsided<const SITES: usize>() -> Baseline {
    jam::<SITES, 3>([1.0, 5.0, 0.5], |state, site| {
        let neighbours = Lists::<SITES, 3>::neighbours;
        for &other in &neighbours(site)[..3] {
            let [east, west, _, north] =
                neighbours(other).map(|site| usize::from(state.houses[site]));
            let list = [0, 3, 2, 3, 1, 1, 2, 3][(east | west << 1 | north << 2) % 8];
            state.relist(other, list.max(3 * usize::from(state.houses[other])));
        }
    })
}

pub fn named<const SITES: usize>(name: &str) -> Option<Baseline> {
    Some(match name.split_once('-') {
        Some(("egoistic", epsilon)) => settlers::<SITES, false>(epsilon.parse().ok()?),
        Some(("riviera", epsilon)) => settlers::<SITES, true>(epsilon.parse().ok()?),
        _ if name == "lopsided" => lopsided::<SITES>(),
        _ => return None,
    })
}
