//! Sorting that can be cancelled.

use crate::{Control, Result, memory};

/// Sorts by the first member. It is stable, so causes stay before simultaneous effects.
pub fn sort_by_key<T: Copy>(mut events: Vec<(f64, T)>, control: &Control) -> Result<Vec<(f64, T)>> {
    let mut run = 1 << 18;
    for part in events.chunks_mut(run) {
        control.check()?;
        part.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let mut merged = Vec::new();
    while run < events.len() {
        merged.clear();
        memory::reserve(&mut merged, events.len())?;
        for pair in events.chunks(2 * run) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            while !(left.is_empty() && right.is_empty()) {
                control.check()?;
                let right_first = right
                    .first()
                    .is_some_and(|b| left.first().is_none_or(|a| b.0 < a.0));
                merged.extend(if right_first { &mut right } else { &mut left }.split_off_first());
            }
        }
        std::mem::swap(&mut events, &mut merged);
        run *= 2;
    }
    Ok(events)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Generator;

    #[test]
    fn sorting_in_parts_is_a_stable_sort() {
        let mut generator = Generator::new([1, 2, 3]);
        let mut events: Vec<_> = (0..700_001)
            .map(|site| (generator.below(1000) as f64, site))
            .collect();
        let sorted = sort_by_key(events.clone(), &Control::default()).unwrap();
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert!(sorted == events);
    }
}
