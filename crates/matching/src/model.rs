//! The integer program. `x[u,a]` says that vertex `u` has label `a`, and each vertex's row is a GUB.
//!
//! A link gets the smallest of these forms that is exact for it.
//! - **Conflicts.** `x[u,a] + sum x[v,b] <= 1` over all `b` forbidden with `a`, which is a clique. Links that only keep
//!   their ends apart are merged further, into a row for each label and each clique of a cover of those links.
//! - **Rewards**, in a plain sum with no cost above 0. Conflicts, and `z[a,b]` for the costs below 0, with
//!   `sum_b z[a,b] <= x[u,a]` and `sum_a z[a,b] <= x[v,b]`.
//! - **A penalty**, in a plain sum with one cost besides 0. Conflicts, and `x[u,a] + sum x[v,b] <= 1 + w` over the `b`
//!   that have this cost with `a`.
//! - **Transport.** `z[a,b]` for each allowed ordered pair, with `sum_b z[a,b] = x[u,a]` and `sum_a z[a,b] = x[v,b]`.
//!
//! Each group of [buckets](crate::buckets) has a variable `K` that none of its buckets exceeds.

use std::collections::BTreeMap;

use facetcut_engine::{Budget, Constraint, Expr, Model, Status, Var, sum};
use facetcut_graph::Graph;
use facetcut_study::ModelSize;
use facetcut_study::method::check_building;

use crate::cliques::clique_cover;
use crate::table::{Link, Rule, Table};
use crate::{Objective, UNMAPPED};

/// The pairs of labels that are looked at to estimate a model's size.
const SAMPLED_PAIRS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Conflicts,
    Rewards,
    Penalty(f64),
    Transport,
}

/// The cost of a link at each pair of positions in the lists of its ends.
struct LinkCosts {
    costs: Vec<Vec<Option<f64>>>,
    form: Form,
}

impl LinkCosts {
    fn new(table: &Table, link: &Link) -> Self {
        let row = |&a: &usize| table.lists[link.v].iter().map(|&b| table.pair(link, a, b)).collect();
        let costs: Vec<Vec<_>> = table.lists[link.u].iter().map(row).collect();
        let mut priced = costs.iter().flatten().flatten().filter(|&&cost| cost != 0.0);
        let needs_pairs = table.matching.objective == Objective::P7 || table.matching.has_distinct_costs;
        let form = match priced.clone().next() {
            _ if needs_pairs && matches!(link.rule, Rule::Edge(_)) => Form::Transport,
            None => Form::Conflicts,
            Some(_) if !table.buckets.is_plain_sum() => Form::Transport,
            Some(&first) if first > 0.0 && priced.clone().all(|&cost| cost == first) => Form::Penalty(first),
            Some(_) if priced.all(|&cost| cost < 0.0) && costs.iter().flatten().any(|&cost| cost == Some(0.0)) => {
                Form::Rewards
            }
            Some(_) => Form::Transport,
        };
        Self { costs, form }
    }

    fn count(&self, counts: impl Fn(Option<f64>) -> bool) -> f64 {
        self.costs.iter().flatten().filter(|&&cost| counts(cost)).count() as f64
    }
}

/// An estimate from a sample of the links, made before anything is built.
pub(crate) fn size(table: &Table) -> ModelSize {
    let (n, m, links) = (table.lists.len() as f64, table.matching.num_labels, table.links.len());
    let (labels, pairs) = (m as f64, (m as f64).powi(2));
    let charges = if table.matching.objective == Objective::P7 { labels / 3.0 } else { 2.0 };
    let measure = |link: &Link| {
        if pairs > SAMPLED_PAIRS as f64 {
            return (pairs, pairs * (2.0 + charges));
        }
        let grid = LinkCosts::new(table, link);
        let (allowed, priced) =
            (grid.count(|cost| cost.is_some()), grid.count(|cost| cost.is_some_and(|cost| cost != 0.0)));
        let conflicts = 2.0 * allowed.min(grid.count(|cost| cost.is_none()));
        match grid.form {
            Form::Conflicts | Form::Penalty(_) => (0.0, conflicts + priced),
            Form::Rewards => (priced, conflicts + 3.0 * priced),
            Form::Transport => (allowed, allowed * (2.0 + charges)),
        }
    };
    let step = (links as f64 * pairs / SAMPLED_PAIRS as f64).ceil().max(1.0) as usize;
    let sample: Vec<_> = table.links.iter().step_by(step).map(measure).collect();
    let scale = links as f64 / sample.len().max(1) as f64;
    let (columns, nonzeros) = sample.iter().fold((0.0, 0.0), |total, one| (total.0 + one.0, total.1 + one.1));
    let link_rows = 2.0 * links as f64 * labels;
    let rows = n + link_rows + table.buckets.bases.len() as f64;
    ModelSize::new(n * labels + scale * columns, rows, 3.0 * n * labels + link_rows + scale * nonzeros)
}

