//! What lies beyond the ends of a finite system.

use std::str::FromStr;

use crate::Error;

/// A boundary condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boundary {
    /// Periodic.
    Ring,
    /// One occupied site beyond each end, and empty sites past it.
    Closed,
    /// Sites that stay empty beyond each end.
    Open,
}

impl Boundary {
    /// Every boundary condition.
    pub const ALL: [Self; 3] = [Self::Ring, Self::Closed, Self::Open];

    /// Whether `position`, which may lie beyond either end of `sites`, is occupied.
    pub fn is_occupied(self, sites: &[bool], position: isize) -> bool {
        let length = sites.len() as isize;
        match self {
            _ if (0..length).contains(&position) => sites[position as usize],
            Self::Ring => sites[position.rem_euclid(length) as usize],
            Self::Closed => position == -1 || position == length,
            Self::Open => false,
        }
    }
}

impl FromStr for Boundary {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "ring" => Ok(Self::Ring),
            "closed" => Ok(Self::Closed),
            "open" => Ok(Self::Open),
            _ => Err(Error::Invalid(format!(
                "boundary must be 'ring', 'closed' or 'open', got {name:?}"
            ))),
        }
    }
}
