//! The settings under which each problem is solved.

use sbb::{
    Accelerator, Accelerators, Cluster, Domain, Error, Goal, Interval, Method, Monotonicity,
    Solver, Status,
};

use sbb::range::Form;

use super::{Region, Trial};
use crate::generate::EQUALITY_TOLERANCE;

#[derive(Clone, Copy, Debug)]
pub(super) struct Setting {
    pub(super) method: Method,
    pub(super) goal: Goal,
    pub(super) tolerance: f64,
    pub(super) relative: f64,
    pub(super) cells: u64,
    pub(super) memory: usize,
    pub(super) threads: usize,
    pub(super) native: bool,
    pub(super) form: Option<Form>,
}

/// A solution, turned so that it reads as a minimum.
#[derive(Debug)]
pub(super) struct Answer<const N: usize> {
    pub(super) setting: Setting,
    pub(super) status: Status,
    pub(super) minimum: Interval,
    pub(super) point: Option<[f64; N]>,
    pub(super) clusters: Vec<Cluster<N>>,
}

impl<const N: usize> Trial<'_, N> {
    /// The defaults come first. A good incumbent hides a wrong discard, so most of the others go
    /// without local search.
    pub(super) fn settings(&mut self) -> Vec<Setting> {
        let rng = &mut self.rng;
        let mut methods = vec![Method::Auto; 2];
        methods.push(Method::Boxes(Accelerators::ALL.without(Accelerator::LocalSearch)));
        methods.push(Method::Boxes(Accelerators::ladder(rng.u8(..=10)).unwrap()));
        for share in [2, 4, 6] {
            methods.push(Method::Boxes(
                Accelerators::ALL.iter().filter(|_| rng.u8(..8) < share).collect(),
            ));
        }
        if self.domain.is_simplex() {
            let tests = [
                Monotonicity::CentroidVertex,
                Monotonicity::LinearProgram,
                Monotonicity::LocalSearch,
            ];
            methods.extend(tests.map(Method::Simplicial));
        }
        let defaults = Setting {
            method: Method::Auto,
            goal: Goal::Value,
            tolerance: 1e-6,
            relative: 1e-9,
            cells: 20_000,
            memory: 1 << 29,
            threads: 1,
            native: true,
            form: None,
        };
        let varied = methods.into_iter().map(|method| Setting {
            method,
            goal: if rng.u8(..3) == 0 { Goal::AllOptimizers } else { Goal::Value },
            tolerance: [1e-2, 1e-6, 1e-6, 1e-12, 0.0][rng.usize(..5)],
            relative: [0.0, 0.0, 1e-9, 1e-3][rng.usize(..4)],
            cells: [rng.u64(..60), 500, 1500, 1500][rng.usize(..4)],
            memory: if rng.u8(..8) == 0 { 1 << rng.u32(12..18) } else { defaults.memory },
            threads: if rng.u8(..8) == 0 { rng.usize(2..4) } else { 1 },
            native: rng.u8(..4) > 0,
            form: rng
                .choice(Form::ALL)
                .copied()
                .filter(|_| matches!(method, Method::Simplicial(_)) && rng.u8(..4) == 0),
        });
        // Threads start only once a search has run for a while.
        let varied =
            varied.map(|x| Setting { cells: if x.threads > 1 { 12_000 } else { x.cells }, ..x });
        [defaults].into_iter().chain(varied).collect()
    }

    pub(super) fn solve(&self, setting: Setting, region: &Region<N>) -> Result<Answer<N>, Error> {
        let solver = Solver::new()
            .method(setting.method)
            .goal(setting.goal)
            .tolerance(setting.tolerance)
            .relative_tolerance(setting.relative)
            .equality_tolerance(EQUALITY_TOLERANCE)
            .cell_limit(setting.cells)
            .memory_limit(setting.memory)
            .threads(setting.threads)
            .native_simd(setting.native);
        let solver = setting.form.into_iter().fold(solver, Solver::simplex_bound);
        match region {
            Region::Box(bounds) => self.optimize(&solver, setting, bounds),
            Region::Simplex(simplex) => self.optimize(&solver, setting, simplex),
            Region::Product(product) => self.optimize(&solver, setting, product),
        }
    }

    fn optimize(
        &self,
        solver: &Solver,
        setting: Setting,
        domain: &impl Domain<N>,
    ) -> Result<Answer<N>, Error> {
        let (status, minimum, point, clusters) = if self.sense > 0.0 {
            let found = solver.minimize(self.objective.clone(), domain)?;
            (found.status, found.minimum, found.point, found.minimizers)
        } else {
            let found = solver.maximize(self.objective.clone(), domain)?;
            (found.status, -found.maximum, found.point, found.maximizers)
        };
        Ok(Answer { setting, status, minimum, point, clusters })
    }
}
