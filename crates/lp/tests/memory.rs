//! What the solver asks of the allocator, as a counting allocator sees it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use facetcut_lp::{Limits, Lp, Status};

#[path = "lp/labeling.rs"]
mod labeling;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
    static BYTES_HELD: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes unchanged to the system allocator, and the counters themselves never allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        BYTES_HELD.set(BYTES_HELD.get() + layout.size() as isize);
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES_HELD.set(BYTES_HELD.get() - layout.size() as isize);
        // SAFETY: the pointer came from `System` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn solved_grid(side: usize) -> Lp {
    let (columns, rows) = labeling::grid_labeling(side);
    let mut lp = Lp::new(columns, &rows);
    assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
    lp
}

/// What a tree does at its nodes: probe, branch, solve, bound and backtrack.
fn visit_nodes(lp: &mut Lp, count: usize) {
    for node in 0..count {
        let column = 31 * node % 625;
        lp.probe(&[(column, 1.0, 1.0)], &Limits::default().iterations(20));
        for lower in [1.0, 0.0] {
            lp.set_column_bounds(column, lower, 1.0);
            assert_eq!(lp.solve(&Limits::default()), Status::Optimal);
            assert!(lp.safe_bound() > 0.0);
        }
    }
}

#[test]
fn pivots_allocate_nothing_once_the_buffers_have_grown() {
    let mut lp = solved_grid(5);
    visit_nodes(&mut lp, 300);
    let (allocations, before) = (ALLOCATIONS.get(), lp.statistics());
    visit_nodes(&mut lp, 100);
    assert_eq!(ALLOCATIONS.get() - allocations, 0);
    assert!(lp.statistics().dual_pivots > before.dual_pivots + 1000);
    assert!(lp.statistics().factorisations > before.factorisations + 10);
}

#[test]
fn memory_is_reported_truly_and_grows_in_line_with_the_nonzeros() {
    let measure = |side: usize| {
        let before = BYTES_HELD.get();
        let lp = solved_grid(side);
        assert_eq!(lp.memory_bytes() as isize, BYTES_HELD.get() - before);
        (lp.num_nonzeros(), lp.memory_bytes() / lp.num_nonzeros())
    };
    let ((few, small_share), (many, large_share)) = (measure(4), measure(7));
    assert!(many >= 10 * few);
    assert!(2 * large_share <= 3 * small_share, "{small_share} and {large_share} bytes a nonzero");
}
