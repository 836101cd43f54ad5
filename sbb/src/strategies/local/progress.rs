//! Judges the steps of a descent: how far the next may go, and when to stop.

/// The violation up to which a point counts as feasible, pending a proof.
pub(super) const NEARLY: f64 = 1e-6;

/// What is known of the minimum.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) floor: f64,
    pub(super) best: f64,
    /// The absolute and the relative tolerance.
    pub(super) tolerances: [f64; 2],
}

impl Target {
    /// For a descent that ignores the objective.
    pub(super) const NONE: Self =
        Self { floor: f64::NEG_INFINITY, best: f64::INFINITY, tolerances: [0.0; 2] };

    /// The gap that is allowed once a point with this value is found.
    pub(super) fn gap(self, value: f64) -> f64 {
        self.tolerances[0].max(self.tolerances[1] * value.min(self.best).abs())
    }
}

/// Why a descent ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Settled,
    /// Its steps had to be far shorter than the model's, as at a kink.
    Blocked,
    Unfinished,
}

/// What one step did.
pub(super) struct Step {
    /// The objective after it; `None` if that is ignored.
    pub(super) value: Option<f64>,
    /// The fall in merit that the model promised, and that it made.
    pub(super) promise: f64,
    pub(super) gain: f64,
    /// The share of the model's step that it took, and its length in reaches.
    pub(super) share: f64,
    pub(super) stride: f64,
    /// The largest violation before and after it, and the price of all that is left.
    pub(super) violations: [f64; 2],
    pub(super) penalty: f64,
}

pub(super) struct Progress {
    target: Target,
    constrained: bool,
    /// The longest step, in reaches.
    pub(super) radius: f64,
    /// The least curvature of the model, in units of the objective's change over one reach.
    pub(super) ridge: f64,
    steps_left: usize,
    /// The steps in a row that gained little, and how many are allowed.
    stalls: usize,
    patience: usize,
}

impl Progress {
    pub(super) fn new(target: Target, constrained: bool, patience: usize) -> Self {
        let (radius, steps_left) = if constrained { (1.0, 50) } else { (f64::INFINITY, 150) };
        Self { target, constrained, radius, ridge: 1e-2, steps_left, stalls: 0, patience }
    }

    /// `None` to go on.
    pub(super) fn judge(&mut self, step: &Step) -> Option<End> {
        let &Step { promise, gain, share, stride, violations: [before, after], penalty, .. } = step;
        if share >= 1.0 {
            self.ridge = (0.1 * self.ridge).max(1e-11);
            self.radius = self.radius.max(if gain > 0.6 * promise { 2.5 * stride } else { 0.0 });
        } else if self.constrained {
            self.radius = (2.0 * stride).max(0.1 * self.radius);
        }
        let (mending, target) = (after > 1e-10 && after < 0.7 * before, self.target);
        let (value, gap) = step.value.map_or((0.0, 0.0), |value| (value, target.gap(value)));
        let slow = if step.value.is_none() || after > NEARLY {
            gain < 0.02 * penalty && !mending
        } else {
            gain < 1e-4 * gap
        };
        // A search that is creeping far above the incumbent will not get there.
        let pace = if self.constrained { 1e-2 } else { 1e-4 };
        let creeping = step.value.is_some() && gain < pace * (value - target.best);
        self.stalls = if slow || creeping { self.stalls + 1 } else { 0 };
        self.steps_left -= 1;
        let least = if after > NEARLY { 1e-5 * penalty } else { 1e-6 * gap };
        let settled = promise <= least.max(1e-15 * value.abs()) && !mending;
        if settled || (after == 0.0 && (step.value.is_none() || value - target.floor < 1e-3 * gap))
        {
            Some(End::Settled)
        } else if self.stalls > self.patience {
            Some(if share < 1e-2 && promise > gap { End::Blocked } else { End::Settled })
        } else {
            (self.steps_left == 0).then_some(End::Unfinished)
        }
    }
}
