//! A quadratic below a function on a cell, from second-order slopes.
//!
//! Each step changes from the centre by `ℓ + e`, with `ℓ` its gradient there times the offset. Its
//! error `e` is, exactly, a multiple of its operands' errors plus a multiple of one product of two
//! such `ℓ`. A reverse sweep carries each step's weight in the result, as an interval. So the whole
//! error is a sum of products of known linear forms, each with one uncertain factor. The lowest
//! factor of a square, and the middle one of a product less squares for its radius, give a quadratic
//! with a known matrix. That loses far less than an interval Hessian, whose entries vary one by one.
//!
//! The identities relate two points and not the way between them. So they hold up to a border at
//! which the function is singular, and with ranges that only the feasible points and the centre keep.

use super::bend::{bend, tangent};
use super::nodes::{Node, is_linear};
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::function::tape::{Op, Tape};

/// What is known of a node in the present batch.
#[derive(Clone, Copy)]
struct State<L> {
    over: Pack<L>,
    at: Pack<L>,
    /// The derivatives by its operands at the centre.
    local: [Pack<L>; 2],
    /// The weight of its error in the result, and that of the square of its `ℓ`.
    weight: Pack<L>,
    square: Pack<L>,
    /// The range of its `ℓ`.
    change: Pack<L>,
}

impl<L: Lanes> State<L> {
    #[inline(always)]
    fn zero() -> Self {
        let zero = Pack::zero();
        Self { over: zero, at: zero, local: [zero; 2], weight: zero, square: zero, change: zero }
    }
}

pub(crate) struct Minorant<L> {
    pub(crate) nodes: Vec<Node>,
    states: Vec<State<L>>,
    /// A row for each node, at the centre.
    gradients: Vec<Pack<L>>,
    /// The function is at least `constant + linear · d + dᵀ hessian d / 2`, for some members of these.
    pub(crate) constant: Pack<L>,
    pub(crate) linear: Vec<Pack<L>>,
    pub(crate) hessian: Vec<Pack<L>>,
    /// By variable: how much its offset adds to the uncertain products.
    pub(crate) slack: Vec<L>,
    pub(crate) work: u64,
}

impl<L: Lanes> Minorant<L> {
    pub(crate) fn new(tape: &Tape, nodes: Vec<Node>) -> Self {
        let (n, zero) = (tape.variables, Pack::zero());
        let mut gradients = vec![zero; nodes.len() * n];
        for (index, node) in nodes.iter().enumerate() {
            for &(variable, slope) in node.affine.iter().flat_map(|sum| &sum.terms) {
                gradients[index * n + variable as usize] = Pack::splat(slope);
            }
        }
        let cost = |node: &Node| {
            6 + 3 * node.support.len() + usize::from(node.bent) * node.support.len().pow(2)
        };
        Self {
            work: nodes.iter().map(cost).sum::<usize>() as u64,
            states: vec![State::zero(); nodes.len()],
            nodes,
            gradients,
            constant: zero,
            linear: vec![zero; n],
            hessian: vec![zero; n * n],
            slack: vec![L::zero(); n],
        }
    }

    /// The natural extension, after [`Minorant::expand`].
    #[inline(always)]
    pub(crate) fn range(&self) -> Pack<L> {
        self.states[self.states.len() - 1].over
    }

    /// Finds the quadratic around `centre`, on the box that is `offsets` from it. `feasible` gives the
    /// range, at the points that matter, of the affine node with an index.
    pub(crate) fn expand(
        &mut self,
        tape: &Tape,
        centre: &[Pack<L>],
        offsets: &[Pack<L>],
        feasible: &dyn Fn(usize) -> Option<Pack<L>>,
    ) {
        enter!(L, {
            for index in 0..self.nodes.len() {
                self.forward(tape, index, centre, offsets, feasible);
            }
            let (n, last) = (tape.variables, self.nodes.len() - 1);
            self.constant = self.states[last].at;
            self.linear.copy_from_slice(&self.gradients[last * n..]);
            self.hessian.fill(Pack::zero());
            self.slack.fill(L::zero());
            self.states[last].weight = Pack::splat(Interval::ONE);
            for index in (0..=last).rev() {
                self.backward(tape, index, offsets);
            }
            for i in 0..n {
                for j in 0..i {
                    self.hessian[j * n + i] = self.hessian[i * n + j];
                }
            }
        });
    }

