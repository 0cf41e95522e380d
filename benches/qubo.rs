//! The flips a second of the tabu search, and the memory that it holds with its matrix, on random sparse QUBOs.

use std::time::Instant;

use facetcut_engine::Budget;
use facetcut_qubo::{Qubo, TabuSearch};
use facetcut_study::Settings;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

const SECONDS: f64 = 2.0;

/// The most memory that the process has held, where the system tells.
fn peak_kilobytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok())
}

/// The processor time of the process where the system tells, so that other jobs do not count; else the time since `start`.
fn seconds(start: Instant) -> f64 {
    let statistics = std::fs::read_to_string("/proc/self/schedstat").unwrap_or_default();
    let nanoseconds = statistics.split(' ').next().and_then(|word| word.parse::<f64>().ok());
    nanoseconds.map_or_else(|| start.elapsed().as_secs_f64(), |nanoseconds| nanoseconds / 1e9)
}

fn main() {
    println!("{:>10} {:>10} {:>12} {:>14}", "variables", "products", "flips/s", "peak kB");
    // In order of size, so that each peak is that of its own row.
    for (n, products) in [(1_000, 50_000), (25_000, 250_000), (25_000, 1_000_000), (25_000, 2_500_000)] {
        let mut rng = Pcg64Mcg::seed_from_u64(1);
        let term = |_| (rng.random_range(0..n), rng.random_range(0..n), f64::from(rng.random_range(-100..=100)));
        let qubo = Qubo::new(n, 0.0, (0..products).map(term));
        let start = Instant::now();
        let before = seconds(start);
        let settings = Settings::default().with_budget(Budget::starting_at(start).with_time_limit(SECONDS));
        let flips = TabuSearch::new(&qubo).run(&settings).flips as f64;
        let peak = peak_kilobytes().map_or("unknown".to_owned(), |size| size.to_string());
        println!("{n:>10} {:>10} {:>12.0} {peak:>14}", qubo.num_products(), flips / (seconds(start) - before));
    }
}
