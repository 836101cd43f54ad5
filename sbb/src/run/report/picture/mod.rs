//! Pictures of a search, as SVG.

mod axis;
mod bounds;
mod canvas;
mod partition;
mod plane;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::arithmetic::Interval;
use crate::error::Error;
use crate::problem::domain::Region;
use crate::problem::solution::Progress;
use crate::search::{Trace, Watch, Watcher};

/// Records a solve, and draws it as SVG. Clones share the record, which is that of the last solve.
///
/// ```
/// use sbb::prelude::*;
///
/// #[objective]
/// fn cost(x: &[f64; 3]) -> f64 {
///     (x[0] - 0.2).powi(2) + (5.0 * x[1]).sin() * x[2]
/// }
///
/// let recorder = sbb::Recorder::new().title("A blend").labels(["sand", "silt", "clay"]);
/// Solver::new().record(&recorder).minimize(cost::objective(), &Simplex::standard())?;
/// assert!(recorder.partition_svg()?.contains("clay"));
/// assert!(recorder.bounds_svg()?.starts_with("<svg"));
/// # Ok::<(), sbb::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Recorder {
    title: String,
    labels: Option<Vec<String>>,
    last: Arc<Mutex<Option<Recording>>>,
}

#[derive(Clone, Debug)]
struct Recording {
    region: Region,
    /// The enclosure against seconds.
    history: Vec<(f64, Interval)>,
    /// The latest progress.
    end: Option<Progress>,
    trace: Option<Trace>,
    point: Option<Vec<f64>>,
}

impl Recorder {
    /// A recorder that has seen no solve.
    pub fn new() -> Self {
        Self::default()
    }

    /// The heading of the pictures.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// A name for each variable. The default is `x[0]`, `x[1]` and so on.
    pub fn labels(mut self, labels: impl IntoIterator<Item: Into<String>>) -> Self {
        self.labels = Some(labels.into_iter().map(Into::into).collect());
        self
    }

    /// The cells, coloured by why each went, with the monotone directions and the best point. It
    /// shows the first 50,000 cells and directions, and says so if there were more.
    ///
    /// # Errors
    /// [`Error::NoPicture`] if no solve has ended, or unless the domain was a triangle or a box
    /// with two free variables. [`Error::InvalidSetting`] if the labels do not fit the variables.
    pub fn partition_svg(&self) -> Result<String, Error> {
        self.draw(|recording| {
            let reason = "a partition needs a triangle, or a box with two free variables";
            let trace = recording.trace.as_ref().ok_or(Error::NoPicture { reason })?;
            let labels = self.names(recording.region.hull.len())?;
            Ok(partition::draw(recording, trace, &self.title, &labels))
        })
    }

    /// Both bounds and their gap against time, for any domain.
    ///
    /// # Errors
    /// [`Error::NoPicture`] if no solve has ended.
    pub fn bounds_svg(&self) -> Result<String, Error> {
        self.draw(|recording| Ok(bounds::draw(recording, &self.title)))
    }

    fn draw(
        &self,
        draw: impl FnOnce(&Recording) -> Result<String, Error>,
    ) -> Result<String, Error> {
        let reason = "no solve has ended that was given this recorder by `Solver::record`";
        draw(self.lock().as_ref().ok_or(Error::NoPicture { reason })?)
    }

    fn names(&self, variables: usize) -> Result<Vec<String>, Error> {
        match &self.labels {
            None => Ok((0..variables).map(|axis| format!("x[{axis}]")).collect()),
            Some(labels) if labels.len() == variables => Ok(labels.clone()),
            Some(labels) => Err(Error::InvalidSetting {
                setting: "labels",
                reason: format!("there are {} for {variables} variables", labels.len()),
            }),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Recording>> {
        self.last.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Recording {
    /// The result, for the line under the title.
    fn summary(&self) -> String {
        let Some(Progress { enclosure, stats, status: Some(status), .. }) = self.end else {
            return String::new();
        };
        format!("{enclosure}, {status}, {}", super::text::counted(stats.cells, "cell", "cells"))
    }
}

impl Watcher for Recorder {
    fn watch(self: Arc<Self>, region: &Region) -> Box<dyn Watch> {
        let region = region.clone();
        Box::new((
            self,
            Recording { region, history: Vec::new(), end: None, trace: None, point: None },
        ))
    }
}

impl Watch for (Arc<Recorder>, Recording) {
    fn period(&self) -> Duration {
        Duration::ZERO
    }

    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        let (history, seconds) = (&mut self.1.history, progress.stats.elapsed.as_secs_f64());
        // Time is drawn on a logarithmic scale, so a run of days keeps only a few thousand samples.
        if progress.status.is_some() || history.last().is_none_or(|last| seconds > 1.005 * last.0) {
            history.push((seconds.max(1e-9), progress.enclosure));
        }
        self.1.end = Some(*progress);
        ControlFlow::Continue(())
    }

    fn draws(&self) -> bool {
        true
    }

    fn conclude(&mut self, trace: Option<&Trace>, point: Option<&[f64]>) {
        let (trace, point) = (trace.cloned(), point.map(<[f64]>::to_vec));
        *self.0.lock() = Some(Recording { trace, point, ..self.1.clone() });
    }
}
