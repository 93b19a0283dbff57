//! Exact samplers for lattice rules. They make packed bits and know no observable.
//!
//! Every stretch of every sample is a fixed function of the key, so results cannot depend on how
//! the work is cut up. [`Source`] picks the sampler from the structure of the rule.

mod attempts;
mod blockers;
mod events;
mod frames;
mod lists;
mod oracle;
mod order;
mod peaks;
mod rises;
mod source;
mod splitting;
mod system;
mod tape;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use events::sort_by_key;
pub use frames::Frames;
pub use oracle::oracle_history;
pub use source::{Method, Source};
pub use system::{Initial, MAX_TIMES, MAX_TOTAL_SITES, System, Times};

use crate::{Control, Error, Result, bits};

trait Sampler: CloneSampler + Send + Sync {
    /// Writes `sites` of a sample to the start of each frame. Later bits become arbitrary.
    fn fill(
        &mut self,
        sample: u64,
        sites: Range<u64>,
        frames: &mut Frames,
        control: &Control,
    ) -> Result<()>;

    /// Writes whole samples of `length < 64` sites, one to a word, with the high bits clear.
    fn fill_words(
        &mut self,
        samples: Range<u64>,
        length: usize,
        frames: &mut Frames,
        control: &Control,
    ) -> Result<()> {
        let mut one = Frames::default();
        one.reshape(frames.count(), length, control)?;
        for (index, sample) in samples.enumerate() {
            self.fill(sample, 0..length as u64, &mut one, control)?;
            for time in 0..frames.count() {
                frames[time][index] = one[time][0] & bits::low_mask(length);
            }
        }
        Ok(())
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

trait CloneSampler {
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
