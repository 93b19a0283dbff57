//! Counts the jammed configurations of any rule by visiting every reachable configuration.

use dashu::integer::UBig;
use dashu::rational::RBig;

use super::Intruders;
use crate::exact::cost::Cost;
use crate::exact::{Problem, Start};
use crate::rules::Rate;
use crate::{Control, Result, require};

const MAX_LENGTH: usize = 26;

pub fn count(
    problem: &Problem,
    length: usize,
    intruders: Intruders,
    control: &Control,
) -> Result<Vec<UBig>> {
    let (rule, boundary) = (&problem.rule, problem.boundary);
    let configurations = 1usize << length;
    let mut reached = vec![false; configurations];
    match &problem.start {
        Start::Word(start) => {
            reached[start.iter().rfold(0, |configuration, &site| {
                2 * configuration + usize::from(site)
            })] = true;
        }
        Start::Random(p) if *p == RBig::ONE => reached[configurations - 1] = true,
        Start::Random(p) if !p.is_zero() => reached.fill(true),
        _ => reached[0] = true,
    }
    let block = (1usize << rule.footprint().min(length)) - 1;
    let mut counts = vec![0u64; length + 1];
    let mut sites = vec![false; length];
    let (mut prompt, mut waiting) = (Vec::new(), Vec::new());
    control.begin(configurations as u64);
    // A move only sets bits, so a configuration is reached before its turn comes.
    for configuration in 0..configurations {
        if configuration % 1024 == 0 {
            control.advance(1024)?;
        }
        if !reached[configuration] {
            continue;
        }
        (0..length).for_each(|site| sites[site] = configuration >> site & 1 == 1);
        prompt.clear();
        waiting.clear();
        for site in (0..length).filter(|&site| !sites[site]) {
            match rule.rate_at(&sites, site, boundary) {
                Rate::Infinitesimal => waiting.push(site),
                rate if !rate.is_zero() => prompt.push(site),
                _ => {}
            }
        }
        let moves = if prompt.is_empty() { &waiting } else { &prompt };
        for &site in moves {
            reached[(configuration | block << site | block >> (length - site))
                & (configurations - 1)] = true;
        }
        let is_invaded = |site: usize| {
            let occupied = |index| boundary.is_occupied(&sites, (site + index) as isize - 2);
            intruders.can_build(std::array::from_fn(occupied))
        };
        if moves.is_empty() && !(0..length).any(is_invaded) {
            counts[configuration.count_ones() as usize] += 1;
        }
    }
    Ok(counts.into_iter().map(UBig::from).collect())
}

pub fn cost(problem: &Problem, length: usize) -> Result<Cost> {
    require!(
        length <= MAX_LENGTH,
        "length must be at most {MAX_LENGTH} to count by visiting all 2^length words, got {length}; \
         only Egoistic and Riviera from an empty start can be counted at any length"
    );
    let configurations = (length as f64).exp2();
    Ok(Cost {
        seconds: 1e-9 * configurations * (length * problem.rule.width().min(2 * length)) as f64,
        bytes: configurations,
    })
}
