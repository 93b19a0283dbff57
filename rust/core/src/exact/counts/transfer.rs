//! Counts the states that meet some conditions with a transfer matrix, one site at a time.

use std::rc::Rc;

use dashu::integer::UBig;
use rustc_hash::FxHashMap;

use super::conditions::Condition;
use super::polynomial::Polynomial;
use super::residuals::{FAILED, Layer, Numbering, Residuals, Table};
use crate::exact::cost::{Cost, MAX_BYTES, MAX_SECONDS};
use crate::{Control, Result, require};

/// A wider boundary is refused while it is still quick to find that out.
const MOST_STATES: usize = 500_000;
/// Merging states with the same future is taken to save at most this factor.
const MOST_SAVED: f64 = 8.0;

/// The smallest table for each site.
pub struct Transfer {
    tables: Vec<Rc<Table>>,
    pub cost: Cost,
}

/// The cost of carrying `states` across the site with this number.
fn step_cost(states: usize, site: usize) -> Cost {
    let words = (1.0 + 0.22 * site as f64) * (1.0 + site as f64 / 170.0);
    Cost {
        seconds: states as f64 * (7e-8 + 1.2e-9 * words),
        bytes: states as f64 * (100.0 + 8.5 * words),
    }
}

impl Transfer {
    pub fn new(sites: usize, conditions: &[Condition], control: &Control) -> Result<Self> {
        let mut residuals = Residuals::new();
        // Conditions on no site at all are put with the first, which need not exist.
        let mut opening = vec![Vec::new(); sites + 1];
        for condition in conditions {
            let first = condition.sets.iter().flatten().min().copied().unwrap_or(0);
            opening[first as usize].push(residuals.number(condition, first));
        }
        if opening[0].contains(&FAILED) {
            return Ok(Self {
                tables: vec![Rc::new(vec![[FAILED; 2]])],
                cost: Cost::default(),
            });
        }

        let half_span = typical_span(conditions) as f64 / 2.0;
        let (mut layers, mut known) = (Numbering::new(), FxHashMap::default());
        let (mut layer, mut steps, mut words) = (layers.number(Layer::first()), Vec::new(), 0);
        for (site, opening) in opening[..sites].iter_mut().enumerate() {
            opening.sort_unstable();
            let (key, count) = ((layer, std::mem::take(opening)), known.len());
            if !known.contains_key(&key) {
                let (table, next) =
                    residuals.step(&layers.items[layer as usize], &key.1, control)?;
                words += next.words() + 2 * table.len();
                // The states go on multiplying at least until half of a condition has been crossed.
                let states = match next.states() {
                    few @ ..20_000 => few,
                    many => (many as f64).powf((half_span / (site + 1) as f64).max(1.0)) as usize,
                };
                let late = step_cost(states, (site + sites) / 2);
                let least = late.seconds * (sites - site) as f64 / MOST_SAVED;
                require!(
                    states <= MOST_STATES
                        && least <= MAX_SECONDS
                        && 8.0 * words as f64 <= MAX_BYTES,
                    "the transfer matrix would have at least {:.0e} states at each of {sites} sites, which is past the \
                     limit of {MAX_SECONDS} s and {} GB; use a narrower or shorter system",
                    states as f64,
                    MAX_BYTES / 1e9
                );
                known.insert(key.clone(), (count, Rc::new(table), layers.number(next)));
            }
            let (number, table, next) = known[&key].clone();
            steps.push((number, table));
            layer = next;
        }
        let tables = smallest(&steps, layers.items[layer as usize].states(), control)?;
        let costs = tables
            .iter()
            .zip(0..)
            .map(|(table, site)| step_cost(table.len(), site));
        let cost = Cost {
            seconds: costs.clone().map(|cost| cost.seconds).sum::<f64>() + 3e-8 * words as f64,
            bytes: costs.map(|cost| cost.bytes).fold(0.0, f64::max),
        };
        Ok(Self { tables, cost })
    }

    /// The counts for 0, 1, ... houses.
    pub fn count(&self, control: &Control) -> Result<Vec<UBig>> {
        let (mut counts, mut width) = (vec![Polynomial::one()], 1);
        control.begin(self.tables.len() as u64);
        for (site, table) in self.tables.iter().enumerate() {
            let largest = counts.iter().map(|each| each.magnitude).fold(0.0, f64::max);
            let needed =
                (largest + (2.0 * counts.len() as f64).max(1.0).log2() + 1.0) as usize / 64 + 1;
            if needed > width {
                counts.iter_mut().for_each(|each| each.widen(width, needed));
                width = needed;
            }
            let states = self.tables.get(site + 1).map_or(1, |next| next.len());
            let mut longer = vec![Polynomial::default(); states];
            for (each, &next) in counts.into_iter().zip(table.iter()) {
                control.check()?;
                match next {
                    [FAILED, FAILED] => {}
                    [empty, FAILED] => longer[empty as usize].absorb(each, 0, width),
                    [empty, house] => {
                        if empty != FAILED {
                            longer[empty as usize].add(&each, 0, width);
                        }
                        longer[house as usize].absorb(each, 1, width);
                    }
                }
            }
            counts = longer;
            control.advance(1)?;
        }
        Ok(counts
            .first()
            .map_or(Vec::new(), |total| total.counts(width)))
    }
}

/// The distance from the first site of a condition to its last, leaving out the longest fifth,
/// which may go round a ring.
fn typical_span(conditions: &[Condition]) -> u32 {
    let span = |condition: &Condition| {
        let sites = || condition.sets.iter().flatten();
        Some(sites().max()? - sites().min()?)
    };
    let mut spans = Vec::from_iter(conditions.iter().filter_map(span));
    spans.sort_unstable();
    spans.get(spans.len() * 4 / 5).copied().unwrap_or(0)
}

/// Going backwards, drops the states that have no future, and merges those that have the same.
fn smallest(
    steps: &[(usize, Rc<Table>)],
    last: usize,
    control: &Control,
) -> Result<Vec<Rc<Table>>> {
    let (mut partitions, mut known) = (Numbering::new(), FxHashMap::default());
    let (mut partition, mut tables) = (partitions.number(vec![0; last]), Vec::new());
    for (number, table) in steps.iter().rev() {
        control.check()?;
        let (merged, earlier) = known.entry((number, partition)).or_insert_with(|| {
            let later = partitions.items[partition as usize].clone();
            let (mut merged, mut classes) =
                (Table::new(), FxHashMap::from_iter([([FAILED; 2], FAILED)]));
            let class = |next: &[u32; 2]| {
                let future = next.map(|state| *later.get(state as usize).unwrap_or(&FAILED));
                *classes.entry(future).or_insert_with(|| {
                    merged.push(future);
                    merged.len() as u32 - 1
                })
            };
            let earlier = partitions.number(table.iter().map(class).collect());
            (Rc::new(merged), earlier)
        });
        tables.push(merged.clone());
        partition = *earlier;
    }
    tables.reverse();
    Ok(tables)
}
