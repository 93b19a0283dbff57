//! Cuts a network into parts that never affect each other.

use rustc_hash::FxHashMap;

use super::{Network, Placement};

/// A connected network, and the sites of each of its copies, the first being its own.
pub struct Part {
    pub network: Network,
    pub copies: Vec<Vec<u32>>,
}

impl Network {
    /// The parts, largest first. With a `target`, copies must also agree on that.
    pub fn parts(&self, target: Option<&[bool]>) -> Vec<Part> {
        let mut leaders = Vec::from_iter(0..self.sites.len());
        for placement in &self.placements {
            for &site in placement.fills.iter().chain(&placement.looks) {
                join(&mut leaders, [placement.fills[0], site]);
            }
        }
        // Each site's part, and its number there. A leader is the first site of its part.
        let mut places: Vec<(usize, u32)> = Vec::new();
        let mut pieces: Vec<(Vec<u32>, Vec<Placement>)> = Vec::new();
        for (site, &name) in self.sites.iter().enumerate() {
            let piece = places
                .get(leader(&mut leaders, site))
                .map_or(pieces.len(), |place| place.0);
            pieces.resize_with(pieces.len().max(piece + 1), Default::default);
            places.push((piece, pieces[piece].0.len() as u32));
            pieces[piece].0.push(name);
        }
        let renumbered =
            |sites: &[u32]| sites.iter().map(|&site| places[site as usize].1).collect();
        for placement in &self.placements {
            pieces[places[placement.fills[0] as usize].0]
                .1
                .push(Placement {
                    fills: renumbered(&placement.fills),
                    diagram: placement.diagram,
                    looks: renumbered(&placement.looks),
                });
        }

        let (mut parts, mut known) = (Vec::new(), FxHashMap::default());
        for (sites, placements) in pieces {
            let is_wanted = |&site: &u32| target.is_some_and(|target| target[site as usize]);
            let key = (Vec::from_iter(sites.iter().map(is_wanted)), placements);
            let index = *known.entry(key).or_insert_with_key(|(_, placements)| {
                let network = Self {
                    sites: sites.clone(),
                    placements: placements.clone(),
                    diagrams: self.diagrams.clone(),
                    rates: self.rates.clone(),
                };
                parts.push(Part {
                    network,
                    copies: Vec::new(),
                });
                parts.len() - 1
            });
            parts[index].copies.push(sites);
        }
        parts.sort_by_key(|part| std::cmp::Reverse(part.network.sites.len()));
        parts
    }
}

/// The sets of sites that some renumberings, at least one, carry into each other.
pub fn orbits(maps: &[Vec<u32>]) -> Vec<Vec<usize>> {
    let mut leaders = Vec::from_iter(0..maps[0].len());
    for (site, &image) in maps.iter().flat_map(|map| map.iter().enumerate()) {
        join(&mut leaders, [site as u32, image]);
    }
    let mut orbits = vec![Vec::new(); leaders.len()];
    (0..orbits.len()).for_each(|site| orbits[leader(&mut leaders, site)].push(site));
    orbits.retain(|orbit| !orbit.is_empty());
    orbits
}

fn join(leaders: &mut [usize], sites: [u32; 2]) {
    let [a, b] = sites.map(|site| leader(leaders, site as usize));
    leaders[a.max(b)] = a.min(b);
}

fn leader(leaders: &mut [usize], mut site: usize) -> usize {
    while leaders[site] != site {
        leaders[site] = leaders[leaders[site]];
        site = leaders[site];
    }
    site
}