/// The meaning of a model's variables.
pub(crate) struct Variables {
    count: usize,
    /// By vertex and position in its list.
    x: Vec<Vec<Var>>,
    /// Each `z` with the two `x` of which it is the product.
    products: Vec<[Var; 3]>,
    /// Each `K` and `w` with the expressions of which it is the largest.
    maxima: Vec<(Var, Vec<Expr>)>,
}

impl Variables {
    pub(crate) fn decode(&self, table: &Table, values: &[f64]) -> Vec<usize> {
        let chosen = |vars: &[Var]| vars.iter().position(|var| values[var.index()] > 0.5);
        self.x.iter().zip(&table.lists).map(|(vars, list)| chosen(vars).map_or(UNMAPPED, |at| list[at])).collect()
    }

    pub(crate) fn encode(&self, table: &Table, mapping: &[usize]) -> Result<Vec<f64>, String> {
        let mut values = vec![0.0; self.count];
        for (u, a) in mapping.iter().enumerate() {
            let at = table.lists[u]
                .binary_search(a)
                .map_err(|_| format!("the model lacks the label of vertex {}", u + 1))?;
            values[self.x[u][at].index()] = 1.0;
        }
        for [z, first, second] in &self.products {
            values[z.index()] = values[first.index()] * values[second.index()];
        }
        for (var, parts) in &self.maxima {
            values[var.index()] = parts.iter().map(|part| part.value(&values)).fold(f64::NEG_INFINITY, f64::max);
        }
        Ok(values)
    }
}

/// Builds the model, unless a limit comes first.
pub(crate) fn build(table: &Table, budget: &Budget) -> Result<(Model, Variables), Status> {
    let mut builder = ModelBuilder {
        table,
        model: Model::new(),
        vars: Variables { count: 0, x: Vec::new(), products: Vec::new(), maxima: Vec::new() },
        buckets: vec![Vec::new(); table.buckets.bases.len()],
        firsts: Vec::new(),
        apart: Vec::new(),
        of_cost: BTreeMap::new(),
    };
    for u in 0..table.lists.len() {
        builder.add_vertex(u);
    }
    for (position, link) in table.links.iter().enumerate() {
        check_building(&builder.model, budget)?;
        if link.u == link.v { builder.add_loop(link) } else { builder.add_link(position + 1, link) }
    }
    builder.add_cliques();
    builder.add_objective();
    builder.vars.count = builder.model.num_vars();
    Ok((builder.model, builder.vars))
}

fn label_name(a: usize) -> String {
    if a == UNMAPPED { "none".to_owned() } else { (a + 1).to_string() }
}

struct ModelBuilder<'a> {
    table: &'a Table<'a>,
    model: Model,
    vars: Variables,
    buckets: Vec<Vec<(Var, f64)>>,
    /// Where the variables of each vertex and link begin.
    firsts: Vec<usize>,
    /// The ends of the links that forbid equal labels and nothing else.
    apart: Vec<(usize, usize)>,
    /// Where costs must be distinct, the `z` that have each.
    of_cost: BTreeMap<u64, Vec<Var>>,
}

