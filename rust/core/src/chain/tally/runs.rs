//! Lengths of maximal runs.
//!
//! Mark the site before each run. A pass then clears the marks of the runs that are exactly one
//! site long, the next those of two, and so on; each pass is a shift, an AND and a popcount. Once
//! few marks are left, their runs are measured one by one.

use super::Stretch;
use crate::bits::{self, flip_for};
use crate::run::Counts;
use crate::simd::vectorised;

const MAX_PASSES: usize = 40;
/// Measuring one run costs about as much as a pass over this many words.
const WORDS_PER_RUN: u64 = 24;

/// A run whose end lies past the known sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OpenRun {
    /// Whether it is a run of houses.
    pub value: bool,
    /// Its sites so far.
    pub length: u64,
}

vectorised! {
    /// Counts the runs of `value` whose preceding site is in the stretch.
    pub(super) fn tally_runs(
        stretch: Stretch<'_>, value: bool, counts: &mut Counts, scratch: &mut [Vec<u64>; 2],
    ) -> Option<OpenRun> {
        let ([inside, marks], lengths) = (scratch, &mut counts.runs[usize::from(value)]);
        let words = bits::words_for(stretch.sites);
        inside.clear();
        inside.extend(stretch.row[..words + 1].iter().map(|word| word ^ flip_for(value)));
        bits::clear_from(inside, stretch.known);
        marks.clear();
        marks.extend(inside[..words].iter().map(|word| !word));
        bits::clear_from(marks, stretch.sites);

        let (mut length, mut remaining) = (1, keep_marks(marks, inside, 1));
        while length < MAX_PASSES && remaining * WORDS_PER_RUN > words as u64 {
            let longer = keep_marks(marks, inside, length + 1);
            lengths.add(length as u64, remaining - longer);
            (length, remaining) = (length + 1, longer);
        }
        let mut open = None;
        if remaining > 0 {
            bits::for_each_one(marks, |mark| {
                let end = bits::find(stretch.row, mark + 1 + length..stretch.known, !value);
                let length = (end - mark - 1) as u64;
                if end < stretch.known || stretch.reaches_end {
                    lengths.add(length, 1);
                } else {
                    open = Some(OpenRun { value, length });
                }
            });
        }
        open
    }
}

/// Keeps the marks that have a site of the run `offset` further on, and counts them.
#[inline(always)]
fn keep_marks(marks: &mut [u64], inside: &[u64], offset: usize) -> u64 {
    let (ahead, mut kept) = (bits::words_from(inside, offset, marks.len()), 0);
    for (mark, ahead) in marks.iter_mut().zip(ahead) {
        *mark &= ahead;
        kept += u64::from(mark.count_ones());
    }
    kept
}
