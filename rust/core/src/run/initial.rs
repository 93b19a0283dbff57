//! How a sample starts.

use std::sync::Arc;

use crate::random::Generator;
use crate::{Result, bits, require};

/// The state at time zero.
#[derive(Clone, Debug, PartialEq)]
pub enum Initial {
    /// Each site is occupied with this probability; 0 is the empty lattice.
    Random(f64),
    /// These sites, as [`crate::bits::pack`] packs them.
    Word(Arc<[u64]>),
}

impl Initial {
    /// The empty lattice.
    pub const EMPTY: Self = Self::Random(0.0);

    /// The chance that a site starts occupied; 0 for a word.
    pub fn probability(&self) -> f64 {
        match *self {
            Self::Random(probability) => probability,
            Self::Word(_) => 0.0,
        }
    }

    /// Whether a site starts occupied. A random start draws one number for it.
    #[inline]
    pub(crate) fn is_occupied(&self, site: usize, generator: &mut Generator) -> bool {
        match self {
            Self::Random(probability) => generator.uniform() < *probability,
            Self::Word(row) => bits::get(row, site),
        }
    }

    /// Checks it against a system of `sites` sites. A word without a house becomes [`Self::EMPTY`].
    pub fn checked(self, sites: u64) -> Result<Self> {
        match self {
            Self::Random(probability) => {
                require!(
                    (0.0..=1.0).contains(&probability),
                    "initial must be a probability from 0 to 1, got {probability}"
                );
                Ok(self)
            }
            Self::Word(ref row) => {
                require!(
                    row.len() as u64 == sites.div_ceil(64) + 1,
                    "initial must have as many sites as length ({sites})"
                );
                let houses = bits::count(row, 0..sites as usize);
                Ok(if houses == 0 { Self::EMPTY } else { self })
            }
        }
    }
}
