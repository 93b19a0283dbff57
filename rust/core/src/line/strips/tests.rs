use super::*;
use crate::line::LineSource;
use crate::run::LATEST_STREAM;

const TIMES: [f64; 4] = [0.0, 0.002, 0.7, f64::INFINITY];

/// The houses that start within `wanted`, and at each time the gaps that do, from left to right.
fn contents(line: Line, wanted: Range<f64>) -> (Vec<[f64; 2]>, [Vec<[f64; 2]>; 4]) {
    let times = Times::new(TIMES.into()).unwrap();
    let (mut houses, mut gaps) = (Vec::new(), <[Vec<_>; 4]>::default());
    let mut visit = |batch: &HouseBatch<'_>| {
        let own = batch
            .houses
            .iter()
            .filter(|house| wanted.contains(&house.position));
        houses.extend(own.map(|house| [house.position, house.time]));
        for gap in batch.gaps.iter().filter(|gap| wanted.contains(&gap.start)) {
            for (list, time) in gaps.iter_mut().zip(TIMES) {
                list.extend((gap.born < time && time <= gap.died).then_some([gap.start, gap.size]));
            }
        }
        Ok(())
    };
    let (mut source, control) = (
        LineSource::new(line, &times, true, Key([5, 6])),
        &Control::default(),
    );
    source
        .batches(2, wanted.clone(), control, &mut visit)
        .unwrap();
    for list in gaps.iter_mut().chain([&mut houses]) {
        list.sort_by(|a, b| a[0].total_cmp(&b[0]));
    }
    (houses, gaps)
}

fn lines() -> impl Iterator<Item = Line> {
    [0.01, 1.0, 7.3].into_iter().flat_map(|clearance| {
        Boundary::ALL.map(|boundary| {
            let length = 1.3 * SHORTEST * (1.0 + clearance);
            let mut line = Line::new(length, clearance, 1.0, false, boundary).unwrap();
            line.stream = LATEST_STREAM;
            line
        })
    })
}

#[test]
fn a_stretch_is_the_same_however_it_is_reached() {
    for line in lines() {
        let (mut houses, mut gaps) = (Vec::new(), <[Vec<_>; 4]>::default());
        let cuts = [
            0.0,
            1.0,
            256.0,
            700.0,
            4096.0,
            line.length.floor() - 3.0,
            f64::INFINITY,
        ];
        for pair in cuts.windows(2) {
            let (more_houses, more_gaps) = contents(line, pair[0]..pair[1]);
            houses.extend(more_houses);
            gaps.iter_mut()
                .zip(more_gaps)
                .for_each(|(list, more)| list.extend(more));
        }
        assert!(
            (houses, gaps) == contents(line, 0.0..f64::INFINITY),
            "{line:?}"
        );
    }
}

#[test]
fn every_house_has_sun_and_no_more_fit_across_cuts() {
    for line in lines() {
        let (houses, gaps) = contents(line, 0.0..f64::INFINITY);
        let is_ring = line.boundary == Boundary::Ring;
        for (gaps, time) in gaps.iter().zip(TIMES) {
            let built = houses.iter().filter(|house| house[1] < time).count();
            assert_eq!(gaps.len(), (built + usize::from(!is_ring)).max(1));
            let covered = built as f64 + gaps.iter().map(|gap| gap[1]).sum::<f64>();
            assert!((covered - line.length).abs() < 1e-7);
        }
        let mut sizes = Vec::from_iter(gaps[3].iter().map(|gap| gap[1]));
        match line.boundary {
            Boundary::Ring => sizes.extend([sizes[0], sizes[1]]),
            Boundary::Open => sizes = sizes[2..sizes.len() - 2].into(),
            Boundary::Closed => (),
        }
        let shady = |size: f64| size <= line.clearance;
        assert!(
            !sizes
                .windows(2)
                .any(|pair| shady(pair[0]) && shady(pair[1]))
        );
        for three in sizes.windows(3) {
            let needs = if shady(three[0]) && shady(three[2]) {
                2.0
            } else {
                1.0
            };
            assert!(three[1] <= 1.0 + needs * line.clearance + 1e-9);
        }
    }
}
