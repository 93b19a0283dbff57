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

/// As [`push`], for several items.
#[inline(always)]
pub fn extend<T: Copy>(list: &mut Vec<T>, items: &[T]) -> Result<()> {
    if list.capacity() - list.len() < items.len() {
        reserve(list, items.len() + list.len() / 4 + 64)?;
    }
    list.extend_from_slice(items);
    Ok(())
}

/// Hints that an item, which need not exist, will soon be read.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 CPU has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}
