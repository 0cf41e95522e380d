//! The checkers of certificates. Whatever they accept must be true of an instance whose optimum is known.

use std::sync::LazyLock;

use facetcut_check::{Certificate, Fraction, slabel, vipr};
use facetcut_formats::Source;

const BOWTIE: [(usize, usize); 6] = [(2, 0), (2, 1), (0, 1), (2, 3), (2, 4), (3, 4)];

static KNAPSACK: LazyLock<vipr::Program> = LazyLock::new(|| {
    let source = Source::from_text("knapsack.lp", include_str!("../../tests/samples/knapsack.lp"));
    vipr::Program::read(&source, None).unwrap()
});

pub fn certificate(bytes: &[u8]) {
    if let Ok(proved) = vipr::check(&KNAPSACK, &mut Certificate::new(bytes)) {
        let optimum = Fraction::from(17);
        assert!(!proved.is_infeasible && proved.objective.is_none_or(|value| value <= optimum));
        assert!(proved.bound.is_none_or(|bound| bound >= optimum));
    }
    let names = ["a", "b", "c", "d", "e"].map(str::to_owned);
    if let Ok(proved) = slabel::check(&names, &BOWTIE, &mut Certificate::new(bytes)) {
        let optimum = Some(Fraction::from(9));
        assert!(proved.bound <= optimum && optimum <= proved.objective);
    }
}
