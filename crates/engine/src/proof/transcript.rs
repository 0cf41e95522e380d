//! What a certified search leaves behind: its tree, and the cuts that each node had.
//!
//! Nothing in it is trusted. A certificate is derived from the model alone, and the transcript only says where to look.
//! So a step that is missing here costs that derivation time, and can never make it wrong.

use std::sync::Arc;

use facetcut_lp::BasisStatus;
use rustc_hash::FxHashMap;

use crate::branching::split::Branching;
use crate::constraint::Constraint;
use crate::plugin::node_data::NodeData;
use crate::proof::split::SplitReason;
use crate::relaxation::basis;
use crate::relaxation::cut::Cut;
use crate::relaxation::linear::{Layout, Relaxation};
use crate::report::PluginKind;
use crate::statistics::Statistics;
use crate::var::{BoundChange, Var};

/// The reasons of forgotten cuts are dropped whenever there are this many reasons, and twice as many as last time.
const FEWEST_REASONS_TO_SWEEP: usize = 1_000;

/// The tree and the cuts of one search.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    /// The root is the first.
    pub nodes: Vec<Node>,
    /// Each comes after those that its reason names.
    pub cuts: Vec<UsedCut>,
    /// The root's last basis, if it has had an LP.
    pub root_basis: Option<RootBasis>,
}

/// A node of the tree.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// The cuts of its last LP, ascending. `None` if it was never taken up.
    pub cuts: Option<Arc<[u32]>>,
    /// How it was branched on.
    pub split: Option<Box<Split>>,
}

/// Two children.
#[derive(Clone, Debug)]
pub struct Split {
    /// The parent's bound, minimised.
    pub bound: f64,
    /// Down, and up.
    pub children: [Child; 2],
}

/// One side of a split.
#[derive(Clone, Debug)]
pub struct Child {
    /// Its place in [`Transcript::nodes`].
    pub node: usize,
    /// The bounds that it adds.
    pub changes: Vec<Change>,
    /// The rows that it adds.
    pub rows: Vec<Constraint>,
}

/// A bound that a child adds.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// Its variable.
    pub var: Var,
    /// Whether it is an upper bound.
    pub is_upper: bool,
    /// Its value.
    pub value: f64,
}

/// A cut or a lazy row that has been in an LP.
#[derive(Clone, Debug)]
pub struct UsedCut {
    /// The inequality.
    pub constraint: Constraint,
    /// The plug-in that offered it.
    pub family: String,
    /// Whether it is a row of the model.
    pub is_lazy_row: bool,
    /// Whether it holds only below its node.
    pub is_local: bool,
    /// Why it holds, if its family has said so.
    pub reason: Option<SplitReason<RowName>>,
}

/// A row of an LP.
#[derive(Clone, Copy, Debug)]
pub enum RowName {
    /// By its place in [`Model::rows`](crate::Model::rows).
    Model(usize),
    /// By its place in [`Transcript::cuts`].
    Cut(u32),
}

/// A basis in the model's terms.
#[derive(Clone, Debug)]
pub struct RootBasis {
    /// For each variable.
    pub vars: Vec<BasisStatus>,
    /// For each row of the model.
    pub rows: Vec<BasisStatus>,
    /// The nonbasic cuts.
    pub cuts: Vec<(u32, BasisStatus)>,
}

/// A node's place in the transcript, which it carries among its data.
struct Place(usize);

#[derive(Debug)]
enum Premise {
    Model(usize),
    Cut(Arc<Cut>),
}

/// Writes a transcript. Cuts are known by their address, which stays theirs for as long as they are held here.
#[derive(Debug, Default)]
pub(crate) struct Scribe {
    transcript: Transcript,
    numbers: FxHashMap<usize, (Arc<Cut>, u32)>,
    /// Those of the cuts that have not been in an LP yet.
    reasons: FxHashMap<usize, (Arc<Cut>, SplitReason<Premise>)>,
    reasons_after_sweep: usize,
    last_cuts: Arc<[u32]>,
    bytes: usize,
}

fn address(cut: &Arc<Cut>) -> usize {
    Arc::as_ptr(cut).addr()
}

