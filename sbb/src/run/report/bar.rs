//! A progress bar that shows the gap closing.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::problem::domain::Region;
use crate::problem::solution::Progress;
use crate::search::{Watch, Watcher};

const STEPS: u64 = 1000;

pub(crate) struct Bars;

#[derive(Default)]
struct Bar {
    /// Made at the first call, so that a short solve shows nothing.
    bar: Option<ProgressBar>,
    first_gap: Option<f64>,
}

impl Watcher for Bars {
    fn watch(self: Arc<Self>, _: &Region) -> Box<dyn Watch> {
        Box::<Bar>::default()
    }
}

impl Watch for Bar {
    fn period(&self) -> Duration {
        Duration::from_millis(100)
    }

    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        if progress.status.is_some() {
            self.bar = None;
            return ControlFlow::Continue(());
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{elapsed:>3} {bar:12} {wide_msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
        });
        if progress.gap().is_finite() {
            let first = *self.first_gap.get_or_insert(progress.gap());
            // The gap falls by orders of magnitude, so the scale is logarithmic.
            let target = progress.target.max(first * f64::EPSILON);
            let share = (first / progress.gap()).ln() / (first / target).ln();
            let share = if progress.gap() <= target { 1.0 } else { share };
            bar.set_position((share * STEPS as f64) as u64);
        }
        bar.set_message(progress.to_string());
        ControlFlow::Continue(())
    }
}
