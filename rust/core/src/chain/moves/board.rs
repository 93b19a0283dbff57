//! The state of every placement of a whole chain.

use super::{Effect, Placements, TAKEN};
use crate::rules::Boundary;
use crate::{Control, Result, memory};

/// Placement `anchor * kinds + kind` is that move at that site.
#[derive(Clone, Debug, Default)]
pub struct Board {
    states: Vec<u32>,
    length: isize,
    ring: bool,
}

impl Board {
    /// Starts again without houses, apart from the walls of a closed chain.
    pub fn clear(
        &mut self,
        placements: &Placements,
        length: usize,
        boundary: Boundary,
        control: &Control,
    ) -> Result<()> {
        let kinds = placements.kinds.len();
        (self.length, self.ring) = (length as isize, boundary == Boundary::Ring);
        self.states.clear();
        memory::grow(&mut self.states, length.saturating_mul(kinds), control)?;
        for (index, kind) in placements.kinds.iter().enumerate().filter(|_| !self.ring) {
            for overhanging in length.saturating_sub(kind.last())..length {
                self.states[overhanging * kinds + index] = TAKEN;
            }
        }
        if boundary == Boundary::Closed {
            self.add_house(placements, -1);
            self.add_house(placements, self.length);
        }
        Ok(())
    }

    /// The class of a placement's rate.
    pub fn class(&self, placements: &Placements, placement: usize) -> usize {
        placements.class(placement % placements.kinds.len(), self.states[placement])
    }

    /// Occupies a site without a move.
    pub fn add_house(&mut self, placements: &Placements, site: isize) {
        self.apply(placements, site, &placements.house_effects, |_, _, _| ());
    }

    /// Carries out a placement. Tells `changed` of each one whose rate changes: its index, how far
    /// to the right it is anchored, and its old and new class.
    pub fn place(
        &mut self,
        placements: &Placements,
        placement: usize,
        changed: impl FnMut(usize, isize, [usize; 2]),
    ) {
        let kinds = &placements.kinds;
        let (anchor, kind) = (placement / kinds.len(), placement % kinds.len());
        self.apply(placements, anchor as isize, &kinds[kind].effects, changed);
    }

    fn apply(
        &mut self,
        placements: &Placements,
        site: isize,
        effects: &[Effect],
        mut changed: impl FnMut(usize, isize, [usize; 2]),
    ) {
        for effect in effects {
            let anchor = match site + effect.shift {
                inside if (0..self.length).contains(&inside) => inside,
                outside if self.ring => outside.rem_euclid(self.length),
                _ => continue,
            };
            let placement = anchor as usize * placements.kinds.len() + effect.kind;
            let state = self.states[placement];
            self.states[placement] |= effect.bits;
            let classes = [state, state | effect.bits].map(|s| placements.class(effect.kind, s));
            if classes[0] != classes[1] {
                changed(placement, effect.shift, classes);
            }
        }
    }
}
