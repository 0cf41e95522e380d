//! When a separator or heuristic runs.

/// The nodes at which a separator or heuristic runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// 0 stands for the root alone.
    depth_step: usize,
    is_adaptive: bool,
    delayed: bool,
    open_ended: bool,
}

impl Schedule {
    /// At every node.
    pub const EVERY_NODE: Self = Self::every_depth(1);

    /// At the root node only. Cuts found there stay in the pool, and return wherever they are violated.
    pub const ROOT: Self = Self::every_depth(0);

    /// At the root, and for a separator also at as many other nodes as its cuts there turn out to be worth.
    pub const WHERE_IT_PAYS: Self = Self { is_adaptive: true, ..Self::ROOT };

    /// At the nodes whose depth is a multiple of `step`.
    pub const fn every_depth(step: usize) -> Self {
        Self { depth_step: step, is_adaptive: false, delayed: false, open_ended: false }
    }

    /// For a separator: only in rounds in which the separators that are not delayed find nothing.
    pub const fn delayed(self) -> Self {
        Self { delayed: true, ..self }
    }

    /// For a separator whose cuts rest on earlier cuts, as Gomory's do, so that it may never run out of them. A root profile
    /// stops asking it when the bound stalls, and runs the others to their closure.
    pub const fn open_ended(self) -> Self {
        Self { open_ended: true, ..self }
    }

    pub(crate) fn is_open_ended(self) -> bool {
        self.open_ended
    }

    pub(crate) fn includes(self, depth: usize) -> bool {
        depth.is_multiple_of(self.depth_step)
    }

    pub(crate) fn is_adaptive(self) -> bool {
        self.is_adaptive
    }

    pub(crate) fn is_delayed(self) -> bool {
        self.delayed
    }
}
