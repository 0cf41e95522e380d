//! One graph to label, and its labelings as JSON: `{"labels": {"<vertex>": 1}}`.

use facetcut_check::{Certificate, Flaw, Proved};
use facetcut_engine::Sense;
use facetcut_formats::{GraphFormat, NamedGraph, write_graph};
use facetcut_graph::Graph;
use facetcut_study::{Drawing, Error, Formulation, Instance, Outcome, Panel, Purpose, Settings};
use serde_json::{Map, Value, json};

use crate::Labeling;

/// A graph to label. Any labels or weights that its file carries play no part.
#[derive(Clone, Debug)]
pub struct LabelingInstance {
    name: String,
    pub(crate) named: NamedGraph,
}

impl LabelingInstance {
    /// An instance with a name for results.
    pub fn new(name: impl Into<String>, graph: NamedGraph) -> Self {
        Self { name: name.into(), named: graph }
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        self.named.graph()
    }

    pub(crate) fn boxed(self) -> Box<dyn Instance> {
        Box::new(self)
    }

    pub(crate) fn induced(&self, vertices: &[usize]) -> Self {
        Self::new(&self.name, self.named.induced(vertices))
    }

    pub(crate) fn to_solution(&self, labeling: &Labeling) -> Value {
        let labels = self.named.names().iter().zip(labeling.labels());
        json!({ "labels": labels.map(|(name, &label)| (name.clone(), label.into())).collect::<Map<_, _>>() })
    }

    pub(crate) fn to_labeling(&self, solution: &Value) -> Result<Labeling, String> {
        let given = solution["labels"].as_object().ok_or("the solution has no object \"labels\"")?;
        let names = self.named.names();
        let mut holders = vec![None; names.len() + 1];
        let mut labels = Vec::with_capacity(names.len());
        for name in names {
            let value = given.get(name).ok_or_else(|| format!("vertex {name} has no label"))?;
            let label = value.as_u64().and_then(|label| usize::try_from(label).ok());
            let label = label.filter(|label| (1..=names.len()).contains(label)).ok_or_else(|| {
                format!("vertex {name} has the label {value}, which is no whole number from 1 to {}", names.len())
            })?;
            if let Some(other) = holders[label].replace(name) {
                return Err(format!("vertices {other} and {name} both have the label {label}"));
            }
            labels.push(label);
        }
        if given.len() > names.len() {
            return Err(format!("{} vertices have a label, but the graph has {}", given.len(), names.len()));
        }
        Ok(Labeling::new(self.graph(), labels))
    }
}

impl Instance for LabelingInstance {
    fn name(&self) -> &str {
        &self.name
    }

    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    fn formulate(&self, settings: &Settings, purpose: Purpose) -> Result<Formulation<'_>, Error> {
        crate::formulate::formulate(self, settings, purpose)
    }

    fn evaluate(&self, solution: &Value) -> Result<f64, String> {
        Ok(self.to_labeling(solution)?.value() as f64)
    }

    fn run(&self, settings: &Settings) -> Result<Outcome, Error> {
        crate::run::run(self, settings)
    }

    fn certifies(&self, settings: &Settings) -> bool {
        settings.method == "auto"
    }

    fn check_certificate(&self, certificate: &mut Certificate) -> Option<Result<Proved, Flaw>> {
        Some(facetcut_check::slabel::check(self.named.names(), self.graph().edges(), certificate))
    }

    /// Marks the vertices whose labels some edge pays.
    fn drawing(&self, solution: &Value) -> Option<Drawing> {
        let (graph, labeling) = (self.graph(), self.to_labeling(solution).ok()?);
        let title = format!("A labeling of value {}", labeling.value());
        let mut panel = Panel::new(title, graph.clone(), self.named.names().to_vec());
        let labels = labeling.labels();
        panel.texts = labels.iter().map(usize::to_string).collect();
        panel.marked_vertices =
            graph.vertices().filter(|&v| graph.neighbors(v).iter().any(|&w| labels[w] > labels[v])).collect();
        Some(vec![panel])
    }

    fn smaller(&self) -> Vec<Box<dyn Instance>> {
        let vertices = self.graph().vertices();
        let others = |v| vertices.clone().filter(|&w| w != v).collect::<Vec<_>>();
        let fewer_vertices = vertices.clone().filter(|_| vertices.len() > 1).map(|v| self.induced(&others(v)));
        let fewer_edges = (0..self.graph().num_edges()).map(|e| Self::new(&self.name, self.named.without_edge(e)));
        fewer_vertices.chain(fewer_edges).map(Self::boxed).collect()
    }

    fn to_text(&self) -> Option<String> {
        let mut text = Vec::new();
        write_graph(&self.named, &self.name, GraphFormat::Dimacs, &mut text).ok()?;
        String::from_utf8(text).ok()
    }
}
