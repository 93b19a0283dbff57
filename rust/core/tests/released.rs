//! Programs written against version 0.1 still compile and run.

#![allow(deprecated)]

#[test]
fn the_documented_example() -> riviera_core::Result<()> {
    use riviera_core::rules::{Boundary, Rate, Rule};
    use riviera_core::sample::{Initial, System, Times};
    use riviera_core::tally::{Observables, Quantity};
    use riviera_core::{Control, random::Key, simulate::Simulation};

    let system = System::new(
        Rule::egoistic(Rate::ONE),
        1_000_000,
        Boundary::Ring,
        Initial::EMPTY,
    )?;
    let simulation = Simulation::lattice(
        system,
        1,
        &Times::jammed(),
        Observables::default(),
        Key([1, 2]),
    )?;
    let tallies = simulation.run_all(2, &Control::default())?;
    let houses = tallies.moments[&(0, Quantity::Houses, 0)][0];
    assert!((houses as f64 / 1e6 - 2.0 / 3.0).abs() < 1e-3);
    Ok(())
}

#[test]
#[allow(unused_imports)]
fn every_public_path() -> riviera_core::Result<()> {
    use riviera_core::exact::{
        Decimal, Fraction, MAX_DIGITS, MAX_ORDER, Query, Start, System as ExactSystem,
        cumulants_per_site, fano_factors, jamming_density, pattern, reference,
    };
    use riviera_core::line::{Gap, House, Line, LineSource, MAX_WIDTHS, Patch};
    use riviera_core::random::{Key, Purpose, Scrambler, Stream, WideStream, scale_to};
    use riviera_core::rules::{Boundary, MAX_KMER, MAX_REACH, Rate, Rule, Structure, WindowRule};
    use riviera_core::sample::{
        Frames, Initial, MAX_TIMES, MAX_TOTAL_SITES, Method, Source, System, Times, oracle_history,
    };
    use riviera_core::simd::{Kernel, Lanes, avx2_enabled, run_widest};
    use riviera_core::simulate::{Piece, Plan, STREAM_VERSION, Simulation};
    use riviera_core::tally::{
        Counts, MAX_SPAN, Moments, Observables, OpenRun, Quantity, Stretch, Tallies, Unit,
        tally_patch, tally_stretch, tally_words,
    };
    use riviera_core::{Control, Error, bits, control, error};

    let (key, control) = (Key([1, 2]), &Control::default());
    let _: Stream = key.stream(Purpose::Ring, [0; 3]);
    let _: WideStream = key.wide_stream(Purpose::Ring, 0);
    let system = System::new(Rule::kmer(2)?, 4, Boundary::Ring, Initial::EMPTY)?;
    assert!(Source::new(system, &Times::jammed(), key)?.streams());

    let line = Line::new(1.5, 0.0, 1.0, true, Boundary::Closed)?;
    let mut houses = 0;
    LineSource::new(line, &Times::jammed(), false, key).patches(
        0,
        0.0..1.5,
        control,
        &mut |patch: &Patch| {
            houses += patch.houses.len();
            Ok(())
        },
    )?;
    assert_eq!(houses, 1);

    // A struct built field by field, or an enum matched case by case, may gain nothing.
    let observables = Observables {
        runs: [false; 2],
        distances: 0,
        patterns: vec![],
        gap_edges: vec![],
    };
    let Tallies {
        units,
        moments: _,
        samples: _,
        unfinished: _,
    } = Simulation::line(line, 3, &Times::jammed(), &observables, key)?.run_all(1, control)?;
    assert_eq!(units[0], 3);
    let exact = ExactSystem {
        rule: Rule::kmer(2)?,
        boundary: Boundary::Open,
        start: Start::Empty,
    };
    assert_eq!(
        exact.solve(&Query::Mean, &[3], control)?[0][0].to_f64(),
        1.0
    );
    let _ = |(Rule::Window(_) | Rule::Kmer(_) | Rule::Covering(_)): Rule| ();
    let _ = |(Structure::Cooperative(_)
             | Structure::Riviera { .. }
             | Structure::Kmer(_)
             | Structure::Covering(..)
             | Structure::General): Structure| ();
    let _ = |(Method::Peaks | Method::Order | Method::Splitting | Method::Lists): Method| ();
    let _ = |(Error::Invalid(_) | Error::Unsupported(_) | Error::Cancelled): Error| ();
    let _ = |(Query::Mean
             | Query::Pgf(_)
             | Query::Sparsest
             | Query::Densest
             | Query::Distribution
             | Query::Cumulants(_)
             | Query::Configuration(_)
             | Query::JammedCounts { .. }): Query| ();
    let _: [(Quantity, &str); 7] = Quantity::NAMES;
    Ok(())
}
