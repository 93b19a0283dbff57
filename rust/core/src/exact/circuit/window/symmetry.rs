//! The chain as a bit mask, and the symmetries that make two components the same.

use crate::exact::circuit::sites::{self, SiteSet};
use crate::rules::{MAX_REACH, WindowRule};

/// Site `s` is bit `s + MAX_REACH`, which leaves room for a window beyond each end.
pub type Sites = u128;
type Component = sites::Component<Sites>;
pub const FIRST: usize = MAX_REACH;
pub const MAX_LENGTH: usize = Sites::BITS as usize - 2 * MAX_REACH;

/// The geometry that components live in.
#[derive(Clone, Copy)]
pub struct Symmetry {
    /// The length, if it is a ring.
    pub ring: Option<usize>,
    left: usize,
    right: usize,
    is_symmetric: bool,
}

impl Symmetry {
    pub fn new(rule: &WindowRule) -> Self {
        let mirrored =
            |window: usize| window.reverse_bits() >> (usize::BITS as usize - rule.width());
        let classes = rule.classes();
        Self {
            ring: None,
            left: rule.left(),
            right: rule.right(),
            is_symmetric: rule.left() == rule.right()
                && (0..classes.len()).all(|window| classes[window] == classes[mirrored(window)]),
        }
    }

    pub fn all(length: usize) -> Sites {
        ((1 << length) - 1) << FIRST
    }

    /// Continues a ring beyond its ends.
    #[inline]
    pub fn unrolled(&self, sites: Sites) -> Sites {
        self.ring
            .map_or(sites, |length| sites | sites << length | sites >> length)
    }

    /// Brings sites beyond the ends of a ring back onto it.
    #[inline]
    pub fn rolled(&self, sites: Sites) -> Sites {
        self.ring
            .map_or(sites, |length| self.unrolled(sites) & Self::all(length))
    }

    /// The window around `site`, from sites that are already unrolled.
    #[inline]
    pub fn window(&self, sites: Sites, site: usize) -> u32 {
        (sites >> (site - self.left)) as u32 & ((2 << (self.left + self.right)) - 1)
    }

    /// The sites that a window around `site` names.
    #[inline]
    pub fn placed(&self, window: u32, site: usize) -> Sites {
        self.rolled(Sites::from(window) << (site - self.left))
    }

    fn spread(&self, sites: Sites, down: usize, up: usize) -> Sites {
        let lower = (0..down).fold(sites, |sites, _| sites | sites >> 1);
        self.rolled((0..up).fold(lower, |sites, _| sites | sites << 1))
    }

    /// The sites whose windows hold any of `sites`.
    pub fn watchers(&self, sites: Sites) -> Sites {
        self.spread(sites, self.right, self.left)
    }

    /// The live sites of `whole` and what they see, in a form shared by its images under symmetry.
    pub fn canonical(&self, whole: Component) -> Component {
        let live = whole.live;
        let component = Component {
            live,
            houses: whole.houses & self.spread(live, self.left, self.right),
            wanted: whole.wanted & live,
        };
        if !self.is_symmetric {
            return self.aligned(component);
        }
        let shift = MAX_LENGTH - self.ring.unwrap_or(MAX_LENGTH);
        let mirrored = component.map(|sites| sites.reverse_bits() >> shift);
        self.aligned(component).min(self.aligned(mirrored))
    }

    fn aligned(&self, component: Component) -> Component {
        let Some(length) = self.ring else {
            let shift = component.live.trailing_zeros() as usize - FIRST;
            return component.map(|sites| sites >> shift);
        };
        let turned = |start: usize| {
            let turn = start - FIRST;
            component.map(|sites| (sites >> turn | sites << (length - turn)) & Self::all(length))
        };
        let run_starts = component.live & !(self.unrolled(component.live) << 1);
        run_starts.members().map(turned).min().unwrap_or(component)
    }
}
