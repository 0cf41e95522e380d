//! S-labeling as a [`Problem`].

use facetcut_formats::{NamedGraph, Parsed, Source, read_graph};
use facetcut_graph::generate::{complete, cycle, random_edges};
use facetcut_study::{Entry, Error, Instance, Problem, ProblemOption, ProblemOptions};

use crate::LabelingInstance;
use crate::cuts::{LevelFamily, STAGGERED_CYCLE};
use crate::method::Method;

const LARGEST_COMPONENT: &str = "largest-component";

/// The problem `slabel`.
#[derive(Clone, Copy, Debug, Default)]
pub struct SLabeling;

impl Problem for SLabeling {
    fn entry(&self) -> Entry {
        Entry::new("slabel", "S-labeling: number the vertices so that the edges' smaller labels have the least sum")
    }

    fn methods(&self) -> Vec<Entry> {
        Method::entries()
    }

    fn cut_families(&self) -> Vec<Entry> {
        let summary = |family| match family {
            LevelFamily::Triangle => "a triangle needs two of its vertices to be covered",
            LevelFamily::Clique => "y vertices of a clique that come after level k leave y (y - 1) / 2 edges uncovered",
            LevelFamily::Cycle => "an odd cycle needs more than half of its vertices to be covered",
        };
        LevelFamily::ALL
            .into_iter()
            .map(|family| Entry::new(family.name(), summary(family)))
            .chain([STAGGERED_CYCLE])
            .collect()
    }

    fn options(&self) -> Vec<ProblemOption> {
        vec![ProblemOption::flag(LARGEST_COMPONENT, "keep only the graph's largest connected component")]
    }

    fn read(&self, sources: &[Source], options: &ProblemOptions) -> Result<Parsed<Box<dyn Instance>>, Error> {
        let [source] = sources else {
            return Err(Error::Usage(format!("slabel takes one graph, not {}", sources.len())));
        };
        let Parsed { value: graph, warnings } = read_graph(source, options.get("format")?)?;
        let graph = if options.has(LARGEST_COMPONENT) { graph.largest_component() } else { graph };
        Ok(Parsed { value: LabelingInstance::new(source.stem(), graph).boxed(), warnings })
    }

    /// F2 has n! 2^m solutions, which allows five vertices and seven edges.
    fn small_instances(&self, seed: u64) -> Vec<Box<dyn Instance>> {
        let fixed = [("complete4", complete(4)), ("cycle5", cycle(5))].map(|(name, graph)| (name.to_owned(), graph));
        let random = [6, 7].map(|m| Some((format!("random5-{m}-{seed}"), random_edges(5, m, seed)?)));
        let graphs = fixed.into_iter().chain(random.into_iter().flatten());
        graphs.map(|(name, graph)| LabelingInstance::new(name, NamedGraph::numbered(graph)).boxed()).collect()
    }
}
