//! The step `tree`: branch-and-bound over the labelings whose gains never rise.
//!
//! S(t) is the set of vertices with a gain of at least t, and N(t) its size. A node allows an interval for each gain and
//! each N(t).

use super::cuts::{Multipliers, StaggeredSum};
use super::divide_up;
use super::graph::Graph;
use crate::{Certificate, Flaw};

/// The bound of a node that holds no labeling.
const INFINITE: i128 = i128::MAX;

/// Never empty.
#[derive(Clone, Copy)]
struct Interval {
    least: usize,
    most: usize,
}

#[derive(Clone)]
struct Node {
    /// The gain of vertex v is at v, and N(t) at n + t - 1.
    intervals: Vec<Interval>,
    bound: i128,
}

/// A function of the gains and counts that is nowhere in the node above the scale times a labeling's value.
struct Minorant {
    constant: i128,
    /// For each interval, what each value from 0 to its upper end adds.
    costs: Vec<Vec<i128>>,
}

/// Returns the bound that the tree proves.
pub(super) fn check(
    graph: &Graph,
    schema: u32,
    scale: i128,
    step: u64,
    certificate: &mut Certificate,
) -> Result<i128, Flaw> {
    let (n, max_gain) = (graph.num_vertices(), graph.degrees.iter().copied().max().unwrap_or(0));
    let mut max_counts = vec![0; max_gain];
    for &degree in &graph.degrees {
        max_counts[..degree].iter_mut().for_each(|count| *count += 1);
    }
    let intervals = graph.degrees.iter().chain(&max_counts).map(|&most| Interval { least: 0, most }).collect();
    let (mut open, mut proved, mut number) = (vec![Node { intervals, bound: 0 }], INFINITE, 0u64);

    while let Some(mut node) = open.pop() {
        number += 1;
        certificate.begin_step(format_args!("step {step} (tree), node {number}"))?;
        certificate.require_memory((open.len() + 2) * (size_of::<Node>() + size_of_val(&node.intervals[..])))?;
        while certificate.take("bound")? {
            let cutoff = certificate.parse::<u64>("a cutoff")?.into();
            node.apply(&read_minorant(graph, schema, scale, &node, certificate)?, scale, cutoff);
            proved = proved.min(cutoff);
        }
        match certificate.word()? {
            "leaf" => proved = proved.min(node.bound),
            "split" => {
                let place = match certificate.word()? {
                    "gain" => graph.read_vertex(certificate)?,
                    "count" => n + certificate.within(1..=max_gain, "a gain")? - 1,
                    _ => return Err(certificate.unexpected("gain or count")),
                };
                let is_up_first = certificate.take(">=")?;
                if !is_up_first {
                    certificate.expect("<")?;
                }
                let threshold = certificate.within(1..=n, "a threshold")?;
                let (down, up) = (node.child(place, 0, threshold - 1), node.child(place, threshold, n));
                open.extend(if is_up_first { [down, up] } else { [up, down] });
            }
            _ => return Err(certificate.unexpected("bound, split or leaf")),
        }
    }
    Ok(proved)
}

impl Node {
    fn child(&self, place: usize, least: usize, most: usize) -> Self {
        let mut child = self.clone();
        let (least, most) = (least.max(self.intervals[place].least), most.min(self.intervals[place].most));
        if least <= most {
            child.intervals[place] = Interval { least, most };
        } else {
            child.bound = INFINITE;
        }
        child
    }

