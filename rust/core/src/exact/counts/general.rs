//! Counts the jammed states of any network, part by part.

use dashu::integer::UBig;

use super::conditions::{self, Condition};
use super::transfer::Transfer;
use crate::exact::Fraction;
use crate::exact::cost::{Cost, multiplication_seconds};
use crate::exact::network::Network;
use crate::rules::Rate;
use crate::{Control, Result, require};

const MOST_SEARCHED: usize = 30;

enum Method {
    Transfer(Transfer),
    /// Visits every state that can be reached, and counts the jammed ones that meet the conditions.
    Search(Network, Vec<Condition>),
}

/// A count that is ready to be made.
pub struct Counter {
    /// Each with its number of copies.
    parts: Vec<(Method, usize)>,
    /// Whether any state can be the start.
    is_seeded: bool,
    pub cost: Cost,
}

impl Counter {
    /// Only states that meet the `extra` conditions count. Those may tie the parts together.
    pub fn new(
        network: Network,
        extra: Vec<Condition>,
        is_seeded: bool,
        control: &Control,
    ) -> Result<Self> {
        let sites = network.sites.len() as f64;
        let parts = match extra.is_empty() {
            true => Vec::from_iter(
                network
                    .parts(None)
                    .into_iter()
                    .map(|part| (part.network, part.copies.len())),
            ),
            false => vec![(network, 1)],
        };
        let (mut cost, mut methods, mut joined) =
            (Cost::of_results(sites / 4.0, sites / 2.0), Vec::new(), 0.0);
        for (network, copies) in parts {
            let (size, moves) = (network.sites.len(), network.placements.len());
            let jamming = (!is_seeded).then(|| conditions::of_jamming(&network));
            let method = if let Some(jamming) = jamming.flatten() {
                let transfer = Transfer::new(size, &[jamming, extra.clone()].concat(), control)?;
                cost.seconds += transfer.cost.seconds;
                cost.bytes = cost.bytes.max(transfer.cost.bytes);
                Method::Transfer(transfer)
            } else {
                require!(
                    size <= MOST_SEARCHED,
                    "this count has to visit all 2^{size} states of {size} sites, and the limit is {MOST_SEARCHED} sites; \
                     more can be counted only for a rule that forbids patterns and nothing else, such as Avoiding, \
                     Riviera or Egoistic(0), and from no random start"
                );
                let states = (size as f64).exp2();
                cost.seconds += 5e-9 * states * (moves + size) as f64;
                cost.bytes = cost.bytes.max(states);
                Method::Search(network, extra.clone())
            };
            for _ in 0..copies {
                let size = size as f64;
                cost.seconds +=
                    joined * (1.0 + size / 4.0) * multiplication_seconds(joined / 2.0, size / 2.0)
                        / 2.0;
                joined += size;
            }
            methods.push((method, copies));
        }
        Ok(Self {
            parts: methods,
            is_seeded,
            cost,
        })
    }

    /// The counts for 0, 1, ... houses, of which `standing` are there from the start.
    pub fn count(&self, standing: usize, control: &Control) -> Result<Vec<Fraction>> {
        let (mut fewest, mut total) = (standing, vec![UBig::ONE]);
        for (method, copies) in &self.parts {
            let counts = match method {
                Method::Transfer(transfer) => transfer.count(control)?,
                Method::Search(network, extra) => search(network, extra, self.is_seeded, control)?,
            };
            let mut possible = (0..counts.len()).filter(|&houses| !counts[houses].is_zero());
            let Some(first) = possible.next() else {
                return Ok(Vec::new());
            };
            let counts = &counts[first..=possible.next_back().unwrap_or(first)];
            for _ in 0..*copies {
                let mut product = vec![UBig::ZERO; total.len() + counts.len() - 1];
                for (houses, count) in total.iter().enumerate() {
                    control.check()?;
                    (product[houses..].iter_mut().zip(counts))
                        .for_each(|(sum, other)| *sum += count * other);
                }
                (fewest, total) = (fewest + first, product);
            }
        }
        let counts = std::iter::repeat_n(UBig::ZERO, fewest).chain(total);
        Ok(counts.map(Fraction::whole).collect())
    }
}

fn search(
    network: &Network,
    extra: &[Condition],
    is_seeded: bool,
    control: &Control,
) -> Result<Vec<UBig>> {
    let states = 1usize << network.sites.len();
    let mask = |sites: &[u32]| sites.iter().map(|site| 1 << site).sum();
    let fills: Vec<usize> = network
        .placements
        .iter()
        .map(|each| mask(&each.fills))
        .collect();
    let waiting_class = network
        .rates
        .iter()
        .position(|rate| *rate == Rate::Infinitesimal);
    let mut reached = vec![is_seeded; states];
    reached[0] = true;
    let mut counts = vec![0u64; network.sites.len() + 1];
    let (mut prompt, mut waiting) = (Vec::new(), Vec::new());
    control.begin(states as u64);
    // A move only sets bits, so a state is reached before its turn comes.
    for state in 0..states {
        if state % 1024 == 0 {
            control.advance(1024)?;
        }
        if !reached[state] {
            continue;
        }
        let is_occupied = |site: u32| state >> site & 1 == 1;
        prompt.clear();
        waiting.clear();
        for (placement, &built) in network
            .placements
            .iter()
            .zip(&fills)
            .filter(|pair| pair.1 & state == 0)
        {
            match network.class(placement, is_occupied) as usize {
                0 => {}
                class if Some(class) == waiting_class => waiting.push(built),
                _ => prompt.push(built),
            }
        }
        let moves = if prompt.is_empty() { &waiting } else { &prompt };
        moves.iter().for_each(|built| reached[state | built] = true);
        if moves.is_empty() && extra.iter().all(|condition| condition.holds(is_occupied)) {
            counts[state.count_ones() as usize] += 1;
        }
    }
    Ok(counts.into_iter().map(UBig::from).collect())
}
