//! Whether a few edges of the source can all be kept: a backtracking search for their copy in the target.

use crate::view::View;

/// One search gives up after this many steps, and then proves nothing.
const MAX_STEPS: usize = 500_000;

/// A vertex of the pattern, in the order in which they are placed.
struct Place {
    vertex: usize,
    degree: usize,
    /// Its neighbours that are placed before it, each by its position and with the edge.
    earlier: Vec<(usize, usize)>,
}

/// Searches that share a number of steps.
pub(super) struct CopySearch<'a> {
    view: View<'a>,
    steps_left: usize,
    /// The number of steps left at which the present search gives up.
    give_up_at: usize,
    images: Vec<usize>,
}

impl<'a> CopySearch<'a> {
    pub(super) fn new(view: View<'a>, steps: usize) -> Self {
        Self { view, steps_left: steps, give_up_at: 0, images: Vec::new() }
    }

    pub(super) fn has_steps(&self) -> bool {
        self.steps_left >= MAX_STEPS
    }

    /// Whether the search came to its end without a mapping that keeps all these edges.
    pub(super) fn proves_absent(&mut self, edges: &[usize]) -> bool {
        self.give_up_at = self.steps_left.saturating_sub(MAX_STEPS);
        self.images.clear();
        !self.may_extend(&self.order(edges))
    }

    /// Next comes the vertex with the most neighbours placed, and among those the one with the most edges.
    fn order(&self, edges: &[usize]) -> Vec<Place> {
        let ends = |e: usize| self.view.source().graph.edges()[e];
        let arcs: Vec<_> = edges.iter().flat_map(|&e| [(ends(e).0, ends(e).1, e), (ends(e).1, ends(e).0, e)]).collect();
        let mut order: Vec<Place> = Vec::new();
        loop {
            let position = |vertex: usize| order.iter().position(|place| place.vertex == vertex);
            let place = |vertex: usize| {
                let around = || arcs.iter().filter(move |arc| arc.0 == vertex);
                let earlier = around().filter_map(|&(_, other, e)| Some((position(other)?, e))).collect();
                Place { vertex, degree: around().count(), earlier }
            };
            let waiting = arcs.iter().map(|arc| arc.0).filter(|&vertex| position(vertex).is_none());
            match waiting.map(place).max_by_key(|place| (place.earlier.len(), place.degree)) {
                Some(next) => order.push(next),
                None => return order,
            }
        }
    }

    /// True if the images so far extend to a copy, or if the steps run out.
    fn may_extend(&mut self, order: &[Place]) -> bool {
        let Some(place) = order.get(self.images.len()) else { return true };
        let (view, target) = (self.view, &self.view.target().graph);
        let around = place.earlier.first().map(|&(position, _)| target.neighbors(self.images[position]));
        for choice in 0..around.map_or(target.num_vertices(), <[usize]>::len) {
            if self.steps_left == self.give_up_at {
                return true;
            }
            self.steps_left -= 1;
            let image = around.map_or(choice, |neighbors| neighbors[choice]);
            let keeps = |&(position, e): &(usize, usize)| {
                target.edge_between(self.images[position], image).is_some_and(|w| view.c(e, w).is_some())
            };
            let is_free = view.y(place.vertex, image).is_some() && !self.images.contains(&image);
            if is_free && target.degree(image) >= place.degree && place.earlier.iter().all(keeps) {
                self.images.push(image);
                if self.may_extend(order) {
                    return true;
                }
                self.images.pop();
            }
        }
        false
    }
}
