//! Stopping a search from outside.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Stops searches from any thread. They return their enclosure so far, with
/// [`Status::Interrupted`](crate::Status). Clones are the same handle.
///
/// ```
/// use sbb::prelude::*;
///
/// #[objective]
/// fn wave(x: &[f64; 2]) -> f64 {
///     (3.0 * x[0]).sin() + (x[0] - x[1]).powi(2)
/// }
///
/// let cancel = sbb::Cancel::new();
/// let solver = Solver::new().cancel_with(&cancel);
/// std::thread::spawn(move || cancel.cancel());
/// let solution = solver.minimize(wave::objective(), &Bounds::new([-2.0; 2], [2.0; 2])?)?;
/// assert!(solution.minimum.contains(-1.0));
/// # Ok::<(), sbb::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    pub(crate) flag: Arc<AtomicBool>,
}

impl Cancel {
    /// A handle that is not cancelled.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The one handle of this process that Ctrl-C cancels. While it is cancelled, a second Ctrl-C
    /// ends the process as usual. Needs the feature `ctrl-c`.
    ///
    /// ```
    /// let solver = sbb::Solver::new().cancel_with(&sbb::Cancel::on_ctrl_c()?);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    /// The system refuses a handler for the signal.
    #[cfg(feature = "ctrl-c")]
    pub fn on_ctrl_c() -> std::io::Result<Self> {
        use signal_hook::{consts::SIGINT, flag};
        use std::sync::{Mutex, PoisonError};

        static INSTALLED: Mutex<Option<Cancel>> = Mutex::new(None);
        let mut installed = INSTALLED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(cancel) = &*installed {
            return Ok(cancel.clone());
        }
        let cancel = Self::new();
        // In this order, or the first Ctrl-C would find the flag set.
        flag::register_conditional_default(SIGINT, Arc::clone(&cancel.flag))?;
        flag::register(SIGINT, Arc::clone(&cancel.flag))?;
        Ok(installed.insert(cancel).clone())
    }

    /// Stops the searches that have this handle, now and until [`Cancel::reset`].
    pub fn cancel(&self) {
        self.flag.store(true, Relaxed);
    }

    /// Lets later searches run again.
    pub fn reset(&self) {
        self.flag.store(false, Relaxed);
    }

    /// Whether it is cancelled.
    #[must_use]
    pub fn is_cancelled(&self) -> bool {
        self.flag.load(Relaxed)
    }
}

/// A handle that is cancelled while `flag` is set, as by a handler for another signal.
impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self { flag }
    }
}
