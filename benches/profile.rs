//! What a root profile's bookkeeping costs: the laboratory's profile beside the bare rounds of cuts on the same model.

use std::hint::black_box;

use criterion::Criterion;
use facetcut::formats::NamedGraph;
use facetcut::graph::generate::random_regular;
use facetcut::lab::{ProfileOptions, profile};
use facetcut::slabel::{LabelingInstance, SLabeling};
use facetcut::study::{Instance, Purpose, Settings};

fn root_of_a_random_graph(criterion: &mut Criterion) {
    let graph = random_regular(20, 4, 1).expect("the degree is even");
    let instance = LabelingInstance::new("random", NamedGraph::numbered(graph));
    let settings = Settings::new("f2").with_cuts("triangle,level-cycle");
    let mut options = ProfileOptions::default();
    options.best_seconds = Some(0.0);

    let mut group = criterion.benchmark_group("root");
    group.sample_size(20);
    group.bench_function("bare", |bencher| {
        bencher.iter(|| {
            let formulation = instance.formulate(&settings, Purpose::Root).and_then(|model| model.configure(&settings));
            formulation.expect("the model fits").solver().root().expect("the model is sound").bound
        });
    });
    group.bench_function("profiled", |bencher| {
        bencher.iter(|| {
            let profile = profile(&SLabeling, &instance, &settings, options).expect("the model fits");
            black_box((profile.to_string(), profile.cuts_text(), profile.point_text()))
        });
    });
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    root_of_a_random_graph(&mut criterion);
    criterion.final_summary();
}
