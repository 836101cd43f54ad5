//! The true range, by a search for each end.

use super::Solver;
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::objective::Objective;
use crate::problem::domain::Domain;
use crate::problem::solution::Status;
use crate::strategies::range::TrueRange;

impl Solver {
    /// Encloses the range of `objective` over `domain`, with each end within the tolerance. The
    /// limits hold for each of the two searches. See [`range`](crate::strategies::range) for an example.
    /// With a checkpoint, the second search has its own file, whose name ends in `.max`.
    ///
    /// # Errors
    /// As [`Solver::minimize`].
    pub fn range<const N: usize>(
        &self,
        objective: Objective<N>,
        domain: &impl Domain<N>,
    ) -> Result<TrueRange<N>, Error> {
        let lowest = self.minimize(objective.clone(), domain)?;
        let mut second = self.clone();
        second.hooks.storage = self.hooks.storage.as_ref().map(|first| first.beside(".max"));
        let highest = second.maximize(objective, domain)?;
        let (enclosure, status) = match (lowest.status, highest.status) {
            (Status::Infeasible, _) | (_, Status::Infeasible) => {
                (Interval::EMPTY, Status::Infeasible)
            }
            (Status::Proven, status) | (status, _) => {
                let (lo, hi) = (lowest.minimum.lo(), highest.maximum.hi());
                // Ends that cross prove that there is no value between them.
                Interval::new(lo, hi).map_or((Interval::EMPTY, Status::Infeasible), |x| (x, status))
            }
        };
        Ok(TrueRange { enclosure, status, lowest, highest })
    }
}
