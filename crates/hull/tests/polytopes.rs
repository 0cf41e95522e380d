//! Hulls against the counts in the literature, and against trying every hyperplane.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use facetcut_hull::{Control, Description, Halt, Hull, Span, Vector};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn point(coordinates: impl IntoIterator<Item = i64>) -> Vector {
    [1].into_iter().chain(coordinates).collect()
}

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |a| (a + 1..n).map(move |b| (a, b)))
}

fn permutations(n: usize) -> Vec<Vec<usize>> {
    let grow = |shorter: Vec<Vec<usize>>, last: usize| {
        shorter.iter().flat_map(|p| (0..=last).map(move |at| [&p[..at], &[last], &p[at..]].concat())).collect()
    };
    (0..n).fold(vec![Vec::new()], grow)
}

fn cuts(n: usize) -> Vec<Vector> {
    (0..1_i64 << n).map(|side| point(pairs(n).map(|(a, b)| (side >> a ^ side >> b) & 1))).collect()
}

fn tours(n: usize) -> Vec<Vector> {
    let tour =
        |place: Vec<usize>| point(pairs(n).map(|(a, b)| [1, n - 1].contains(&place[a].abs_diff(place[b])).into()));
    permutations(n).into_iter().map(tour).collect()
}

fn orders(n: usize) -> Vec<Vector> {
    permutations(n).into_iter().map(|place| point(pairs(n).map(|(a, b)| (place[a] < place[b]).into()))).collect()
}

fn describe(points: &[Vector]) -> Description {
    Hull::new(points).describe(&Control::default())
}

fn class_sizes(description: &Description) -> Vec<usize> {
    let mut sizes: Vec<_> = (0..description.orbits.len()).map(|orbit| description.orbits.orbit(orbit).len()).collect();
    sizes.sort_unstable();
    sizes
}

#[test]
fn classic_polytopes_have_their_known_facets_and_classes() {
    assert_eq!(class_sizes(&describe(&cuts(6))), [80, 96, 192]);
    let cut = describe(&cuts(7));
    assert_eq!((cut.orbits.num_members(), cut.orbits.len()), (116_764, 11));
    let tour = describe(&tours(7));
    assert_eq!((tour.orbits.num_members(), tour.orbits.len()), (3437, 6));
    assert_eq!(class_sizes(&describe(&orders(6))), [70, 840]);
}

#[test]
#[ignore = "it takes many seconds"]
fn larger_classic_polytopes_too() {
    let start = std::time::Instant::now();
    let tour = describe(&tours(8));
    assert_eq!((tour.orbits.num_members(), tour.orbits.len()), (194_187, 24));
    println!("tours {:?}", start.elapsed());
    assert_eq!(describe(&orders(7)).orbits.num_members(), 87_472);
}

/// The hyperplanes through some of the points that have all of them on one side.
fn by_trial(points: &[Vector]) -> BTreeSet<Vector> {
    let length = points[0].length();
    let mut facets = BTreeSet::new();
    for subset in (0..1_u32 << points.len()).filter(|subset| subset.count_ones() as usize == length - 1) {
        let chosen = points.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1).map(|(_, point)| point);
        if let [normal] = Vec::from_iter(Span::of(length, chosen, length).orthogonal())[..] {
            let is_valid = |side: &Vector| points.iter().all(|point| side.dot(point).signum() >= 0);
            facets.extend([normal.clone(), normal.negated()].into_iter().filter(is_valid));
        }
    }
    facets.remove(&Vector::unit(length, 0));
    facets
}

#[test]
fn random_points_and_rays_of_any_magnitude_have_the_facets_that_trial_finds() {
    for seed in 0..400 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let (dimension, largest) = (rng.random_range(1..6), [1, 3, 1 << 20, 1 << 60][seed as usize % 4]);
        let mut generators = vec![point((0..dimension).map(|_| 0))];
        for _ in 0..rng.random_range(0..11) {
            let height = if seed % 3 == 0 { rng.random_range(0..4) } else { 1 };
            let coordinates = (0..dimension).map(|_| rng.random_range(-(seed as i64 % 2)..=largest));
            generators.push([height].into_iter().chain(coordinates).collect());
        }
        let hull = Hull::new(&generators);
        let found: BTreeSet<_> = hull.describe(&Control::default()).orbits.members().cloned().collect();
        assert_eq!(found, by_trial(hull.generators()), "seed {seed}");
        for facet in &found {
            let lifted = hull.frame().lift(facet);
            assert!(generators.iter().all(|generator| lifted.dot(generator).signum() >= 0), "seed {seed}");
            assert_eq!(hull.frame().reduce(&lifted), *facet, "seed {seed}");
        }
    }
}

#[test]
fn points_inside_are_no_vertices_and_hide_no_symmetry() {
    let description = describe(&[[0, 0], [7, 0], [0, 5], [1, 1], [2, 0]].map(point));
    assert_eq!((class_sizes(&description), description.vertices.unwrap().len()), (vec![3], 3));
}

#[test]
fn a_limit_leaves_true_facets() {
    let hull = Hull::new(&tours(7));
    let whole = hull.describe(&Control::default());
    for calls in [0, 30, 300, 1000] {
        let count = AtomicUsize::new(0);
        let should_stop = || count.fetch_add(1, Ordering::Relaxed) >= calls;
        let part = hull.describe(&Control { should_stop: &should_stop, ..Control::default() });
        assert_eq!(part.halt, Some(Halt::Stopped));
        assert!(part.orbits.members().all(|facet| whole.orbits.find(facet).is_some()));
    }
    assert_eq!(hull.describe(&Control { memory_bytes: 100_000, ..Control::default() }).halt, Some(Halt::Memory));
}
