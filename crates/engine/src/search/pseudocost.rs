//! What branching has taught so far, for each variable and then for each GUB, down and up.

/// The score of a branching is the product of its children's gains, with this floor under each so that one zero gain
/// does not hide the other (Achterberg, Koch and Martin, "Branching rules revisited").
const MIN_GAIN: f64 = 1e-6;

/// Infeasible children and propagated fixings only break ties.
const TIE_BREAK_WEIGHT: f64 = 1e-3;

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    total: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.total += value;
        self.count = self.count.saturating_add(1);
    }

    fn or(self, default: f64) -> f64 {
        if self.count == 0 { default } else { self.total / f64::from(self.count) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct History {
    gain_per_unit: Mean,
    failure: Mean,
    fixings: Mean,
}

/// How a child moves the LP point, so that its LP can update the pseudocosts.
#[derive(Clone, Debug)]
pub(crate) struct Lesson {
    /// The variables or GUBs to credit, each with its direction.
    pub(super) subjects: Box<[(u32, u8)]>,
    pub(super) distance: f64,
    pub(super) parent_objective: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Pseudocosts {
    histories: Vec<[History; 2]>,
    overall: History,
}

impl Pseudocosts {
    pub(super) fn new(subjects: usize) -> Self {
        Self { histories: vec![Default::default(); subjects], overall: History::default() }
    }

    /// A subject without a history gets the mean of all.
    pub(crate) fn per_unit(&self, subject: usize) -> [f64; 2] {
        let overall = self.overall.gain_per_unit.or(1.0);
        self.histories[subject].map(|history| history.gain_per_unit.or(overall))
    }

    pub(super) fn observations(&self, subject: usize) -> u32 {
        let [down, up] = &self.histories[subject];
        down.failure.count.min(up.failure.count)
    }

    /// Records a child's bound: infinite if it was infeasible.
    pub(super) fn learn(&mut self, lesson: &Lesson, child_bound: f64) {
        let gain = (child_bound - lesson.parent_objective).max(0.0) / lesson.distance.max(1e-4);
        self.update(lesson, |history| {
            history.failure.add(if gain.is_finite() { 0.0 } else { 1.0 });
            if gain.is_finite() {
                history.gain_per_unit.add(gain);
            }
        });
    }

    pub(super) fn learn_fixings(&mut self, lesson: &Lesson, fixings: usize) {
        self.update(lesson, |history| history.fixings.add(fixings as f64));
    }

    pub(super) fn score(&self, subject: usize, gains: [f64; 2]) -> f64 {
        let product = |[down, up]: [f64; 2], mean: f64| {
            let ratio = down.max(MIN_GAIN) * up.max(MIN_GAIN) / mean.max(MIN_GAIN).powi(2);
            ratio / (1.0 + ratio)
        };
        let histories = &self.histories[subject];
        let failure =
            product(histories.map(|history| history.failure.or(0.0) + 0.01), self.overall.failure.or(0.0) + 0.01);
        let fixings =
            product(histories.map(|history| history.fixings.or(0.0) + 1.0), self.overall.fixings.or(0.0) + 1.0);
        let floor = MIN_GAIN.max(1e-6 * self.overall.gain_per_unit.or(0.0));
        gains[0].max(floor) * gains[1].max(floor) * (1.0 + TIE_BREAK_WEIGHT * (failure + fixings))
    }

    fn update(&mut self, lesson: &Lesson, change: impl Fn(&mut History)) {
        for &(subject, direction) in &lesson.subjects {
            change(&mut self.histories[subject as usize][usize::from(direction)]);
        }
        change(&mut self.overall);
    }
}
