//! Decimal weights as whole multiples of one unit, so that every sum and comparison is exact.

use facetcut_formats::NamedGraph;
use num_integer::gcd;

/// A weight has at most six decimals.
const MILLION: f64 = 1e6;
/// The most that the weights of one graph may add up to. Then all sums of millionths are exact as doubles.
const MAX_TOTAL: f64 = 1e9;

/// What a whole weight of 1 is worth to the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub(crate) millionths: u64,
}

impl Unit {
    pub(crate) const ONE: Self = Self { millionths: MILLION as u64 };

    pub(crate) fn times(self, count: usize) -> f64 {
        count as f64 * self.millionths as f64 / MILLION
    }

    /// The most units that are worth no more than `amount`, which is not negative.
    pub(crate) fn count_within(self, amount: f64) -> usize {
        let nearest = (amount * MILLION / self.millionths as f64).round() as usize;
        if self.times(nearest) > amount { nearest - 1 } else { nearest }
    }
}

/// Each edge's weight in millionths: as its file weighs it, or else its label, such as a bond order.
pub(crate) fn millionths(graph: &NamedGraph) -> Result<Vec<u64>, String> {
    let weights = match (graph.weights().map_err(|error| error.to_string())?, graph.edge_labels()) {
        (Some(weights), _) => weights.to_vec(),
        (None, Some(labels)) => {
            let parse = |label: &String| label.parse().map_err(|_| format!("the edge label '{label}' is no weight"));
            labels.iter().map(parse).collect::<Result<_, _>>()?
        }
        (None, None) if graph.graph().num_edges() == 0 => Vec::new(),
        (None, None) => return Err("its edges have no weights".into()),
    };
    let mut whole = Vec::with_capacity(weights.len());
    for (&weight, &(u, v)) in weights.iter().zip(graph.graph().edges()) {
        let scaled = (weight * MILLION).round();
        if !(0.0..=MAX_TOTAL).contains(&weight) || scaled / MILLION != weight {
            let (u, v) = (&graph.names()[u], &graph.names()[v]);
            return Err(format!(
                "the edge {u} {v} weighs {weight}; a weight lies in 0 to {MAX_TOTAL:e} and has at most six decimals"
            ));
        }
        whole.push(scaled as u64);
    }
    if weights.iter().sum::<f64>() > MAX_TOTAL {
        return Err(format!("its weights add up to more than {MAX_TOTAL:e}"));
    }
    Ok(whole)
}

/// The largest unit that divides all the weights, and the weights in it.
pub(crate) fn in_common_unit(weights: &[Vec<u64>; 2]) -> Result<(Unit, [Vec<u32>; 2]), String> {
    let divisor = weights.iter().flatten().fold(0, |divisor, &weight| gcd(divisor, weight));
    let unit = if divisor == 0 { Unit::ONE } else { Unit { millionths: divisor } };
    if weights.iter().flatten().any(|weight| u32::try_from(weight / unit.millionths).is_err()) {
        return Err(format!("a weight is 2^32 times {} or more, which divides them all; round them", unit.times(1)));
    }
    Ok((
        unit,
        weights.each_ref().map(|weights| weights.iter().map(|weight| (weight / unit.millionths) as u32).collect()),
    ))
}

/// The least gain at which the distance, which is the `total` weight less twice the gain, is at most `threshold`.
pub(crate) fn gain_for_distance(total: usize, threshold: usize) -> usize {
    total.saturating_sub(threshold).div_ceil(2)
}
