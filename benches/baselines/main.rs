//! `time-baseline NAME` prints a baseline's sites per second in its fastest call, its density, and
//! the size of sample at which it is fastest.

fn main() {
    let name = std::env::args().nth(1).unwrap_or_default();
    let Some((mut baseline, size)) = baselines::at_best_size(&name) else {
        eprintln!("there is no baseline named '{name}'");
        std::process::exit(2);
    };
    let (fastest, density) = baselines::time(&mut baseline, 6);
    let rate = baselines::SITES as f64 / fastest.as_secs_f64();
    println!("{rate} {density} {size}");
}
