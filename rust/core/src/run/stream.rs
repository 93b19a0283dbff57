//! Generations of samplers. A *stream* fixes what every seed gives, and how a run is cut up.

use crate::{Result, require};

/// The stream of the first release, which its calls keep.
pub const STREAM_VERSION: u32 = 1;
/// The newest stream.
pub const LATEST_STREAM: u32 = 2;

/// Refuses a stream that does not exist, or that is older than the first to sample a system.
pub fn check_stream(stream: u32, oldest: u32) -> Result<()> {
    require!(
        (STREAM_VERSION..=LATEST_STREAM).contains(&stream),
        "stream must be from {STREAM_VERSION} to {LATEST_STREAM}, got {stream}"
    );
    require!(
        stream >= oldest,
        "stream {stream} cannot sample this model at this size; leave stream out, or give {oldest}"
    );
    Ok(())
}
