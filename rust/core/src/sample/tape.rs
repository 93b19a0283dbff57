//! An endless tape of random rows, made a tile at a time. The samples of a run lie end to end on
//! it, so short samples share a tile and any stretch of a long one can be made alone.

use super::Frames;
use crate::bits;

/// The sites in a tile. One tile of all bit planes stays in the first-level cache.
pub const TILE_SITES: usize = 1 << 14;
/// The words in one row of a tile.
pub const TILE_WORDS: usize = TILE_SITES / 64;
/// Enough for the current place, its neighbours and the far end of a ring.
const KEPT_TILES: usize = 4;

/// One row of a tile, with spare words that keep rows aligned for vector loads.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub struct TileRow(pub [u64; TILE_WORDS + 8]);

impl TileRow {
    /// All zeros.
    pub const BLANK: Self = Self([0; TILE_WORDS + 8]);
}

/// The tiles used last, most recent first.
#[derive(Clone, Debug, Default)]
pub struct Tape<const ROWS: usize> {
    tiles: Vec<(u64, Box<[TileRow; ROWS]>)>,
}

impl<const ROWS: usize> Tape<ROWS> {
    /// Copies `length` bits of each row, from tape position `from` to bit `to` of `target`.
    /// `make(index, rows)` writes a tile that is not at hand.
    pub fn copy(
        &mut self,
        from: u64,
        target: &mut Frames,
        to: usize,
        length: usize,
        mut make: impl FnMut(u64, &mut [TileRow; ROWS]),
    ) {
        let mut done = 0;
        while done < length {
            let position = from + done as u64;
            let offset = position as usize % TILE_SITES;
            let part = (TILE_SITES - offset).min(length - done);
            let tile = self.tile(position / TILE_SITES as u64, &mut make);
            for (index, row) in tile.iter().enumerate() {
                bits::copy(&row.0, offset, &mut target[index], to + done, part);
            }
            done += part;
        }
    }

    fn tile(
        &mut self,
        index: u64,
        make: impl FnOnce(u64, &mut [TileRow; ROWS]),
    ) -> &[TileRow; ROWS] {
        let slot = self
            .tiles
            .iter()
            .position(|tile| tile.0 == index)
            .unwrap_or_else(|| {
                if self.tiles.len() < KEPT_TILES {
                    self.tiles.push((index, Box::new([TileRow::BLANK; ROWS])));
                }
                let oldest = self.tiles.len() - 1;
                self.tiles[oldest].0 = index;
                make(index, &mut self.tiles[oldest].1);
                oldest
            });
        self.tiles[..=slot].rotate_right(1);
        &self.tiles[0].1
    }
}

/// Cuts `length` sites from `start` on, round a ring of `period` sites, into stretches that do
/// not wrap: `(first site, sites before the stretch, sites in it)`.
pub fn unwrap_ring(
    start: u64,
    length: usize,
    period: u64,
) -> impl Iterator<Item = (u64, usize, usize)> {
    let (mut site, mut done) = (start % period, 0);
    std::iter::from_fn(move || {
        let part = (period - site).min((length - done) as u64) as usize;
        let stretch = (site, done, part);
        (site, done) = (0, done + part);
        (part > 0).then_some(stretch)
    })
}
