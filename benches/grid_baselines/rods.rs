//! Rods from a shrinking list, on a torus that is kept as bits both by rows and by columns, so that
//! a try in either direction reads two words.

use crate::Baseline;

/// Takes `rods-K`, for K up to 64, on a torus at least four rods wide.
pub fn named<const SITES: usize>(name: &str) -> Option<Baseline> {
    let k: usize = name.strip_prefix("rods-")?.parse().ok()?;
    if SITES.isqrt() < 64.max(4 * k) {
        return None;
    }
    let (mut untried, mut boards) = (vec![0u32; 2 * SITES], vec![0u64; 2 * SITES / 64]);
    Some(Box::new(move |shared| {
        let (untried, boards, mut generator, mut houses) =
            (&mut untried[..], &mut boards[..], shared.clone(), 0);
        let (side, mask) = (const { SITES.isqrt() }, u64::MAX >> (64 - k));
        untried
            .iter_mut()
            .zip(0..)
            .for_each(|(slot, placement)| *slot = placement);
        boards.fill(0);
        for remaining in (1..=untried.len()).rev() {
            let index = generator.below(remaining as u64) as usize;
            let placement = untried[index] as usize;
            untried[index] = untried[remaining - 1];
            let (line, start) = (placement / side, placement % side);
            let next = (line * side + (start + 64) % side) / 64;
            let words = u128::from(boards[next]) << 64 | u128::from(boards[placement / 64]);
            if (words >> (start % 64)) as u64 & mask == 0 {
                let rod = u128::from(mask) << (start % 64);
                boards[placement / 64] |= rod as u64;
                boards[next] |= (rod >> 64) as u64;
                for along in (start..start + k).map(|along| along % side) {
                    let site = ((line / side) ^ 1) * SITES + along * side + line % side;
                    boards[site / 64] |= 1 << (site % 64);
                }
                houses += k as u64;
            }
        }
        *shared = generator;
        houses
    }))
}