impl Scribe {
    pub(crate) fn note_reason(&mut self, cut: &Arc<Cut>, reason: SplitReason, layout: &Layout) {
        // The pool hands back an older cut for one that equals it. That one keeps its own reason.
        if self.numbers.contains_key(&address(cut)) || self.reasons.contains_key(&address(cut)) {
            return;
        }
        let reason = reason.renamed(|row| match row.checked_sub(layout.num_model_rows()) {
            None => Some(Premise::Model(layout.presolved.reduced.origins[row].position)),
            Some(place) => layout.cuts.get(place).map(|entry| Premise::Cut(entry.cut.clone())),
        });
        self.reasons.insert(address(cut), (cut.clone(), reason));
        if self.reasons.len() > FEWEST_REASONS_TO_SWEEP.max(2 * self.reasons_after_sweep) {
            self.reasons.retain(|_, (cut, _)| Arc::strong_count(cut) > 1);
            self.reasons_after_sweep = self.reasons.len();
        }
    }

    /// Gives the children their places.
    pub(crate) fn note_split(&mut self, parent: &NodeData, bound: f64, branching: &mut Branching) {
        let parent = self.place_of(parent);
        let nodes = &mut self.transcript.nodes;
        let children = branching.children.each_mut().map(|child| {
            child.data.set(Arc::new(Place(nodes.len())));
            nodes.push(Node::default());
            self.bytes += size_of::<Node>() + size_of::<Split>() / 2 + size_of_val(&child.changes[..]);
            let changes =
                child.changes.iter().map(|&BoundChange { var, is_upper, value }| Change { var, is_upper, value });
            Child { node: nodes.len() - 1, changes: changes.collect(), rows: child.rows.clone() }
        });
        nodes[parent].split = Some(Box::new(Split { bound, children }));
    }

    /// Notes the LP with which the work on a node has ended.
    pub(crate) fn note_node(&mut self, node: &NodeData, relaxation: &Relaxation, rows: usize, names: &Statistics) {
        let mut cuts: Vec<u32> = relaxation.cuts().map(|(_, cut)| self.number(cut, names)).collect();
        cuts.sort_unstable();
        if *self.last_cuts != cuts {
            self.bytes += size_of_val(&cuts[..]);
            self.last_cuts = cuts.into();
        }
        let place = self.place_of(node);
        self.transcript.nodes[place].cuts = Some(self.last_cuts.clone());
        if place == 0 {
            let basis = basis::in_model(relaxation, rows);
            let tight = basis::tight_cuts(relaxation);
            let cuts = tight.iter().map(|(cut, status)| (self.number(cut, names), *status)).collect();
            self.transcript.root_basis = Some(RootBasis { vars: basis.vars, rows: basis.rows, cuts });
        }
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn finish(&mut self) -> Transcript {
        self.place_of(&NodeData::default());
        std::mem::take(self).transcript
    }

    fn place_of(&mut self, node: &NodeData) -> usize {
        if self.transcript.nodes.is_empty() {
            self.transcript.nodes.push(Node::default());
        }
        node.get::<Place>().map_or(0, |place| place.0)
    }

    fn number(&mut self, cut: &Arc<Cut>, names: &Statistics) -> u32 {
        if let Some(&(_, number)) = self.numbers.get(&address(cut)) {
            return number;
        }
        let reason = self.reasons.remove(&address(cut)).map(|(_, reason)| {
            reason.renamed(|premise| match premise {
                Premise::Model(position) => Some(RowName::Model(position)),
                Premise::Cut(cut) => Some(RowName::Cut(self.number(&cut, names))),
            })
        });
        let (number, author) = (self.transcript.cuts.len() as u32, &names[cut.origin]);
        self.bytes += 2 * cut.constraint.memory_bytes() + size_of::<UsedCut>();
        self.transcript.cuts.push(UsedCut {
            constraint: cut.constraint.clone(),
            family: author.name.clone(),
            is_lazy_row: author.kind == PluginKind::LazyConstraint && !cut.is_local(),
            is_local: cut.is_local(),
            reason,
        });
        self.numbers.insert(address(cut), (cut.clone(), number));
        number
    }
}