    /// Raises the bound, and takes from the intervals' ends the values with which every labeling reaches the cutoff.
    fn apply(&mut self, Minorant { constant, costs }: &Minorant, scale: i128, cutoff: i128) {
        let least_of = |(range, costs): (&Interval, &Vec<i128>)| {
            costs[range.least..=range.most].iter().copied().fold(i128::MAX, i128::min)
        };
        let least_costs: Vec<i128> = self.intervals.iter().zip(costs).map(least_of).collect();
        let least = constant + least_costs.iter().sum::<i128>();
        self.bound = self.bound.max(divide_up(least, scale));
        let allowance = scale * (cutoff - 1) - least;
        if allowance < 0 {
            return;
        }
        for ((range, costs), least_cost) in self.intervals.iter_mut().zip(costs).zip(least_costs) {
            while costs[range.least] - least_cost > allowance {
                range.least += 1;
            }
            while costs[range.most] - least_cost > allowance {
                range.most -= 1;
            }
        }
    }
}

/// The scale times the value, less each row's surplus times its multiplier, with every u taken out.
fn read_minorant(
    graph: &Graph,
    schema: u32,
    scale: i128,
    node: &Node,
    certificate: &mut Certificate,
) -> Result<Minorant, Flaw> {
    let (gains, counts) = node.intervals.split_at(graph.num_vertices());
    let (m, max_gain) = (graph.edges.len() as i128, counts.len());
    let mut multipliers = Multipliers::default();
    // The coefficient of N(t) is at t, and that of z(t, v) at v and then t. Of a z that must be 0 none is kept.
    let mut of_counts = vec![0; max_gain + 1];
    let mut of_sets: Vec<Vec<i128>> = gains.iter().map(|gain| vec![0; gain.most + 1]).collect();

    let total = multipliers.of_equation(certificate)?;
    let mut constant = total * m;
    of_counts.fill(-total);
    let mut staggered = StaggeredSum::new(max_gain);
    while schema >= 2 && certificate.take("staggered")? {
        let y = multipliers.of_inequality(certificate)?;
        constant += staggered.read_cycle(y, graph, certificate)?;
    }
    while certificate.take("fall")? {
        let t = certificate.within(1..=max_gain.saturating_sub(1), "a gain")?;
        let y = multipliers.of_inequality(certificate)?;
        of_counts[t] -= y;
        of_counts[t + 1] += y;
    }
    while certificate.take("set")? {
        certificate.poll()?;
        let t = certificate.within(1..=max_gain, "a gain")?;
        let (size, cover) = (multipliers.of_equation(certificate)?, multipliers.of_equation(certificate)?);
        let mut cuts = multipliers.read_cuts(graph, certificate)?;
        staggered.move_terms(t, &mut cuts);
        constant += cuts.side - cover * m;
        of_counts[t] += cover * t as i128 - size;
        of_counts[t + 1..].iter_mut().for_each(|coefficient| *coefficient += cover);
        let mut of_z: Vec<i128> = cuts.of_vertices.iter().map(|weight| size - weight).collect();
        for (&(v, w), weight) in graph.edges.iter().zip(cuts.of_edges) {
            let of_u = cover - weight;
            if t == 1 || gains[v].least >= t || gains[w].least >= t {
                // u = 0.
            } else if gains[v].most < t || gains[w].most < t {
                // One z is 0, so u = 1 - z(v) - z(w).
                constant += of_u;
                of_z[v] -= of_u;
                of_z[w] -= of_u;
            } else {
                constant += of_u.min(0);
            }
        }
        for (of_set, coefficient) in of_sets.iter_mut().zip(of_z).filter(|(of_set, _)| t < of_set.len()) {
            of_set[t] += coefficient;
        }
    }
    certificate.require(staggered.is_empty(), "a staggered cycle uses a set that is not listed")?;

    // A vertex of gain g is in the sets from 1 to g.
    let mut costs = of_sets;
    for costs in &mut costs {
        (1..costs.len()).for_each(|gain| costs[gain] += costs[gain - 1]);
    }
    for (range, coefficient) in counts.iter().zip(&of_counts[1..]) {
        costs.push(
            (0..=range.most as i128).map(|count| scale * count * (count + 1) / 2 + coefficient * count).collect(),
        );
    }
    Ok(Minorant { constant, costs })
}
