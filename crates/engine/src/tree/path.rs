//! The bounds on the way from the root to a node, and the moves of a domain from one such way to another.

use std::sync::Arc;

use crate::domain::bounds::Domain;
use crate::domain::trail::{Position, Reason};
use crate::program::Bound;

/// What the allocator adds to each block.
pub(crate) const ALLOCATION_OVERHEAD: usize = 24;

/// One step of a path. Nodes share the segments above them.
pub(crate) struct Segment {
    pub(crate) parent: Option<Arc<Segment>>,
    bounds: Box<[Bound]>,
    reason: Reason,
    /// The number of segments above it.
    level: u32,
}

impl Segment {
    pub(crate) fn below(parent: Option<Arc<Segment>>, bounds: Vec<Bound>, reason: Reason) -> Arc<Self> {
        let level = parent.as_ref().map_or(0, |parent| parent.level + 1);
        Arc::new(Self { parent, bounds: bounds.into(), reason, level })
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.bounds) + 2 * ALLOCATION_OVERHEAD
    }
}

/// A deep path would overflow the stack if each segment dropped its parent.
impl Drop for Segment {
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut segment) = next.and_then(Arc::into_inner) {
            next = segment.parent.take();
        }
    }
}

/// The segments that a domain is under, each with the mark from before it.
#[derive(Default)]
pub(crate) struct Path(Vec<(Arc<Segment>, Position)>);

impl Path {
    /// Undoes the path back to its last common segment with the target's, and returns the target's others, in order.
    pub(crate) fn retreat_towards<'a>(
        &mut self,
        target: Option<&'a Arc<Segment>>,
        domain: &mut Domain,
    ) -> Vec<&'a Arc<Segment>> {
        let is_on_path =
            |segment: &Arc<Segment>| self.0.get(segment.level as usize).is_some_and(|(on, _)| Arc::ptr_eq(on, segment));
        let ancestry = std::iter::successors(target, |segment| segment.parent.as_ref());
        let mut missing: Vec<_> = ancestry.take_while(|segment| !is_on_path(segment)).collect();
        self.shorten(target.map_or(0, |segment| segment.level as usize + 1) - missing.len(), domain);
        missing.reverse();
        missing
    }

    /// Applies a segment that continues the path, without propagating it.
    pub(crate) fn descend(&mut self, segment: &Arc<Segment>, domain: &mut Domain) {
        debug_assert_eq!(segment.level as usize, self.0.len());
        self.0.push((segment.clone(), domain.mark()));
        for &bound in &segment.bounds {
            domain.tighten(bound, segment.reason);
        }
    }

    /// Undoes the last segment, with all that followed from it.
    pub(crate) fn ascend(&mut self, domain: &mut Domain) {
        self.shorten(self.0.len().saturating_sub(1), domain);
    }

    /// Where the changes of the last segment begin on the trail.
    pub(crate) fn last_mark(&self) -> Position {
        self.0.last().map_or_else(Position::default, |&(_, mark)| mark)
    }

    fn shorten(&mut self, length: usize, domain: &mut Domain) {
        if let Some(&(_, mark)) = self.0.get(length) {
            domain.backtrack(mark);
            self.0.truncate(length);
        }
    }
}

#[cfg(test)]
mod tests {
    use facetcut_index::Idx;

    use super::*;
    use crate::program::{Column, Program};

    #[test]
    fn a_move_undoes_only_what_the_two_paths_do_not_share() {
        let step =
            |parent, column| Segment::below(parent, vec![Bound::at_most(Column::new(column), 0.0)], Reason::Decision);
        let top = step(None, 0);
        let (left, right) = (step(Some(top.clone()), 1), step(Some(top), 2));
        let (mut domain, mut path) = (Domain::new(&Program::of_integers(3, 1.0, &[])), Path::default());
        for (target, steps, uppers) in [(&left, 2, [0.0, 0.0, 1.0]), (&right, 1, [0.0, 1.0, 0.0])] {
            let missing = path.retreat_towards(Some(target), &mut domain);
            assert_eq!(missing.len(), steps);
            missing.into_iter().for_each(|segment| path.descend(segment, &mut domain));
            assert_eq!([0, 1, 2].map(|column| domain.bounds(Column::new(column)).1), uppers);
        }
    }
}
