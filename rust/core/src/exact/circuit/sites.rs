//! Sets of sites as bit masks, and the components made of them.

use std::array::from_fn;
use std::hash::Hash;
use std::ops::{BitAnd, BitOr, Not};

/// The default is the empty set.
pub trait SiteSet:
    Copy + Default + Ord + Hash + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    const CAPACITY: usize;

    fn single(site: usize) -> Self;

    fn count(self) -> u32;

    /// From the lowest.
    fn members(self) -> impl Iterator<Item = usize>;

    fn lowered(self, by: usize) -> Self;

    /// The sites below 64.
    fn first_word(self) -> u64;

    #[inline]
    fn any(self) -> bool {
        self != Self::default()
    }

    #[inline]
    fn has(self, site: usize) -> bool {
        (self & Self::single(site)).any()
    }

    #[inline]
    fn of(sites: impl IntoIterator<Item = usize>) -> Self {
        (sites.into_iter()).fold(Self::default(), |set, site| set | Self::single(site))
    }
}

macro_rules! word_of_sites {
    ($($word:ty),*) => {$(
        impl SiteSet for $word {
            const CAPACITY: usize = Self::BITS as usize;

            #[inline]
            fn single(site: usize) -> Self {
                1 << site
            }

            #[inline]
            fn count(self) -> u32 {
                self.count_ones()
            }

            #[inline]
            fn members(mut self) -> impl Iterator<Item = usize> {
                std::iter::from_fn(move || {
                    let lowest = (self != 0).then(|| self.trailing_zeros() as usize);
                    self &= self.wrapping_sub(1);
                    lowest
                })
            }

            #[inline]
            fn lowered(self, by: usize) -> Self {
                self >> by
            }

            #[inline]
            fn first_word(self) -> u64 {
                self as _
            }
        }
    )*};
}

word_of_sites!(u64, u128);

/// For long, thin systems.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wide([u64; 8]);

impl BitAnd for Wide {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Wide {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl Not for Wide {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(Not::not))
    }
}

impl SiteSet for Wide {
    const CAPACITY: usize = 8 * size_of::<Self>();

    fn single(site: usize) -> Self {
        Self::of([site])
    }

    fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn members(self) -> impl Iterator<Item = usize> {
        let words = self.0.into_iter().enumerate();
        words.flat_map(|(index, word)| word.members().map(move |bit| 64 * index + bit))
    }

    fn lowered(self, by: usize) -> Self {
        let word = |index: usize| u128::from(*self.0.get(index + by / 64).unwrap_or(&0));
        Self(from_fn(|index| {
            ((word(index + 1) << 64 | word(index)) >> (by % 64)) as u64
        }))
    }

    fn first_word(self) -> u64 {
        self.0[0]
    }

    fn any(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) != 0
    }

    fn has(self, site: usize) -> bool {
        self.0[site / 64].has(site % 64)
    }

    fn of(sites: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::default();
        (sites.into_iter()).for_each(|site| set.0[site / 64] |= 1 << (site % 64));
        set
    }
}

/// Sites that may still fill, and the houses that they see. All other sites stay empty.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Component<S> {
    pub live: S,
    pub houses: S,
    /// If one final configuration is asked about, the live sites that it occupies.
    pub wanted: S,
}

impl<S: SiteSet> Component<S> {
    #[inline]
    pub fn map(self, change: impl Fn(S) -> S) -> Self {
        Self {
            live: change(self.live),
            houses: change(self.houses),
            wanted: change(self.wanted),
        }
    }

    /// The same, with houses on these sites.
    #[inline]
    pub fn with(self, built: S) -> Self {
        Self {
            live: self.live & !built,
            houses: self.houses | built,
            wanted: self.wanted & !built,
        }
    }

    /// Adds it to `groups`, merged with those that it overlaps.
    #[inline]
    pub fn join(mut self, groups: &mut Vec<Self>) {
        if let [only] = &mut groups[..]
            && (only.live & self.live).any()
        {
            (only.live, only.houses) = (only.live | self.live, only.houses | self.houses);
            return;
        }
        groups.retain(|group| {
            let meets = (group.live & self.live).any();
            if meets {
                (self.live, self.houses) = (self.live | group.live, self.houses | group.houses);
            }
            !meets
        });
        groups.push(self);
    }
}
