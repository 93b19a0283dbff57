//! The sites that a move fills, as a few boxes that are read and written a word at a time.

use crate::bits;
use crate::grid::region::{Layout, Region};
use crate::rules::{Offset, minus};

/// Up to 64 sites of a row, and the same sites of the next rows if rows are whole words long.
#[derive(Clone, Copy, Debug)]
struct Rectangle {
    corner: Offset,
    distance: usize,
    columns: usize,
    mask: u64,
    rows: usize,
}

#[derive(Clone, Debug)]
pub struct Footprint {
    rectangles: Vec<Rectangle>,
    row_words: usize,
    /// The distance of every site. Far-flung ones come first, since one house is enough to refuse.
    pub distances: Vec<usize>,
}

impl Footprint {
    pub fn new(fills: &[Offset], layout: &Layout) -> Self {
        let mut rectangles: Vec<Rectangle> = Vec::new();
        for run in fills
            .chunk_by(|a, b| minus(*b, *a) == [0, 0, 1])
            .flat_map(|run| run.chunks(64))
        {
            let continues = |above: &&mut Rectangle| {
                layout.steps[1] % 64 == 0
                    && above.columns == run.len()
                    && minus(run[0], above.corner) == [0, above.rows as i32, 0]
            };
            match rectangles.iter_mut().find(continues) {
                Some(above) => above.rows += 1,
                None => rectangles.push(Rectangle {
                    corner: run[0],
                    distance: layout.distance(run[0]) as usize,
                    columns: run.len(),
                    mask: bits::low_mask(run.len()),
                    rows: 1,
                }),
            }
        }
        let mut order = Vec::from_iter(0..fills.len());
        order.sort_by_key(|&index| (index + 1 < fills.len(), index.reverse_bits()));
        Self {
            rectangles,
            row_words: layout.steps[1] as usize / 64,
            distances: order
                .into_iter()
                .map(|index| layout.distance(fills[index]) as usize)
                .collect(),
        }
    }

    /// Whether none of its sites has a house.
    #[inline(always)]
    pub fn is_free(&self, houses: &[u64], anchor: usize) -> bool {
        self.rectangles.iter().all(|rectangle| {
            let (start, mut words) = (anchor + rectangle.distance, [0; 2]);
            for row in 0..rectangle.rows {
                let pair = &houses[start / 64 + row * self.row_words..][..2];
                words = [words[0] | pair[0], words[1] | pair[1]];
            }
            bits::funnel(words[0], words[1], start % 64) & rectangle.mask == 0
        })
    }

    /// Sets its sites.
    #[inline(always)]
    pub fn fill(&self, houses: &mut [u64], anchor: usize) {
        for rectangle in &self.rectangles {
            let (start, mut words) = (anchor + rectangle.distance, [0; 2]);
            bits::or_word(&mut words, start % 64, rectangle.mask);
            for row in 0..rectangle.rows {
                let pair = &mut houses[start / 64 + row * self.row_words..][..2];
                (pair[0], pair[1]) = (pair[0] | words[0], pair[1] | words[1]);
            }
        }
    }

    /// Sets every copy of its sites that the layout holds, where an axis with a period repeats.
    pub fn fill_copies(
        &self,
        houses: &mut [u64],
        anchor: usize,
        layout: &Layout,
        periods: [Option<i64>; 3],
    ) {
        let anchor = layout.site(anchor);
        for &Rectangle {
            corner,
            columns,
            rows,
            ..
        } in &self.rectangles
        {
            let (start, extent) = (
                crate::grid::moved(anchor, corner),
                [1, rows as i64, columns as i64],
            );
            // Along each axis: the first copy that ends inside the layout, and the step to the next.
            let copies = |axis: usize| {
                let (range, period) = (
                    &layout.region.0[axis],
                    periods[axis].unwrap_or(i64::MAX / 2),
                );
                let mut first = start[axis];
                while first - period + extent[axis] > range.start {
                    first -= period;
                }
                (first..range.end).step_by(period as usize)
            };
            for layer in copies(0) {
                for row in copies(1) {
                    for column in copies(2) {
                        let first = [layer, row, column];
                        layout.set(
                            houses,
                            &Region::from_fn(|axis| first[axis]..first[axis] + extent[axis]),
                            true,
                        );
                    }
                }
            }
        }
    }
}