impl ModelBuilder<'_> {
    fn add_vertex(&mut self, u: usize) {
        self.firsts.push(self.model.num_vars());
        let list = &self.table.lists[u];
        let vars: Vec<_> = list.iter().map(|&a| self.model.binary(format!("x[{},{}]", u + 1, label_name(a)))).collect();
        for (&a, &x) in list.iter().zip(&vars) {
            self.table.charge_vertex(u, a, |bucket, cost| self.buckets[bucket].push((x, cost)));
        }
        self.model.add_gub(vars.iter().copied());
        self.vars.x.push(vars);
    }

    fn add_loop(&mut self, link: &Link) {
        for (&a, &x) in self.table.lists[link.u].iter().zip(&self.vars.x[link.u]) {
            let cost = self.table.pair(link, a, a).unwrap_or(0.0);
            self.table.charge_link(link, (a, a), cost, |bucket, cost| self.buckets[bucket].push((x, cost)));
        }
    }

    fn add_link(&mut self, number: usize, link: &Link) {
        self.firsts.push(self.model.num_vars());
        let grid = LinkCosts::new(self.table, link);
        if grid.form != Form::Transport {
            self.add_conflicts(link, &grid);
        }
        match grid.form {
            Form::Conflicts => {}
            Form::Penalty(penalty) => self.add_penalty(number, link, &grid, penalty),
            Form::Rewards | Form::Transport => self.add_products(number, link, &grid),
        }
    }

    fn add_conflicts(&mut self, link: &Link, grid: &LinkCosts) {
        let (lists, x) =
            ([link.u, link.v].map(|end| &self.table.lists[end]), [link.u, link.v].map(|end| &self.vars.x[end]));
        let is_shared = |i: usize, j: usize| lists[0][i] == lists[1][j] && lists[0][i] != UNMAPPED;
        let only_parts =
            |(i, row): (usize, &Vec<Option<f64>>)| (0..row.len()).all(|j| row[j].is_none() == is_shared(i, j));
        if grid.costs.iter().enumerate().all(only_parts) {
            self.apart.push((link.u, link.v));
            return;
        }
        for side in 0..2 {
            for (own, &var) in x[side].iter().enumerate() {
                let cost = |other: usize| if side == 0 { grid.costs[own][other] } else { grid.costs[other][own] };
                let (allowed, forbidden): (Vec<_>, Vec<_>) =
                    (0..x[1 - side].len()).partition(|&other| cost(other).is_some());
                let total = |others: &[usize]| sum(others.iter().map(|&other| x[1 - side][other]));
                // By the other end's GUB the two rows are the same, so the shorter is taken.
                if allowed.len() < forbidden.len() {
                    self.model.add(var.at_most(total(&allowed)));
                } else if !forbidden.is_empty() {
                    self.model.add((var + total(&forbidden)).at_most(1));
                }
            }
        }
    }

    fn add_penalty(&mut self, number: usize, link: &Link, grid: &LinkCosts, penalty: f64) {
        let (w, mut parts) = (self.model.binary(format!("w[{number}]")), vec![Expr::new()]);
        self.model.set_priority(w, -1);
        self.buckets[0].push((w, penalty));
        for (row, &x) in grid.costs.iter().zip(&self.vars.x[link.u]).filter(|(row, _)| row.contains(&Some(penalty))) {
            let others = row.iter().zip(&self.vars.x[link.v]).filter(|&(&cost, _)| cost == Some(penalty));
            let part = x + sum(others.map(|(_, other)| other)) - 1;
            self.model.add(w.at_least(part.clone()));
            parts.push(part);
        }
        self.vars.maxima.push((w, parts));
    }

    fn add_products(&mut self, number: usize, link: &Link, grid: &LinkCosts) {
        let (table, x) = (self.table, [link.u, link.v].map(|end| &self.vars.x[end]));
        let mut margins = x.map(|vars| vec![Vec::new(); vars.len()]);
        for (i, row) in grid.costs.iter().enumerate() {
            for (j, &cost) in row.iter().enumerate() {
                let Some(cost) = cost.filter(|&cost| grid.form == Form::Transport || cost != 0.0) else { continue };
                let (a, b) = (table.lists[link.u][i], table.lists[link.v][j]);
                let z = self.model.binary(format!("z[{number},{},{}]", label_name(a), label_name(b)));
                self.model.set_priority(z, -1);
                self.vars.products.push([z, x[0][i], x[1][j]]);
                margins[0][i].push(z);
                margins[1][j].push(z);
                table.charge_link(link, (a, b), cost, |bucket, cost| self.buckets[bucket].push((z, cost)));
                if table.matching.has_distinct_costs {
                    self.of_cost.entry(cost.to_bits()).or_default().push(z);
                }
            }
        }
        for (margin, &x) in margins.iter().flatten().zip(x.into_iter().flatten()) {
            if grid.form == Form::Transport {
                self.model.add(sum(margin).equals(x));
            } else if !margin.is_empty() {
                self.model.add(sum(margin).at_most(x));
            }
        }
    }

    fn add_cliques(&mut self) {
        let (matching, lists, n) = (&self.table.matching, &self.table.lists, self.table.lists.len());
        let cliques = match matching.is_injective {
            true => vec![Vec::from_iter(0..n)],
            false => clique_cover(&Graph::new(n, self.apart.iter().copied())),
        };
        let is_onto = matching.is_injective && !matching.is_partial && n == matching.num_labels;
        for (clique, a) in cliques.iter().flat_map(|clique| (0..matching.num_labels).map(move |a| (clique, a))) {
            let vars: Vec<_> =
                clique.iter().filter_map(|&u| Some(self.vars.x[u][lists[u].binary_search(&a).ok()?])).collect();
            if is_onto {
                self.model.add_gub(vars);
            } else if vars.len() > 1 {
                self.model.add(sum(vars).at_most(1));
            }
        }
        for vars in self.of_cost.values() {
            self.model.add(sum(vars).at_most(1));
        }
    }

    fn add_objective(&mut self) {
        let (matching, bases) = (&self.table.matching, &self.table.buckets.bases);
        // A loop charges the same variables as its vertex, and the two must be added up before either is bounded.
        for terms in &mut self.buckets {
            *terms = Constraint::new(std::mem::take(terms), 0.0, 0.0).terms().to_vec();
        }
        let content = |&bucket: &usize| sum(self.buckets[bucket].iter().copied()) + bases[bucket];
        let owner = |var: Var| self.firsts.partition_point(|&first| first <= var.index());
        // Of the variables of one vertex or link, at most one is 1.
        let extreme = |bucket: usize, part: fn(f64, f64) -> f64| {
            let owners = self.buckets[bucket].chunk_by(|one, next| owner(one.0) == owner(next.0));
            bases[bucket] + owners.map(|terms| terms.iter().map(|&(_, cost)| cost).fold(0.0, part)).sum::<f64>()
        };
        let mut objective = Expr::new();
        for (number, group) in (1..).zip(&self.table.buckets.groups) {
            if let [bucket] = &group[..] {
                objective += content(bucket);
                continue;
            }
            let [lower, upper] = [f64::min, f64::max].map(|part: fn(f64, f64) -> f64| {
                group.iter().map(|&bucket| extreme(bucket, part)).fold(f64::NEG_INFINITY, f64::max)
            });
            let costs = |&bucket: &usize| self.buckets[bucket].iter().map(|&(_, cost)| cost).chain([bases[bucket]]);
            let is_whole = group.iter().flat_map(costs).all(|cost| cost.fract() == 0.0);
            let name = format!("K[{number}]");
            let peak = if is_whole {
                self.model.integer(name, lower, upper)
            } else {
                self.model.continuous(name, lower, upper)
            };
            self.model.set_priority(peak, -1);
            for bucket in group.iter().filter(|&&bucket| !self.buckets[bucket].is_empty()) {
                self.model.add(peak.at_least(content(bucket)));
            }
            self.vars.maxima.push((peak, group.iter().map(content).collect()));
            objective += peak;
        }
        self.model.set_objective(matching.sense, objective * matching.sense.sign() + matching.constant);
    }
}
