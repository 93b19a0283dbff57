//! Rules under which a house shields its two sides, so that voids evolve independently.

use super::{Rate, Rule, Structure, WindowRule};

/// The dynamics inside one void of a chain.
#[derive(Clone, Debug)]
pub struct VoidRule {
    /// The sites that one move fills.
    pub footprint: usize,
    /// The smallest void between two houses in which anything happens.
    pub smallest: usize,
    /// By whether the move has a house to its left, and to its right.
    pub rates: [[Rate; 2]; 2],
}

/// Whether a house hides what lies behind it.
#[derive(Clone, Debug)]
pub enum Shielding<'a> {
    /// It does.
    Voids(Box<VoidRule>),
    /// It does not, so the whole table is needed.
    None(&'a WindowRule),
}

impl Rule {
    /// Recognises independent voids.
    pub fn shielding(&self) -> Shielding<'_> {
        let uniform = |rate: &Rate, footprint, smallest| VoidRule {
            footprint,
            smallest,
            rates: [(); 2].map(|()| [rate.clone(), rate.clone()]),
        };
        Shielding::Voids(Box::new(match (self, self.structure()) {
            (&Self::Kmer(k), _) => uniform(&Rate::ONE, k, k),
            (&Self::Covering(k), _) => uniform(&Rate::ONE, 1, k),
            (Self::Window(_), Structure::Covering(k, rate)) => uniform(&rate, 1, k),
            (Self::Window(window), _) if window.left().max(window.right()) > 1 => {
                return Shielding::None(window);
            }
            (Self::Window(window), _) => {
                let rate = |left, right| {
                    let occupied = |offset| [left, false, right][(offset + 1) as usize];
                    window.rate_given(occupied).clone()
                };
                VoidRule {
                    footprint: 1,
                    smallest: 1,
                    rates: [false, true].map(|left| [false, true].map(|right| rate(left, right))),
                }
            }
        }))
    }
}
