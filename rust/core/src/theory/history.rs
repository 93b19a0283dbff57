//! The orders in which the houses of a window may have been built.

use crate::rules::{BitMove, Word, houses};

/// What is known of the order in which the houses of a window were built.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct History {
    /// The houses that have been given to a move.
    pub claimed: Word,
    /// For each site, those that fill no sooner, and those that fill later. Both are transitive.
    pub after: Vec<[Word; 2]>,
}

impl History {
    fn require(&mut self, first: usize, second: usize, strictly: bool) {
        let [no_sooner, later] = self.after[second];
        let no_sooner = no_sooner | 1 << second;
        for (site, after) in self.after.iter_mut().enumerate() {
            if site == first || after[0] >> first & 1 == 1 {
                let is_strict = strictly || after[1] >> first & 1 == 1;
                after[0] |= no_sooner;
                after[1] |= if is_strict { no_sooner } else { later };
            }
        }
    }

    /// With one more move, which comes after the houses `earlier` and before the houses `later`.
    pub fn with_move(&self, fills: Word, [earlier, later]: [Word; 2]) -> Option<Self> {
        let (mut history, anchor) = (self.clone(), fills.trailing_zeros() as usize);
        history.claimed |= fills;
        for site in houses(fills).skip(1) {
            history.require(anchor, site, false);
            history.require(site, anchor, false);
        }
        houses(earlier).for_each(|site| history.require(site, anchor, true));
        houses(later).for_each(|site| history.require(anchor, site, true));
        (history.after[anchor][1] >> anchor & 1 == 0).then_some(history)
    }

    pub fn allows_all_of(&self, other: &Self) -> bool {
        let is_part = |(own, others): (&[Word; 2], &[Word; 2])| {
            own[0] & !others[0] == 0 && own[1] & !others[1] == 0
        };
        self.claimed == other.claimed && self.after.iter().zip(&other.after).all(is_part)
    }

    pub fn shift(&mut self) {
        self.claimed >>= 1;
        self.after.remove(0);
        self.after.push([0; 2]);
        self.after
            .as_flattened_mut()
            .iter_mut()
            .for_each(|sites| *sites >>= 1);
    }
}

/// Adds each way to allow a move: which of the `open` houses come before it, and which after.
pub fn allowances(
    each: &BitMove,
    [earlier, later]: [Word; 2],
    open: Word,
    found: &mut Vec<[Word; 2]>,
) {
    match each.class_range(earlier, open) {
        [_, 0] => {}
        [0, _] => {
            let house = 1 << open.trailing_zeros();
            allowances(each, [earlier | house, later], open ^ house, found);
            allowances(each, [earlier, later | house], open ^ house, found);
        }
        _ => {
            let free = houses(earlier | later).fold(open, |free, site| {
                let wider = free | 1 << site;
                if each.class_range(earlier, wider)[0] > 0 {
                    wider
                } else {
                    free
                }
            });
            found.push([earlier & !free, later & !free]);
        }
    }
}
