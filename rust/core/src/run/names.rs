//! The names under which counts are saved.
//!
//! [`Quantity`] is closed, so later kinds of count are ranges of keys of [`Quantity::Houses`], whose
//! own key is 0.

use super::Quantity;

const RANGE_BITS: u32 = 48;

/// A kind of count that has no [`Quantity`] of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Census {
    /// By the index in [`super::Geometry::species`]: the sites that such objects fill, or on the line
    /// their number.
    Species = 1,
    /// By the site's number: the samples in which it is occupied.
    Profile,
    /// For species i > j, by i (i − 1)/2 + j: the count of i, with that of j as its partner.
    SpeciesPairs,
}

impl Census {
    const NAMES: [(Self, &str); 3] = [
        (Self::Species, "species"),
        (Self::Profile, "profile"),
        (Self::SpeciesPairs, "species_pairs"),
    ];

    /// Where [`super::Tallies::moments`] keeps this count.
    pub fn entry(self, time: usize, key: u64) -> (u32, Quantity, u64) {
        let range = (self as u64) << RANGE_BITS;
        (time as u32, Quantity::Houses, range | key)
    }
}

/// The name and the key that a count has in saved runs.
pub fn saved_name(quantity: Quantity, key: u64) -> (&'static str, u64) {
    let census = Census::NAMES
        .iter()
        .find(|entry| quantity == Quantity::Houses && entry.0 as u64 == key >> RANGE_BITS);
    match census {
        Some(&(_, name)) => (name, key % (1 << RANGE_BITS)),
        None => (Quantity::NAMES[quantity as usize].1, key),
    }
}

/// The inverse of [`saved_name`], if there is such a count.
pub fn from_saved_name(name: &str, key: u64) -> Option<(Quantity, u64)> {
    let censuses = Census::NAMES.into_iter().map(|(census, _)| {
        let (_, quantity, key) = census.entry(0, key);
        (quantity, key)
    });
    let quantities = Quantity::NAMES.into_iter().map(|entry| (entry.0, key));
    quantities
        .chain(censuses)
        .find(|&(quantity, kept)| saved_name(quantity, kept) == (name, key))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lead_back_to_their_counts() {
        for (quantity, name) in Quantity::NAMES {
            assert_eq!(from_saved_name(name, 7), Some((quantity, 7)));
        }
        for (census, name) in Census::NAMES {
            let (_, quantity, key) = census.entry(0, 7);
            assert_eq!(from_saved_name(name, 7), Some((quantity, key)));
            assert_eq!(from_saved_name(name, 1 << RANGE_BITS), None);
        }
        assert_eq!(from_saved_name("houses", 1 << RANGE_BITS), None);
        assert_eq!(from_saved_name("chimneys", 0), None);
    }
}
