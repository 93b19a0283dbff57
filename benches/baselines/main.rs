//! `time-baseline NAME` prints a baseline's sites per second in its fastest call, and its density.

use std::time::{Duration, Instant};

fn main() {
    let name = std::env::args().nth(1).unwrap_or_default();
    let Some(mut baseline) = baselines::named(&name) else {
        eprintln!("there is no baseline named '{name}'");
        std::process::exit(2);
    };
    let (started, mut fastest, mut densities) = (Instant::now(), Duration::MAX, Vec::new());
    while started.elapsed() < Duration::from_millis(250) {
        let call = Instant::now();
        let density = baseline();
        fastest = fastest.min(call.elapsed());
        densities.push(density);
    }
    let density = densities.iter().sum::<f64>() / densities.len() as f64;
    println!(
        "{} {density}",
        baselines::SITES as f64 / fastest.as_secs_f64()
    );
}
