//! Large buffers, allocated so that running out of memory is an error and not an abort.

use crate::{Error, Result};

/// Makes room for exactly `additional` more items.
pub fn reserve<T>(buffer: &mut Vec<T>, additional: usize) -> Result<()> {
    buffer.try_reserve_exact(additional).map_err(|_| {
        let gigabytes = additional as f64 * size_of::<T>() as f64 / 1e9;
        Error::Invalid(format!(
            "length is too large: could not get {gigabytes:.2} GB of memory"
        ))
    })
}

/// Appends an item. Capacity grows by a quarter, not twofold, to stay near what is used.
#[inline]
pub fn push<T>(buffer: &mut Vec<T>, item: T) -> Result<()> {
    if buffer.len() == buffer.capacity() {
        reserve(buffer, buffer.len() / 4 + 64)?;
    }
    buffer.push(item);
    Ok(())
}

/// Lengthens `buffer` with defaults to at least `length`, staying responsive to cancellation.
pub fn grow<T: Clone + Default>(
    buffer: &mut Vec<T>,
    length: usize,
    control: &crate::Control,
) -> Result<()> {
    reserve(buffer, length.saturating_sub(buffer.len()))?;
    while buffer.len() < length {
        control.check()?;
        buffer.resize(length.min(buffer.len() + (1 << 20)), T::default());
    }
    Ok(())
}
