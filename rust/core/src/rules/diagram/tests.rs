//! Diagrams against the tables that they stand for.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const SITES: usize = 6;

fn has(state: usize, site: usize) -> bool {
    state >> site & 1 == 1
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_diagram_is_its_table(
        written in prop::collection::vec((prop::collection::vec((0..SITES, prop::bool::weighted(0.85)), 0..4), 0..3usize), 0..6),
        otherwise in 0..3usize,
        (known, values) in (0..1usize << SITES, 0..1usize << SITES),
    ) {
        let rates = [Rate::ZERO, Rate::Infinitesimal, Rate::ONE];
        let cases = Vec::from_iter(written.iter().map(|(named, rate)| (named.clone(), &rates[*rate])));
        let holds = |case: &Case<usize>, state| case.0.iter().all(|&(site, occupied)| has(state, site) == occupied);
        let table = Vec::from_iter((0..1 << SITES).map(|state| {
            cases.iter().find(|case| holds(case, state)).map_or(&rates[otherwise], |case| case.1)
        }));
        let (diagram, clash) = RateDiagram::with_clash(&cases, &rates[otherwise]).unwrap();
        let states = || 0..1usize << SITES;
        prop_assert!(states().all(|state| diagram.rate(|site| has(state, site)) == table[state]));
        let clashes = |case| states().any(|state| holds(case, state) && table[state] != case.1);
        prop_assert_eq!(clash, cases.iter().position(clashes));

        let spelled = |state| (Vec::from_iter((0..SITES).map(|site| (site, has(state, site)))), table[state]);
        let spelled = Vec::from_iter(states().rev().map(spelled));
        prop_assert_eq!(&RateDiagram::first_of(&spelled, &Rate::ratio(7, 1)).unwrap(), &diagram);

        let possible = || states().filter(|state| (state ^ values) & known == 0).map(|state| table[state]);
        let site = |index: usize| diagram.sites()[index];
        let range = diagram.class_range(|index| has(known, site(index)).then(|| has(values, site(index))));
        prop_assert_eq!(range.map(|class| Some(&diagram.rates()[class])), [possible().min(), possible().max()]);

        let hinders = states().all(|state| (0..SITES).all(|site| table[state | 1 << site] <= table[state]));
        prop_assert_eq!(diagram.houses_only_hinder(), hinders);
        if hinders {
            let is_smallest = |&state: &usize| {
                *table[state] < Rate::ONE && (0..SITES).all(|site| !has(state, site) || *table[state ^ 1 << site] == Rate::ONE)
            };
            let sets = diagram.blocking_sets(&Rate::ONE, 99).unwrap();
            let mut found = Vec::from_iter(sets.iter().map(|set| set.iter().map(|&i| 1 << site(i)).sum::<usize>()));
            found.sort_unstable();
            prop_assert_eq!(found, Vec::from_iter(states().filter(is_smallest)));
        }
    }
}
