//! Slopes of a function and of its gradient, for users to call.

use super::{Evaluator, Regularity, Sweeper, neighbourhood};
use crate::arithmetic::{Backend, Interval, Job, Lanes, Pack};
use crate::error::Error;
use crate::function::tape::{Order, Tape};

/// The slopes of a function between a centre `c` and a box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SlopeEnclosure<const N: usize> {
    /// Holds `f(c)`, if that is defined.
    pub at_centre: Interval,
    /// For each `x` in the box it holds an `s` with `f(x) = f(c) + s · (x - c)`. Unbounded unless
    /// the function is continuous.
    pub slopes: [Interval; N],
    /// What is proven of the function on the hull of the box and the centre.
    pub regularity: Regularity,
}

/// The slopes of a function's gradient between a centre `c` and a box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GradientSlopeEnclosure<const N: usize> {
    /// Holds `∇f(c)`, if that exists.
    pub at_centre: [Interval; N],
    /// For each `x` in the box it holds an `S` with `∇f(x) = ∇f(c) + S (x - c)`. Not symmetric,
    /// and unbounded unless the function is smooth.
    pub slopes: [[Interval; N]; N],
    /// What is proven of the function on the hull of the box and the centre.
    pub regularity: Regularity,
}

impl<const N: usize> Evaluator<N> {
    /// Encloses the slopes from `centre` to the box `x`. They are about half as wide as the
    /// gradient's enclosure, but say nothing of monotonicity.
    ///
    /// ```
    /// use sbb::{Interval, prelude::*};
    ///
    /// #[objective]
    /// fn cube(x: &[f64; 1]) -> f64 {
    ///     x[0].powi(3)
    /// }
    ///
    /// // The derivative covers [0, 12].
    /// let found = cube::objective().evaluator()?.enclose_slopes(&[Interval::new(0.0, 2.0)?], &[1.0])?;
    /// assert!(found.slopes[0].encloses(Interval::new(1.0, 7.0)?));
    /// assert!(found.slopes[0].width() < 6.001);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFinite`] for a coordinate of the centre.
    pub fn enclose_slopes(
        &self,
        x: &[Interval; N],
        centre: &[f64; N],
    ) -> Result<SlopeEnclosure<N>, Error> {
        self.value_slopes(x, centre, Kind::Plain)
    }

    /// Hansen's slopes, which move one variable at a time: the slope by each has the later ones
    /// at the centre. Often narrower than [`enclose_slopes`](Self::enclose_slopes), for about
    /// `N / 4` times the work.
    ///
    /// ```
    /// use sbb::{Interval, prelude::*};
    ///
    /// #[objective]
    /// fn square(x: &[f64; 2]) -> f64 {
    ///     (x[0] + x[1]).powi(2)
    /// }
    ///
    /// let (square, x) = (square::objective().evaluator()?, [Interval::new(-1.0, 1.0)?; 2]);
    /// assert!(square.enclose_slopes(&x, &[0.0; 2])?.slopes[0].hi() >= 2.0);
    /// assert!(square.enclose_hansen_slopes(&x, &[0.0; 2])?.slopes[0].hi() < 1.001);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFinite`] for a coordinate of the centre.
    pub fn enclose_hansen_slopes(
        &self,
        x: &[Interval; N],
        centre: &[f64; N],
    ) -> Result<SlopeEnclosure<N>, Error> {
        self.value_slopes(x, centre, Kind::Hansen)
    }

    /// Encloses the slopes of the gradient, which can stand in for the Hessian in a Newton step.
    ///
    /// ```
    /// use sbb::{Interval, prelude::*};
    ///
    /// #[objective]
    /// fn cube(x: &[f64; 1]) -> f64 {
    ///     x[0].powi(3)
    /// }
    ///
    /// // The second derivative covers [0, 12].
    /// let cube = cube::objective().evaluator()?;
    /// let found = cube.enclose_gradient_slopes(&[Interval::new(0.0, 2.0)?], &[1.0])?;
    /// assert!(found.slopes[0][0].encloses(Interval::new(3.0, 9.0)?));
    /// assert!(found.slopes[0][0].width() < 6.001);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFinite`] for a coordinate of the centre.
    pub fn enclose_gradient_slopes(
        &self,
        x: &[Interval; N],
        centre: &[f64; N],
    ) -> Result<GradientSlopeEnclosure<N>, Error> {
        let (mut at_centre, mut slopes) = ([Interval::ZERO; N], [[Interval::ZERO; N]; N]);
        let out = (&mut at_centre[..], slopes.as_flattened_mut());
        let regularity = find(&*self.0.source.tape()?, x, centre, Kind::OfGradient, out)?;
        Ok(GradientSlopeEnclosure { at_centre, slopes, regularity })
    }

