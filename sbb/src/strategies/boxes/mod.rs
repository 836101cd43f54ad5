//! Branch and bound with box cells, over any domain and under any constraints.
//!
//! It builds on the solver of Markót and Schichl. A simplex is searched as its hull with the facets
//! as linear constraints: boxes suit interval arithmetic and propagation far better than simplices.

/// Methods of one expression, which code on lanes needs inlined.
macro_rules! inlined {
    ($($(#[$doc:meta])* fn $name:ident($($arguments:tt)*) -> $result:ty = $body:expr;)*) => {
        $($(#[$doc])* #[inline(always)] pub(crate) fn $name($($arguments)*) -> $result { $body })*
    };
}

mod affine;
mod axis;
mod batch;
mod cell;
mod diagnosis;
mod dual;
mod equations;
mod exclusion;
mod facets;
mod facts;
mod forms;
mod lagrangian;
mod mask;
mod pipeline;
mod rules;
mod schedule;
mod split;
mod structure;
#[cfg(test)]
mod tests;
mod uniqueness;
mod weights;
mod worker;

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::arithmetic::{Interval, Job, Lanes};
use crate::function::tape::{Order, Slot, Tape};
use crate::problem::Problem;
use crate::search::accelerators::{Accelerator, Accelerators};
use crate::search::settings::Settings;
use crate::search::{Rank, Strategy, Worker};
use crate::strategies::local::Explorer;
use axis::Axis;
use batch::Batch;
use cell::{CellBuffer, Cut, Header, Layout};
pub(crate) use diagnosis::diagnose;
use facets::{Facet, Linear};
use facts::Facts;
use mask::Mask;
use structure::Parts;
pub(crate) use structure::Squares;
pub(crate) use weights::Weights;
use worker::BoxWorker;

/// What all workers know of the problem.
pub(crate) struct Boxes<'a> {
    problem: Cow<'a, Problem>,
    /// Whether its variables are those of a picture.
    drawn: bool,
    accelerators: Accelerators,
    /// Whether accelerators that do not pay are tried less often.
    adaptive: bool,
    settings: &'a Settings,
    layout: Layout,
    facets: Vec<Facet>,
    /// The objective, if it is a sum of squares that is not quadratic and is to be treated as one.
    squares: Option<Squares>,
    axes: Vec<Axis>,
    /// The ranges of the denominators that may vanish, once a cell has needed them.
    signs: OnceLock<Vec<(Slot, Interval)>>,
    linear: OnceLock<Vec<Linear>>,
    parts: OnceLock<Option<Parts>>,
    /// Whether the objective jumps.
    jumps: bool,
    /// Whether it is continuous on the whole hull, and that is not huge.
    tame: bool,
    /// The natural extension's lower bound over the domain.
    floor: f64,
    /// Whether every constraint is smooth on the whole hull.
    smooth: bool,
    /// Whether the objective is too and there are no constraints, so that cells need no inflating.
    plain: bool,
    /// Whether the objective is smooth but for faces of the domain, on which it is not defined.
    open: bool,
    /// The work of the values, of the gradients, and of the whole second-order stage.
    costs: [u64; 3],
    /// The most cells to split at once.
    group: usize,
}

/// A side beyond this counts as unbounded, since its powers overflow.
const HUGE: f64 = 1e30;
/// With more variables, the rules that factor a matrix would take seconds for one batch.
const MOST_DENSE: usize = 300;

/// The accelerators of [`Method::Auto`](crate::Method::Auto).
const AUTO: Accelerators = Accelerators::ALL
    .without(Accelerator::Slopes)
    .without(Accelerator::CornerCenters)
    .without(Accelerator::GradientSlopes);

impl<'a> Boxes<'a> {
    /// With exactly these `accelerators` on every cell, or else with its own choice.
    pub(crate) fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        accelerators: Option<Accelerators>,
    ) -> Self {
        Self::of(Cow::Borrowed(problem), settings, accelerators)
    }

    fn of(
        problem: Cow<'a, Problem>,
        settings: &'a Settings,
        accelerators: Option<Accelerators>,
    ) -> Self {
        let (n, hull) = (problem.variables(), &problem.region.hull);
        let facets = Facet::all(&problem.region);
        let (objective, over_hull) = (
            problem.objective.objective(),
            structure::evaluate(&problem.objective, hull.iter().copied()),
        );
        let smooth_objective = over_hull[objective.smooth as usize].is_true();
        let continuous = over_hull[objective.continuous as usize].is_true();
        let is_smooth = |tape: &Tape| {
            let slots = structure::evaluate(tape, hull.iter().copied());
            tape.rows.iter().all(|row| slots[row.smooth as usize].is_true())
        };
        let tapes = || problem.constraints.iter().chain([&problem.objective]);
        let steps =
            |order: Order| tapes().map(|tape| tape.section(order, order).len() as u64).sum::<u64>();
        let [value, gradient, hessian] = [Order::Value, Order::Gradient, Order::Hessian].map(steps);
        let size = n as u64;
        let (adaptive, accelerators) = (accelerators.is_none(), accelerators.unwrap_or(AUTO));
        let squares =
            (n <= MOST_DENSE && accelerators.contains(Accelerator::LeastSquares) && hessian > 0)
                .then(|| Squares::of(&problem.objective))
                .flatten();
        Self {
            drawn: true,
            linear: OnceLock::new(),
            parts: OnceLock::new(),
            accelerators,
            adaptive,
            settings,
            layout: Layout {
                variables: n,
                facets: facets.len(),
                constraints: problem.constraints.len(),
            },
            facets,
            squares,
            axes: Axis::all(&problem),
            signs: OnceLock::new(),
            jumps: !continuous && !structure::jumps(&problem.objective).is_empty(),
            tame: continuous && hull.iter().all(|side| side.magnitude() <= HUGE),
            floor: over_hull[objective.value as usize].lo(),
            open: !smooth_objective
                && structure::lacks_only_faces(&problem.objective, &problem.region, &over_hull),
            smooth: problem.constraints.iter().all(|tape| is_smooth(tape)),
            plain: smooth_objective && problem.constraints.is_empty(),
            costs: [
                value + 10,
                gradient + 10,
                2 * (value + gradient) + hessian + size * size * (12 + size / 3) + 50,
            ],
            group: (200_000 / (value + gradient + hessian + size * size * size + 1)).clamp(2, 16)
                as usize,
            problem,
        }
    }

    inlined! {
        fn uses(&self, accelerator: Accelerator) -> bool = self.accelerators.contains(accelerator);
        fn tape(&self) -> &Tape = &self.problem.objective;
        fn signs(&self) -> &[(Slot, Interval)] = self.signs.get_or_init(|| rules::signs::find(&self.problem));
        fn linear(&self) -> &[Linear] = self.linear.get_or_init(|| Linear::all(&self.problem, &self.facets));
        fn parts(&self) -> Option<&Parts> = self.parts.get_or_init(|| Parts::of(self)).as_ref();
        /// Whether time is up, which a rule asks before each sweep over a long tape.
        fn expired(&self) -> bool = self.costs[2] > 20_000 && self.settings.expired();
        /// Whether slopes of the gradient stand in for the Hessian.
        fn by_slopes(&self) -> bool =
            self.uses(Accelerator::GradientSlopes) || self.tape().objective().hessian.is_none();
    }

    /// The whole domain as a cell. The extra corners of a simplex have no weight anywhere in it.
    fn root(&self) -> Vec<u64> {
        let mut root = vec![0; self.layout.words()];
        for (axis, &side) in self.problem.region.hull.iter().enumerate() {
            cell::set_side(&mut root, axis, side);
        }
        self.layout.set_cut(&mut root, Cut { axes: [Cut::WHOLE; 2], depth: 0, slice: 0 });
        for (index, facet) in self.facets.iter().enumerate() {
            self.layout.raise(&mut root, self.layout.facets + index, facet.is_equality);
        }
        root
    }

    /// The cell with these sides, which lie in the hull.
    pub(crate) fn cell_of(&self, sides: &[Interval]) -> Vec<u64> {
        let mut cell = self.root();
        sides.iter().enumerate().for_each(|(axis, &side)| cell::set_side(&mut cell, axis, side));
        cell
    }

    /// The objective's tape, if it is searched as a sum of squares.
    pub(crate) fn squares(&self) -> Option<(&Tape, &Squares)> {
        Some((&self.problem.objective, self.squares.as_ref()?))
    }

    /// Adds the part of the box `sides` that lies in the hull, which is not empty, as a cell.
    fn push_box(&self, cells: &mut CellBuffer, sides: impl IntoIterator<Item = Interval>) {
        let cell = cells.push(self.root_header(), &self.root());
        for (axis, side) in sides.into_iter().enumerate() {
            let whole = Interval::raw(side.lo().floor(), side.hi().ceil());
            let side = if self.axes[axis].integer { whole } else { side };
            cell::set_side(cell, axis, side.intersect(self.axes[axis].hull));
        }
    }

    fn root_header(&self) -> Header {
        Header { rank: Rank { bound: self.floor, tie: 0.0 }, top: f64::INFINITY }
    }
}

struct MakeWorker<'a>(&'a Boxes<'a>, usize);

impl<'a> Job for MakeWorker<'a> {
    type Output = Box<dyn Worker + 'a>;

    fn run<L: Lanes>(self) -> Self::Output {
        Box::new(BoxWorker::<L>::new(self.0, self.1))
    }
}

impl Strategy for Boxes<'_> {
    fn words(&self) -> usize {
        self.layout.words()
    }

    fn worker(&self, number: usize) -> Box<dyn Worker + '_> {
        self.settings.backend.run(MakeWorker(self, number))
    }

    fn work_space(&self) -> usize {
        let tapes = self.problem.constraints.iter().chain([&self.problem.objective]);
        // Slots over the cell, at the centre and for propagation, then slopes and weights.
        let slots = tapes
            .map(|tape| 3 * tape.first_step() + 7 * tape.ends[0] + 2 * tape.ends[1] + tape.ends[2]);
        let n = self.layout.variables;
        let residuals = self.squares.as_ref().map_or(0, |squares| squares.residuals.len());
        let matrices = if n <= MOST_DENSE { 5 * n * n + (n + 3) * residuals } else { 0 };
        64 * (slots.sum::<usize>()
            + matrices
            + 4 * n * self.facets.iter().filter(|facet| facet.is_slanted()).count())
            + Explorer::work_space(&self.problem)
    }

    fn hull(&self, cell: &[u64]) -> Vec<Interval> {
        self.layout.sides(cell).collect()
    }

    fn layout(&self) -> &'static str {
        "box/1"
    }

    fn accepts(&self, cell: &[u64]) -> bool {
        let mut sides = self.layout.sides(cell).zip(&self.axes);
        let axis_exists =
            |&axis: &u32| axis >= Cut::NEVER || (axis as usize) < self.layout.variables;
        sides.all(|(side, axis)| {
            let whole = |end: f64| !axis.integer || end == end.floor();
            Interval::new(side.lo(), side.hi()).is_ok()
                && axis.hull.encloses(side)
                && whole(side.lo())
                && whole(side.hi())
        }) && self.layout.cut(cell).axes.iter().all(axis_exists)
    }
}
