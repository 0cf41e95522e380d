//! What the numbers inside the solver count. Callers give and get plain `usize`.

pub(crate) use facetcut_index::{Idx, IndexVec, IndexView, index_type};

index_type! {
    /// A row of `A`.
    pub(crate) struct Row;
    /// A column of `[A I]`, which is a variable: first the caller's columns, then the logical of each row.
    pub(crate) struct Col;
    /// A place in the basis. There are as many as rows, but in no relation to them.
    pub(crate) struct Position;
    /// A pivot of the factors, in the order of elimination.
    pub(crate) struct Slot;
}

/// The index that stands for a missing one. No vector reaches it.
#[inline]
pub(crate) fn none<I: Idx>() -> I {
    I::new(u32::MAX as usize)
}
