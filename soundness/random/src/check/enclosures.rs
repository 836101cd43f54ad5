//! Values, derivatives, slopes and narrowing over small and large boxes.
//!
//! The oracle has no rules of differentiation. By the mean value theorem a difference quotient lies
//! in the derivative's enclosure, and with 320 bits that is a sharp test even on a box one ulp wide.

use sbb::probe::{Claims, Function, Kind, Question};
use sbb::{Interval, Regularity};

use super::{Trial, array, reals};
use crate::domain::notable;
use crate::real::{Missing, Real};
use crate::report::Report;

/// Two points of a box.
pub(super) struct Pair {
    x: Vec<f64>,
    y: Vec<f64>,
}

impl<const N: usize> Trial<'_, N> {
    pub(super) fn check_enclosures(&mut self, report: &mut Report) {
        let function = Function::of(&self.objective);
        let mut evaluator = self.objective.evaluator().unwrap();
        for _ in 0..2 {
            let lanes = [(); 4].map(|()| self.question());
            let questions = lanes.each_ref().map(|lane| lane.0.clone());
            let swept = [Kind::Native, Kind::Portable].map(|kind| function.sweep(kind, &questions));
            for (lane, (question, pair)) in lanes.iter().enumerate() {
                let (sides, centre) = (array(&question.sides), array(&question.centre));
                let found = evaluator.enclose_hessian(&sides);
                let slopes = evaluator.enclose_hansen_slopes(&sides, &centre).unwrap();
                let scalar = Claims {
                    regularity: found.regularity,
                    value: found.value,
                    gradient: found.gradient.to_vec(),
                    hessian: found.hessian.concat(),
                    slope: slopes.slopes.to_vec(),
                    gradient_slope: evaluator
                        .enclose_gradient_slopes(&sides, &centre)
                        .unwrap()
                        .slopes
                        .concat(),
                    narrowed: Some(question.sides.clone()),
                };
                self.check_claims(
                    question,
                    pair,
                    [&scalar, &swept[0][lane], &swept[1][lane]],
                    report,
                );
                self.check_point(&pair.x, evaluator.value(&array(&pair.x)), report);
            }
        }
    }

    /// A box at or around a notable point, and a range of values that its point `y` just meets.
    pub(super) fn question(&mut self) -> (Question, Pair) {
        let (rng, mut sides) = (&mut self.rng, Vec::new());
        let near = self.domain.rounded(&self.domain.place(rng));
        let reach = 0.5_f64.powi([-1, 0, 2, 5, 12, 30, 50][rng.usize(..7)]);
        for &near in &near {
            let middle = if rng.u8(..4) == 0 { notable(rng) } else { near };
            let [below, above] = [(); 2].map(|()| [0.0, reach, reach * rng.f64()][rng.usize(..3)]);
            sides.push(Interval::new(middle - below, middle + above).unwrap());
        }
        let mut member = |side: &Interval| match rng.u8(..5) {
            0 => side.lo(),
            1 => side.hi(),
            2 => notable(rng).clamp(side.lo(), side.hi()),
            _ => (side.lo() + rng.f64() * side.width()).min(side.hi()),
        };
        let [x, y] = [(); 2].map(|()| sides.iter().map(&mut member).collect::<Vec<f64>>());
        let at = self.value(&reals(&y)).map_or(Interval::ENTIRE, |value| value.outward());
        let range = match self.rng.u8(..3) {
            0 => at,
            1 => at.hull(f64::MIN.into()),
            _ => at.hull(f64::MAX.into()),
        };
        (Question { sides, centre: x.clone(), range }, Pair { x, y })
    }

    fn check_claims(
        &mut self,
        question: &Question,
        Pair { x, y }: &Pair,
        all: [&Claims; 3],
        report: &mut Report,
    ) {
        let (i, j) = (self.rng.usize(..N), self.rng.usize(..N));
        let (start, end) = (reals(x), reals(y));
        let steps: Vec<Real> = end.iter().zip(&start).map(|(y, x)| y - x).collect();
        let half: Vec<Real> = steps.iter().map(|step| step * &0.5.into()).collect();
        // From x, by half of the way to y along each of `axes`.
        let moved = |axes: &[usize]| {
            let mut point = start.clone();
            axes.iter().for_each(|&axis| point[axis] = &point[axis] + &half[axis]);
            self.value(&point)
        };
        let values = [moved(&[]), self.value(&end), moved(&[i]), moved(&[j]), moved(&[i, j])];
        let along = |slopes: &[Interval]| {
            steps
                .iter()
                .zip(slopes)
                .fold(Real::from(0.0), |sum, (step, &slope)| &sum + &step.times(slope))
        };
        for (kind, claims) in ["scalar", "native", "portable"].into_iter().zip(all) {
            let details =
                || format!("{kind} {question:?} y {y:?} axes {i} {j} {claims:?} {values:?}");
            for value in &values {
                let wrong = match value {
                    Ok(value) => {
                        claims.regularity == Regularity::Undefined || value.is_outside(claims.value)
                    }
                    Err(Missing::Undefined) => claims.regularity >= Regularity::Defined,
                    Err(Missing::Unknown) => continue,
                };
                report.check("values", wrong, details);
            }
            if values[1].is_ok() {
                let kept =
                    |sides: &Vec<Interval>| sides.iter().zip(y).all(|(side, &y)| side.contains(y));
                report.check("narrowings", !claims.narrowed.as_ref().is_some_and(kept), details);
            }
            let [Ok(at_x), Ok(at_y), Ok(at_i), Ok(at_j), Ok(at_both)] = &values else { continue };
            if claims.regularity >= Regularity::Continuous {
                let (rise, partial) = (at_y - at_x, at_i - at_x);
                let wrong = rise.differs(&along(&claims.gradient))
                    || partial.differs(&half[i].times(claims.gradient[i]));
                report.check("gradients", wrong, details);
                report.check("slopes", rise.differs(&along(&claims.slope)), details);
            }
            if claims.regularity >= Regularity::Smooth {
                let bend = &(at_both - at_i) - &(at_j - at_x);
                let allowed = (&half[i] * &half[j]).times(claims.hessian[i * N + j]);
                report.check("Hessians", bend.differs(&allowed), details);
                // The scalar gradients at points are checked on other boxes.
                let mut evaluator = self.objective.evaluator().unwrap();
                let [from, to] = [x, y].map(|at| {
                    let slope = evaluator
                        .enclose_gradient(&array::<_, N>(at).map(Interval::from))
                        .gradient[i];
                    Real::between(slope.lo(), slope.hi())
                });
                let wrong = (&to - &from).differs(&along(&claims.gradient_slope[i * N..]));
                report.check("slopes of gradients", wrong, details);
            }
        }
    }

    /// Rounding can change a plain value beyond any bound, so these are only counted. They show
    /// that the generator's trees mean what its source does.
    fn check_point(&self, x: &[f64], by_tape: Option<f64>, report: &mut Report) {
        let Ok(exact) = self.value(&reals(x)).map(|value| value.nearest()) else { return };
        let close =
            |value: f64| value == exact || (value - exact).abs() <= 1e-6 * (1.0 + exact.abs());
        let agree = close(self.plain(x)) && by_tape.is_some_and(close);
        report.count(if agree {
            "plain values near the oracle's"
        } else {
            "plain values far from it"
        });
        if !agree && report.verbose {
            let plain = self.plain(x);
            println!(
                "FAR {:?} at {x:?}: exact {exact:e}, plain {plain:e}, tape {by_tape:?}",
                self.id
            );
        }
    }
}