    #[inline(always)]
    fn forward(
        &mut self,
        tape: &Tape,
        index: usize,
        centre: &[Pack<L>],
        offsets: &[Pack<L>],
        feasible: &dyn Fn(usize) -> Option<Pack<L>>,
    ) {
        let (node, n, zero, one) =
            (&self.nodes[index], tape.variables, Pack::zero(), Pack::splat(Interval::ONE));
        let mut state = State::zero();
        if let Some(sum) = &node.affine {
            state.at = Pack::splat(sum.constant);
            for &(variable, slope) in &sum.terms {
                state.at = state.at + centre[variable as usize].times(slope);
                state.change = state.change + offsets[variable as usize].times(slope);
            }
            state.over = state.at + state.change;
            if let Some(range) = feasible(index) {
                state.over = state.over.intersect(range).hull(state.at);
                state.change = state.change.intersect(state.over - state.at);
            }
        } else if let Some(step) = node.step {
            let [a, b] = node.operands.map(|operand| self.states[operand]);
            (state.over, state.at) = (step.apply(a.over, b.over), step.apply(a.at, b.at));
            state.local = match step.op {
                Op::Add => [one, one],
                Op::Sub => [one, -one],
                Op::Neg => [-one, zero],
                Op::Same => [one, zero],
                Op::Mul | Op::Scale => [b.at, a.at],
                Op::Div => [b.at.recip(), -state.at / b.at],
                _ => [tangent(tape, step, a.at, state.at), zero],
            };
            // A centre outside the domain spoils everything, even under a factor of zero.
            let spoilt = !(state.local[0].is_bounded()
                & state.local[1].is_bounded()
                & a.at.is_bounded()
                & b.at.is_bounded());
            state.at = Pack::entire().when(spoilt, state.at);
            let [first, second] = node.operands.map(|operand| operand * n);
            for &i in &node.support {
                let (by_a, by_b) = (self.gradients[first + i], self.gradients[second + i]);
                let slope = match step.op {
                    Op::Add => by_a + by_b,
                    Op::Sub => by_a - by_b,
                    Op::Mul | Op::Div => state.local[0] * by_a + state.local[1] * by_b,
                    _ => state.local[0] * by_a,
                };
                self.gradients[index * n + i] = slope;
                if node.bent || step.op == Op::Div {
                    state.change = state.change + slope * offsets[i];
                }
            }
        }
        self.states[index] = state;
    }

    #[inline(always)]
    fn backward(&mut self, tape: &Tape, index: usize, offsets: &[Pack<L>]) {
        let (z, [first, second]) = (self.states[index], self.nodes[index].operands);
        if let Some(step) = self.nodes[index].step {
            let (y, a, b) = (z.weight, self.states[first], self.states[second]);
            let weights = match step.op {
                // Δa Δb = ℓa ℓb + ℓa eb + ea Δb, and the same with the operands exchanged.
                Op::Mul => {
                    self.add_product(y, first, second, offsets);
                    match self.nodes[first].affine {
                        Some(_) => [Pack::zero(), y * a.over],
                        None if self.nodes[second].affine.is_some() => [y * b.over, Pack::zero()],
                        None => [y * b.over, y * (a.at + a.change)],
                    }
                }
                // b ez = ea - (z(c) + ℓz) eb - ℓz ℓb
                Op::Div => {
                    let y = y / b.over;
                    self.add_product(-y, index, second, offsets);
                    [y, -(y * (z.at + z.change))]
                }
                _ if is_linear(step) => [y * z.local[0], y * z.local[1]],
                // Δa² = ℓ² + (ℓ + Δa) e, which is also at least ℓ² + 2 ℓ e.
                _ => {
                    let factor = y * bend(tape, step, a.over, z.over, [a.at, z.at, z.local[0]]);
                    let least = Pack::point(factor.lo).when(factor.lo.is_finite(), Pack::entire());
                    self.states[first].square = self.states[first].square + least;
                    let rest = a.change.when(least.lo.ge(L::zero()), a.over - a.at);
                    self.note_slack(factor.width().min(factor.lo.abs()), first, first, offsets);
                    [y * z.local[0] + least * (a.change + rest), Pack::zero()]
                }
            };
            for (operand, weight) in [first, second].into_iter().zip(weights) {
                self.states[operand].weight = self.states[operand].weight + weight;
            }
        }
        let square = self.states[index].square;
        if square.magnitude().gt(L::zero()).any() {
            self.add_matrix(square + square, index, index);
        }
    }

    /// Adds `factor ℓa ℓb`, by `2 |ℓa ℓb| <= α ℓa² + ℓb² / α` for its radius.
    #[inline(always)]
    fn add_product(&mut self, factor: Pack<L>, a: usize, b: usize, offsets: &[Pack<L>]) {
        if self.nodes[a].support.is_empty() || self.nodes[b].support.is_empty() {
            return;
        }
        let middle = factor.midpoint();
        let loss = Pack::new(L::zero(), factor.radius(middle)).times(0.5.into());
        let ratio = self.states[b].change.magnitude() / self.states[a].change.magnitude();
        let ratio = Pack::point(ratio.max(L::splat(1e-100)).min(L::splat(1e100)));
        for (node, loss) in [(a, loss * ratio), (b, loss / ratio)] {
            let most = Pack::point(loss.hi).when(loss.hi.is_finite(), Pack::entire());
            self.states[node].square = self.states[node].square - most;
        }
        self.add_matrix(Pack::point(middle), a, b);
        self.add_matrix(Pack::point(middle), b, a);
        self.note_slack(factor.width(), a, b, offsets);
    }

    /// Adds `factor` times the lower triangle of the outer product of two gradients.
    fn add_matrix(&mut self, factor: Pack<L>, a: usize, b: usize) {
        let n = self.linear.len();
        enter!(L, {
            for &i in &self.nodes[a].support {
                let left = factor * self.gradients[a * n + i];
                for &j in self.nodes[b].support.iter().take_while(|&&j| j <= i) {
                    self.hessian[i * n + j] =
                        self.hessian[i * n + j] + left * self.gradients[b * n + j];
                }
            }
        });
    }

    /// It only guides the splitting.
    fn note_slack(&mut self, uncertainty: L, a: usize, b: usize, offsets: &[Pack<L>]) {
        let n = self.linear.len();
        enter!(L, {
            for (node, other) in [(a, b), (b, a)] {
                let size = uncertainty * self.states[other].change.magnitude();
                for &i in &self.nodes[node].support {
                    let share = self.gradients[node * n + i].magnitude() * offsets[i].width();
                    self.slack[i] = size.mul_add(share, self.slack[i]);
                }
            }
        });
    }
}
