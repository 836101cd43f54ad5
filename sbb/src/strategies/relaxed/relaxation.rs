//! The linear relaxation of a cell, and the bound that it proves.
//!
//! Every row of the program holds at every feasible point of the cell whose objective is at most the
//! cutoff, so a certificate's bound holds for those, and a refutation shows that there are none.

use super::Relaxed;
use super::cell::Cell;
use super::cuts::{Cut, Cutter};
use super::graph::{Column, Graph};
use super::propagation::Propagator;
use crate::arithmetic::Interval;
use crate::arithmetic::rounding::{add_down, sub_up};
use crate::linear::lp::{Certificate, Ending, Lp};

pub(super) struct Relaxation<'a> {
    pub(super) plan: &'a Relaxed<'a>,
    pub(super) graph: &'a Graph,
    pub(super) lp: Lp,
    pub(super) certificate: Certificate,
    pub(super) cutter: Cutter<'a>,
    pub(super) propagator: Propagator<'a>,
    /// The names of the program's rows after the graph's.
    cuts: Vec<Cut>,
    found: Vec<Cut>,
    /// Tangents at the incumbent. If that is optimal and the problem convex, they close the gap.
    pub(super) anchors: Vec<Cut>,
    /// The sides when the root was last evaluated, against which widths are measured.
    pub(super) first_sides: Vec<Interval>,
    /// The most that the objective's row may be.
    pub(super) ceiling: f64,
    /// How the last solve ended, and the bound of the program alone.
    pub(super) ending: Ending,
    pub(super) value: f64,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(plan: &'a Relaxed<'a>) -> Self {
        Self {
            plan,
            graph: &plan.graph,
            lp: Lp::default(),
            certificate: Certificate::default(),
            cutter: Cutter::new(&plan.graph),
            propagator: Propagator::new(&plan.graph, &plan.readers),
            cuts: Vec::new(),
            found: Vec::new(),
            anchors: Vec::new(),
            first_sides: plan.graph.sides.clone(),
            ceiling: f64::INFINITY,
            ending: Ending::Stalled,
            value: f64::NEG_INFINITY,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.lp.work() + self.cutter.work + self.propagator.work
    }

    /// Lets the points whose objective is above `cutoff` go.
    pub(super) fn set_cutoff(&mut self, cutoff: f64) {
        let ceiling = if cutoff.is_finite() { sub_up(cutoff, self.graph.offset) } else { cutoff };
        self.ceiling = self.plan.lattice.map_or(ceiling, |lattice| lattice.below(ceiling));
    }

    /// Narrows a cell and raises its bound, with at most this many rounds of cuts. `None` if it has
    /// no feasible point under the ceiling.
    pub(super) fn evaluate(&mut self, cell: &mut Cell, rounds: usize) -> Option<()> {
        self.propagator.run(&mut cell.sides, self.ceiling)?;
        self.state(cell);
        self.solve(cell, rounds)?;
        if self.ending == Ending::Infeasible && !cell.basis.is_empty() {
            // It could not be proven, which a basis with fewer thin rows may mend.
            cell.basis.clear();
            self.state(cell);
            self.solve(cell, rounds)?;
        }
        self.conclude(cell)
    }

    /// Sets up the program with the cuts of the cell's basis.
    pub(super) fn state(&mut self, cell: &Cell) {
        let graph = self.graph;
        self.lp.reset(cell.sides.iter().copied());
        self.cuts.clear();
        for (index, row) in graph.rows.iter().enumerate() {
            let hi = if index == graph.objective { self.ceiling } else { row.range.hi() };
            self.lp.add_row(&row.entries, row.range.lo(), hi);
        }
        for &cut in &cell.basis {
            match cut {
                Cut::Side { column, upper } => self.lp.hold(column as usize, upper),
                Cut::Row { index, upper } => self.lp.hold(graph.columns() + index as usize, upper),
                _ => {
                    if let Some(built) = self.cutter.build(cut, &cell.sides) {
                        let constraint =
                            self.lp.add_row(&built.entries, built.floor, f64::INFINITY);
                        self.lp.hold(constraint, false);
                        self.cuts.push(cut);
                    }
                }
            }
        }
        self.lp.set_cost(graph.cost());
    }

    /// Solves, and adds violated cuts while they raise the value. `None` if it is refuted.
    pub(super) fn solve(&mut self, cell: &Cell, rounds: usize) -> Option<()> {
        let (mut last, mut stalls) = (f64::NEG_INFINITY, 0);
        for round in 0.. {
            self.ending = self.lp.solve(&|| self.plan.settings.expired());
            match self.ending {
                Ending::Infeasible => {
                    return (!self.certificate.refutes(&mut self.lp)).then_some(());
                }
                Ending::Stalled => break,
                Ending::Unbounded => stalls += 1,
                Ending::Optimal => {
                    let value = self.graph.rows[self.graph.objective].value(self.lp.point());
                    let gap = (self.ceiling - value).min(value.abs().max(1e-3));
                    stalls = if value - last > 0.01 * gap { 0 } else { stalls + 1 };
                    last = value;
                }
            }
            let patience =
                if cell.origin.depth == 0 || self.ending == Ending::Unbounded { 8 } else { 2 };
            if round >= rounds
                || stalls >= patience
                || self.plan.settings.expired()
                || self.separate(&cell.sides) == 0
            {
                break;
            }
        }
        Some(())
    }

    /// Adds cuts that the program's point violates, and returns how many.
    pub(super) fn separate(&mut self, sides: &[Interval]) -> usize {
        let before = self.cuts.len();
        self.found.extend(&self.anchors);
        self.cutter.separate(self.lp.point(), sides, &self.plan.useful, &mut self.found);
        self.add_found(sides);
        self.cutter.separate_multiples(self.lp.point(), sides, &mut self.found);
        self.add_found(sides);
        self.cuts.len() - before
    }

    fn add_found(&mut self, sides: &[Interval]) {
        for cut in self.found.drain(..) {
            if let Some(built) = self.cutter.build(cut, sides) {
                self.lp.add_row(&built.entries, built.floor, f64::INFINITY);
                if self.lp.keep_if_violated(1e-8) {
                    self.cuts.push(cut);
                }
            }
        }
    }

    /// Proves the bound, narrows the cell by the reduced costs, and keeps the basis.
    pub(super) fn conclude(&mut self, cell: &mut Cell) -> Option<()> {
        let graph = self.graph;
        let proven = self.certificate.lower_bound(&mut self.lp, graph.cost());
        if proven > self.ceiling {
            return None;
        }
        self.value = add_down(proven, graph.offset);
        cell.bound = cell.bound.max(self.value);
        if self.ending != Ending::Optimal || proven == f64::NEG_INFINITY {
            let enclosure = graph.rows[graph.objective].enclosure(&cell.sides);
            cell.bound = cell.bound.max(add_down(enclosure.lo(), graph.offset));
        }
        for column in 0..graph.columns() {
            if let Some(range) = self.certificate.narrow(&self.lp, column, self.ceiling) {
                self.propagator.narrow(&mut cell.sides, column as Column, range)?;
            }
        }
        cell.basis.clear();
        cell.basis
            .extend(self.lp.basis().map(|(constraint, upper, _)| self.name(constraint, upper)));
        self.propagator.run(&mut cell.sides, self.ceiling)
    }

    pub(super) fn name(&self, constraint: usize, upper: bool) -> Cut {
        let (columns, rows) = (self.graph.columns(), self.graph.rows.len());
        if constraint < columns {
            Cut::Side { column: constraint as Column, upper }
        } else if constraint < columns + rows {
            Cut::Row { index: (constraint - columns) as u32, upper }
        } else {
            self.cuts[constraint - columns - rows]
        }
    }
}
