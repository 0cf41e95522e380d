//! The double description method (Fukuda and Prodon, *Double description method revisited*).
//!
//! It finds the extreme rays of the cone `{r : v . r >= 0 for all given v}`. If the `v` are points these are the facets
//! of their hull, and if the `v` are inequalities they are the vertices. The `v` come in lexicographic order, which keeps
//! the cones on the way small for 0/1 points. Each one removes the rays that violate it, and makes a new ray from every
//! such ray and each of its neighbours that satisfies it strictly.

mod incidence;

use incidence::{Incidence, Neighbors};

use crate::{Control, Halt, Int, Progress, Span, Vector};

/// A step with fewer pairs of rays is over before a thread has started.
const PAIRS_FOR_THREADS: usize = 4_000_000;

/// Violating rays between two looks at the limits.
const RAYS_PER_BATCH: usize = 256;

/// What making a ray costs for each coordinate, in operations on words.
const WORK_PER_NEW_ENTRY: usize = 12;

pub(crate) struct DoubleDescription<'a> {
    /// In the order of their insertion.
    constraints: Vec<&'a Vector>,
    inserted: usize,
    rays: Vec<Vector>,
    incidence: Incidence,
    /// Operations on words so far, roughly.
    work: usize,
}

impl<'a> DoubleDescription<'a> {
    /// Starts from the cone of a basis. The vectors must be sorted, and span their space.
    pub(crate) fn new(vectors: &'a [Vector]) -> Self {
        let (basis, span) = Span::first_basis(vectors);
        debug_assert_eq!(basis.len(), vectors[0].length());
        let others = (0..vectors.len()).filter(|position| basis.binary_search(position).is_err());
        let constraints = basis.iter().copied().chain(others).map(|position| &vectors[position]).collect();
        let incidence = Incidence::of_simplex(basis.len(), vectors.len());
        Self { constraints, inserted: basis.len(), rays: span.duals().to_vec(), incidence, work: 0 }
    }

    /// Goes on to the end, or until the work since the start passes a limit. Returns whether it is at the end.
    pub(crate) fn run(&mut self, work_limit: usize, control: &Control) -> Result<bool, Halt> {
        while self.inserted < self.constraints.len() {
            if self.work > work_limit {
                return Ok(false);
            }
            self.insert_next(control)?;
            let (inserted, points, facets) = (self.inserted, self.constraints.len(), self.rays.len());
            (control.report)(Progress::Insertion { inserted, points, facets });
        }
        Ok(true)
    }

    pub(crate) fn into_rays(self) -> Vec<Vector> {
        self.rays
    }

    /// Rays that are already certain to be among the last ones: as many as a moment's work finds.
    pub(crate) fn into_final_rays(self) -> Vec<Vector> {
        const MAX_PRODUCTS: usize = 10_000_000;
        let waiting = &self.constraints[self.inserted..];
        let candidates = self.rays.into_iter().take(MAX_PRODUCTS / waiting.len().max(1));
        candidates.filter(|ray| waiting.iter().all(|constraint| constraint.dot(ray).signum() >= 0)).collect()
    }

    /// A limit leaves the cone as it was.
    fn insert_next(&mut self, control: &Control) -> Result<(), Halt> {
        let constraint = self.constraints[self.inserted];
        let length = constraint.length();
        let slacks: Vec<Int> = self.rays.iter().map(|ray| ray.dot(constraint)).collect();
        let violating: Vec<_> = (0..slacks.len()).filter(|&ray| slacks[ray].signum() < 0).collect();
        let edges = self.crossing_edges(&violating, &slacks, control)?;
        self.work += length * (self.rays.len() + WORK_PER_NEW_ENTRY * edges.len());

        for (outer, inner) in edges {
            self.rays.push(self.rays[outer].eliminated(&slacks[outer], &self.rays[inner], &slacks[inner]));
            self.incidence.push_common(outer, inner);
        }
        for ray in (0..self.rays.len()).filter(|&ray| slacks.get(ray).is_none_or(Int::is_zero)) {
            self.incidence.set_tight(ray, self.inserted);
        }
        for &ray in violating.iter().rev() {
            self.rays.swap_remove(ray);
            self.incidence.swap_remove(ray);
        }
        self.inserted += 1;
        Ok(())
    }

    /// The pairs of adjacent rays of which the first has a negative slack, and the second a positive one.
    fn crossing_edges(
        &mut self,
        violating: &[usize],
        slacks: &[Int],
        control: &Control,
    ) -> Result<Vec<(usize, usize)>, Halt> {
        if violating.is_empty() {
            return control.check_time().map(|()| Vec::new());
        }
        let length = self.constraints[0].length();
        let columns = self.incidence.columns(self.inserted);
        let edges_from = |outers: &[usize]| {
            let mut search = Neighbors::new(&self.incidence, &columns, length.saturating_sub(2));
            let mut edges = Vec::new();
            for &outer in outers {
                edges.extend(search.of(outer).filter(|&inner| slacks[inner].signum() > 0).map(|inner| (outer, inner)));
            }
            (edges, search.work())
        };
        let threads = if violating.len() * slacks.len() < PAIRS_FOR_THREADS { 1 } else { control.threads.max(1) };
        let (mut edges, mut work) = (Vec::new(), columns.work());
        for batch in violating.chunks(RAYS_PER_BATCH * threads) {
            control.check(slacks.len() + edges.len(), length, 2 * self.incidence.bytes_per_ray())?;
            let parts = if threads == 1 {
                vec![edges_from(batch)]
            } else {
                std::thread::scope(|scope| {
                    let workers: Vec<_> =
                        batch.chunks(RAYS_PER_BATCH).map(|part| scope.spawn(|| edges_from(part))).collect();
                    workers.into_iter().map(|worker| worker.join().expect("a search does not panic")).collect()
                })
            };
            for (found, spent) in parts {
                edges.extend(found);
                work += spent;
            }
        }
        self.work += work;
        Ok(edges)
    }
}
