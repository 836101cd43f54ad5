//! What values can a function take on a simplex?
//!
//! [`Ranges`] answers at once, by one [`Form`] or by all. [`Solver::range`](crate::Solver::range)
//! searches for the true range, to a tolerance.
//!
//! ```
//! use sbb::{prelude::*, range::Form};
//!
//! #[objective]
//! fn f(x: &[f64; 2]) -> f64 {
//!     x[0].powi(2) + x[1].powi(3)
//! }
//!
//! let triangle = Simplex::new(&[[-1.0, 0.0], [0.5, -1.0], [0.5, 1.0]])?;
//! let mut ranges = f::objective().ranges()?;
//! let mean_value = ranges.enclose(&triangle, Form::SimplexMeanValue).unwrap();
//! assert!(mean_value.encloses(ranges.best(&triangle)));
//!
//! let range = Solver::new().range(f::objective(), &triangle)?;
//! assert!(range.enclosure.encloses(sbb::Interval::new(-0.75, 1.25)?));
//! assert!(range.enclosure.width() <= 2.0 + 2e-6);
//! # Ok::<(), sbb::Error>(())
//! ```

mod blend;
mod bounder;
mod cell;
mod convex;
mod functions;
mod ranges;
mod searched;

pub use crate::search::form::Form;
pub(crate) use bounder::Bounder;
pub use functions::{BoundFunctions, BoundValues};
pub use ranges::Ranges;
pub use searched::TrueRange;
