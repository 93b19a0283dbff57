//! What every sampler of the chain does.

use std::ops::Range;

use crate::bit_rows::BitRows;
use crate::run::SpeciesCounts;
use crate::{Control, Error, Result, bits};

/// Makes packed bits, and knows no observable.
pub trait Sampler: CloneSampler + Send + Sync {
    /// Writes `sites` of a sample to the start of each snapshot. Later bits become arbitrary.
    fn fill(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()>;

    /// Writes whole samples of `length < 64` sites, one to a word, with the high bits clear.
    fn fill_words(
        &mut self,
        samples: Range<u64>,
        length: usize,
        snapshots: &mut BitRows,
        control: &Control,
    ) -> Result<()> {
        let mut one = BitRows::default();
        one.reshape(snapshots.count(), length, control)?;
        for (index, sample) in samples.enumerate() {
            self.fill(sample, 0..length as u64, &mut one, control)?;
            for time in 0..snapshots.count() {
                snapshots[time][index] = one[time][0] & bits::low_mask(length);
            }
        }
        Ok(())
    }

    /// Counts each of `sites` for the move that filled it, at the first time that shows it.
    fn count_species(
        &mut self,
        _sample: u64,
        _sites: Range<u64>,
        _counts: &mut SpeciesCounts,
        _control: &Control,
    ) -> Result<()> {
        Err(Error::Unsupported(
            "this sampler does not tell moves from starting houses".into(),
        ))
    }

    /// Lists the events of a sample in `events`, which starts empty.
    fn events(
        &mut self,
        _sample: u64,
        _events: &mut Vec<(f64, u64)>,
        _control: &Control,
    ) -> Result<()> {
        Err(Error::Unsupported(
            "a sampler of the jammed state alone has no history".into(),
        ))
    }
}

pub trait CloneSampler {
    fn clone_boxed(&self) -> Box<dyn Sampler>;
}

impl<S: Sampler + Clone + 'static> CloneSampler for S {
    fn clone_boxed(&self) -> Box<dyn Sampler> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Sampler> {
    fn clone(&self) -> Self {
        (**self).clone_boxed()
    }
}