    fn value_slopes(
        &self,
        x: &[Interval; N],
        centre: &[f64; N],
        kind: Kind,
    ) -> Result<SlopeEnclosure<N>, Error> {
        let (mut at_centre, mut slopes) = ([Interval::ZERO], [Interval::ZERO; N]);
        let regularity =
            find(&*self.0.source.tape()?, x, centre, kind, (&mut at_centre, &mut slopes))?;
        Ok(SlopeEnclosure { at_centre: at_centre[0], slopes, regularity })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Hansen,
    OfGradient,
}

fn find(
    tape: &Tape,
    x: &[Interval],
    centre: &[f64],
    kind: Kind,
    (at_centre, slopes): (&mut [Interval], &mut [Interval]),
) -> Result<Regularity, Error> {
    for (axis, &value) in centre.iter().enumerate() {
        Error::check_finite(value, || format!("coordinate {axis} of the centre"))?;
    }
    let centre: Vec<Interval> = centre.iter().map(|&value| value.into()).collect();
    let sides = x.iter().zip(&centre).map(|(side, &centre)| side.hull(centre)).collect();
    let regularity = if x.iter().any(|side| side.is_empty()) {
        Regularity::Undefined
    } else {
        Backend::fastest().run(FindSlopes { tape, sides, centre, kind, at_centre, slopes })
    };
    let needed = if kind == Kind::OfGradient { Regularity::Smooth } else { Regularity::Continuous };
    if regularity == Regularity::Undefined {
        at_centre.fill(Interval::EMPTY);
        slopes.fill(Interval::EMPTY);
    } else if regularity < needed {
        slopes.fill(Interval::ENTIRE);
    }
    Ok(regularity)
}

struct FindSlopes<'a> {
    tape: &'a Tape,
    sides: Vec<Interval>,
    centre: Vec<Interval>,
    kind: Kind,
    at_centre: &'a mut [Interval],
    slopes: &'a mut [Interval],
}

impl Job for FindSlopes<'_> {
    type Output = Regularity;

    fn run<L: Lanes>(self) -> Regularity {
        let Self { tape, sides, centre, kind, at_centre, slopes } = self;
        let (n, row) = (tape.variables, tape.objective());
        let order = if kind == Kind::OfGradient { Order::Gradient } else { Order::Value };
        let mut sweeper = Sweeper::<L>::new(tape, order);
        sweeper.prepare(tape, &sides, &centre, order);
        let regularity = Regularity::of(row, |slot| sweeper.over[slot as usize].lane(0));
        if kind == Kind::OfGradient && regularity < Regularity::Smooth {
            let around: Vec<Interval> = centre.iter().map(|&side| neighbourhood(side)).collect();
            sweeper.prepare(tape, &around, &around, order);
        }
        let value = [(0, row.value)];
        for &(i, slot) in if kind == Kind::OfGradient { &row.gradient[..] } else { &value } {
            at_centre[i as usize] = sweeper.at_centre(slot);
            if kind == Kind::Hansen {
                sweeper.hansen(tape, &sides, &centre, slopes);
            } else {
                sweeper.slopes_of(tape, slot, 0, &mut slopes[i as usize * n..][..n]);
            }
        }
        regularity
    }
}

/// The Hessian of a function that is smooth on `sides`, for a tape that has none.
pub(super) struct FindHessian<'a> {
    pub(super) tape: &'a Tape,
    pub(super) sides: &'a [Interval],
}

impl Job for FindHessian<'_> {
    type Output = Vec<Interval>;

    fn run<L: Lanes>(self) -> Vec<Interval> {
        let mut sweeper = Sweeper::<L>::new(self.tape, Order::Hessian);
        sweeper.over.iter_mut().zip(self.sides).for_each(|(slot, &side)| *slot = Pack::splat(side));
        sweeper.sweep(self.tape, Order::Hessian);
        let mut hessian = vec![Interval::ZERO; self.sides.len().pow(2)];
        sweeper.hessian(self.tape, 0, &mut hessian);
        hessian
    }
}
