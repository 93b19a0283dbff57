//! The infinite lattices, all drawn on whole-number coordinates.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A step of so many layers, rows and columns. Rows run from north to south.
pub type Offset = [i32; 3];

/// The sum of two offsets.
pub fn plus(first: Offset, second: Offset) -> Offset {
    std::array::from_fn(|axis| first[axis] + second[axis])
}

/// The step from `start` to `end`.
pub fn minus(end: Offset, start: Offset) -> Offset {
    std::array::from_fn(|axis| end[axis] - start[axis])
}

/// Which sites are neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lattice {
    /// One row.
    Chain,
    /// Bonds along rows and columns.
    Square,
    /// The square lattice, and the bonds from (r, c) to (r + 1, c + 1).
    Triangular,
    /// Every bond along a row, and those from (r, c) to (r + 1, c) where r + c is even.
    Honeycomb,
    /// Bonds along all three axes.
    Cubic,
}

impl Lattice {
    /// Every lattice.
    pub const ALL: [Self; 5] = [
        Self::Chain,
        Self::Square,
        Self::Triangular,
        Self::Honeycomb,
        Self::Cubic,
    ];

    /// Its name, as users write it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Chain => "chain",
            Self::Square => "square",
            Self::Triangular => "triangular",
            Self::Honeycomb => "honeycomb",
            Self::Cubic => "cubic",
        }
    }

    /// How many coordinates it uses. They are the last ones of an [`Offset`].
    pub fn axes(self) -> usize {
        match self {
            Self::Chain => 1,
            Self::Cubic => 3,
            _ => 2,
        }
    }

    /// The directions of its bonds, one of each opposite pair.
    pub fn directions(self) -> &'static [Offset] {
        match self {
            Self::Chain => &[[0, 0, 1]],
            Self::Square | Self::Honeycomb => &[[0, 0, 1], [0, 1, 0]],
            Self::Triangular => &[[0, 0, 1], [0, 1, 0], [0, 1, 1]],
            Self::Cubic => &[[0, 0, 1], [0, 1, 0], [1, 0, 0]],
        }
    }

    /// Whether a bond leads from `site` along one of [`Self::directions`].
    pub fn has_bond(self, site: Offset, direction: Offset) -> bool {
        self != Self::Honeycomb || direction[1] == 0 || (site[1] + site[2]) % 2 == 0
    }

    /// The sites that share a bond with `site`.
    pub fn neighbours(self, site: Offset) -> Vec<Offset> {
        let both_ways = |&direction: &Offset| {
            let behind = minus(site, direction);
            let ahead = self
                .has_bond(site, direction)
                .then(|| plus(site, direction));
            ahead
                .into_iter()
                .chain(self.has_bond(behind, direction).then_some(behind))
        };
        self.directions().iter().flat_map(both_ways).collect()
    }
}

impl fmt::Display for Lattice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Lattice {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|lattice| lattice.name() == name);
        found.ok_or_else(|| {
            let names = Self::ALL.map(|lattice| format!("'{lattice}'")).join(", ");
            Error::Invalid(format!("lattice must be one of {names}, got {name:?}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bonds_are_mutual() {
        for (lattice, degree) in Lattice::ALL.into_iter().zip([2, 4, 6, 3, 6]) {
            for site in [[0, 0, 0], [0, -1, 0], [0, 2, -3], [0, -1, -1]] {
                let neighbours = lattice.neighbours(site);
                assert_eq!(neighbours.len(), degree);
                assert!(
                    neighbours
                        .iter()
                        .all(|&other| lattice.neighbours(other).contains(&site))
                );
            }
        }
    }
}
