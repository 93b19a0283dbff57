//! Counting clusters and voids as connected sets of sites.

use super::Counts;
use crate::{Control, Result, memory, require};

/// Merges sites into sets, by size and with path halving.
#[derive(Clone, Debug, Default)]
pub(crate) struct ConnectedSets {
    /// A site's parent, or for a root minus the size of its set.
    parents: Vec<i32>,
}

impl ConnectedSets {
    pub const BYTES_PER_SITE: f64 = 4.0;

    /// Refuses a system whose sites cannot be numbered.
    pub fn check(sites: u64) -> Result<()> {
        require!(
            sites <= 2_000_000_000,
            "clusters and voids need a whole sample in memory, of at most 2e9 sites; got {sites}"
        );
        Ok(())
    }

    /// Counts the sets of empty sites and of houses, each if it is `wanted`.
    pub fn tally(
        &mut self,
        sites: &[u64],
        count: usize,
        bonds: impl Iterator<Item = [usize; 2]>,
        wanted: [bool; 2],
        counts: &mut Counts,
        control: &Control,
    ) -> Result<()> {
        let value = |site| usize::from(crate::bits::get(sites, site));
        memory::grow(&mut self.parents, count, control)?;
        self.parents.fill(-1);
        for [first, second] in bonds {
            control.check()?;
            if value(first) == value(second) && wanted[value(first)] {
                self.join(first, second);
            }
        }
        for (site, &parent) in self.parents[..count].iter().enumerate() {
            control.check()?;
            if parent < 0 && wanted[value(site)] {
                counts.runs[value(site)].add(parent.unsigned_abs().into(), 1);
            }
        }
        Ok(())
    }

    fn root(&mut self, mut site: usize) -> usize {
        while let Ok(parent) = usize::try_from(self.parents[site]) {
            if self.parents[parent] >= 0 {
                self.parents[site] = self.parents[parent];
            }
            site = self.parents[site] as usize;
        }
        site
    }

    fn join(&mut self, first: usize, second: usize) {
        let mut roots = [self.root(first), self.root(second)];
        if roots[0] != roots[1] {
            roots.sort_by_key(|&root| self.parents[root]);
            self.parents[roots[0]] += self.parents[roots[1]];
            self.parents[roots[1]] = roots[0] as i32;
        }
    }
}
