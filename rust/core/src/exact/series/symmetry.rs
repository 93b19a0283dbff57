//! The rotations and reflections of a lattice that leave a rule as it is.

use std::collections::BTreeSet;

use dashu::integer::IBig;

use super::operator::{Action, Operator};
use crate::rules::{Lattice, Offset, minus};

/// A linear map of the sites, then perhaps a step that exchanges even and odd sites.
#[derive(Clone, Copy)]
pub struct Turn {
    pub rows: [Offset; 3],
    pub flips_parity: bool,
}

impl Turn {
    pub fn apply(&self, site: Offset) -> Offset {
        self.rows.map(|row| dot(row, site))
    }

    /// The linear form that gives for a site what `form` gives for its image.
    pub fn pulled_back(&self, form: Offset) -> Offset {
        std::array::from_fn(|axis| dot(form, self.rows.map(|row| row[axis])))
    }
}

#[inline]
pub fn dot(first: Offset, second: Offset) -> i32 {
    first[0] * second[0] + first[1] * second[1] + first[2] * second[2]
}

/// Row plus column, modulo 2.
#[inline]
pub fn parity(site: Offset) -> u8 {
    ((site[1] + site[2]) & 1) as u8
}

/// All of them, which form a group.
pub fn symmetries(operator: &Operator, lattice: Lattice) -> Vec<Turn> {
    let (unused, directions) = (3 - lattice.axes(), lattice.directions());
    let matrix = |mut digits: usize| {
        let mut rows = [[0; 3]; 3];
        for entry in rows[unused..].iter_mut().flat_map(|row| &mut row[unused..]) {
            (*entry, digits) = (digits as i32 % 3 - 1, digits / 3);
        }
        rows
    };
    let keeps_bonds = |turn: &Turn| {
        let images = directions.iter().map(|&direction| turn.apply(direction));
        let images = BTreeSet::from_iter(images.map(|image| image.max(minus([0; 3], image))));
        directions
            .iter()
            .all(|direction| images.contains(direction))
    };
    let image = |turn: &Turn| {
        BTreeSet::from_iter((operator.actions.iter()).map(|action| described(action, turn)))
    };
    let original = image(&Turn {
        rows: [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
        flips_parity: false,
    });
    let flips = &[false, true][..1 + usize::from(operator.has_parity())];
    (0..3usize.pow(lattice.axes().pow(2) as u32))
        .map(matrix)
        .flat_map(|rows| (flips.iter()).map(move |&flips_parity| Turn { rows, flips_parity }))
        .filter(|turn| keeps_bonds(turn) && image(turn) == original)
        .collect()
}

type Description<'a> = (Option<u8>, Vec<Offset>, Vec<Offset>, Vec<(u64, &'a IBig)>);

/// The image of an action, in a form that is the same for equal actions.
fn described<'a>(action: &'a Action, turn: &Turn) -> Description<'a> {
    let images = action.fills.iter().map(|&site| turn.apply(site));
    let anchor = images.min().unwrap_or_default();
    let placed = |&site: &Offset| minus(turn.apply(site), anchor);
    let sorted = |sites: &[Offset]| Vec::from_iter(BTreeSet::from_iter(sites.iter().map(placed)));
    let variables = sorted(&action.variables);
    let rank = |site| variables.partition_point(|other| *other < placed(site));
    let ranks = Vec::from_iter(action.variables.iter().map(rank));
    let renamed = |mask: u64| {
        let bits = ranks.iter().enumerate();
        bits.map(|(bit, rank)| (mask >> bit & 1) << rank).sum()
    };
    let mut terms = Vec::from_iter((action.terms.iter()).map(|term| (renamed(term.0), &term.1)));
    terms.sort_unstable();
    let moved = |old: u8| old ^ parity(anchor) ^ u8::from(turn.flips_parity);
    (
        action.parity.map(moved),
        sorted(&action.fills),
        variables,
        terms,
    )
}
