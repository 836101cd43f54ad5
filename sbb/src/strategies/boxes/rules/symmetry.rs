//! Searches only one of the points that a symmetry of the problem maps to each other.
//!
//! A symmetry here exchanges two blocks of variables, reflects some, or both, and is proven by giving
//! the objective, its domain of definition and the constraints the same canonical numbers. A point may
//! go if its image lies in the domain and is lexicographically lower. Such moves cannot go on for
//! ever, so a point of the same value stays. That keeps the minimum, but not every minimizer.

use super::Rule;
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::function::tape::{Order, Tape};
use crate::problem::Problem;
use crate::strategies::boxes::forms::canonical::Numbering;
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask};

/// The most steps to spend on guesses.
const MOST_WORK: usize = 3_000_000;

/// Its own inverse.
#[derive(Clone)]
struct Symmetry {
    /// Pairs that change places, each in rising order, and the lowest first.
    swaps: Vec<(usize, usize)>,
    /// Other variables, in rising order, each of which becomes this number minus itself.
    reflections: Vec<(usize, f64)>,
}

impl Symmetry {
    fn image(&self, variable: usize) -> (f64, f64, usize) {
        let partner = self
            .swaps
            .iter()
            .find_map(|&(a, b)| (a == variable).then_some(b).or((b == variable).then_some(a)));
        let mirror = self.reflections.iter().find(|reflection| reflection.0 == variable);
        mirror.map_or((0.0, 1.0, partner.unwrap_or(variable)), |&(_, sum)| (sum, -1.0, variable))
    }

    fn apply(&self, x: &[f64]) -> Vec<f64> {
        let mut image = x.to_vec();
        self.swaps.iter().for_each(|&(a, b)| image.swap(a, b));
        self.reflections.iter().for_each(|&(axis, sum)| image[axis] = sum - x[axis]);
        image
    }

    /// Whether it keeps the integers and the simplices. The hull is checked cell by cell.
    fn keeps_region(&self, problem: &Problem) -> bool {
        let region = &problem.region;
        let keeps_simplex = |(first, frame): (usize, &crate::problem::domain::Frame)| {
            let own = first..first + frame.variables;
            let mapped = |j: usize| {
                own.clone()
                    .map(|axis| self.image(axis))
                    .map(|(_, sign, from)| {
                        (sign > 0.0 && own.contains(&from)).then(|| frame.vertex(j)[from - first])
                    })
                    .collect::<Option<Vec<f64>>>()
            };
            (0..frame.count).all(|j| {
                mapped(j).is_some_and(|image| (0..frame.count).any(|k| frame.vertex(k) == image))
            })
        };
        self.swaps.iter().all(|&(a, b)| region.integer[a] == region.integer[b])
            && region.simplices().all(keeps_simplex)
    }

    /// The numbers of the objective and of the constraints, as a set, after the map.
    fn numbers(&self, problem: &Problem, numbering: &mut Numbering) -> Option<Vec<(u8, u32, u32)>> {
        let (mut rows, image) = (Vec::new(), |variable: usize| self.image(variable));
        for tape in problem.constraints.iter().chain([&problem.objective]) {
            let mut reader = numbering.reader(tape, &image);
            for row in &tape.rows {
                rows.push((
                    row.relation as u8,
                    reader.number(row.value)?,
                    reader.number(row.defined)?,
                ));
            }
        }
        rows.sort_unstable();
        Some(rows)
    }
}

/// The ways in which people lay out like parts: blocks side by side, or one place in several arrays.
fn guesses(plan: &Boxes<'_>) -> impl Iterator<Item = Symmetry> {
    let n = plan.layout.variables;
    let mirror = |axis: usize| {
        let own = &plan.axes[axis];
        let sum = if own.hull == Interval::ENTIRE { 0.0 } else { own.hull.lo() + own.hull.hi() };
        (sum.is_finite()
            && !own.coupled
            && own.hull.width() > 0.0
            && (!own.integer || sum == sum.floor()))
        .then_some((axis, sum))
    };
    let mirrors: Vec<(usize, f64)> = (0..n).filter_map(mirror).collect();
    let blocks = (1..=n / 2).flat_map(move |size| {
        (0..=n - 2 * size)
            .map(move |first| (0..size).map(|t| (first + t, first + size + t)).collect())
    });
    let strided = (2..=n / 2).flat_map(move |stride| {
        (2..=n / stride).flat_map(move |count| {
            (0..n - (count - 1) * stride - 1).map(move |first| {
                (0..count).map(|t| (first + t * stride, first + t * stride + 1)).collect()
            })
        })
    });
    let everything = Symmetry { swaps: Vec::new(), reflections: mirrors.clone() };
    let swaps = std::iter::once(Vec::new()).chain(blocks).chain(strided);
    let all = swaps.flat_map(move |swaps: Vec<(usize, usize)>| {
        // A share between two parts is reflected when they change places. It stands near them.
        let near = |axis: usize| {
            swaps.first().zip(swaps.last()).is_none_or(|(a, b)| {
                (axis + 1 >= a.0 && axis <= b.1 + 1) || axis == 0 || axis + 1 == n
            })
        };
        let outside = mirrors.iter().filter(|mirror| {
            near(mirror.0) && swaps.iter().all(|&(a, b)| a != mirror.0 && b != mirror.0)
        });
        let choices: Vec<Vec<_>> =
            std::iter::once(Vec::new()).chain(outside.map(|&mirror| vec![mirror])).collect();
        choices.into_iter().map(move |reflections| Symmetry { swaps: swaps.clone(), reflections })
    });
    std::iter::once(everything)
        .chain(all)
        .filter(|guess| !guess.swaps.is_empty() || !guess.reflections.is_empty())
}

fn find(plan: &Boxes<'_>) -> Vec<Symmetry> {
    let (problem, tape): (&Problem, &Tape) = (&plan.problem, plan.tape());
    let share = |axis: usize| 0.25 + 0.5 * (0.618_033_988_749_895 * (axis + 1) as f64).fract();
    let inside = |(axis, side): (usize, &Interval)| {
        let side = Some(side.intersect(Interval::raw(-1e3, 1e3)))
            .filter(|side| !side.is_empty())
            .unwrap_or(*side);
        side.lo() + share(axis) * side.width()
    };
    let (x, mut slots): (Vec<f64>, Vec<f64>) =
        (problem.region.hull.iter().enumerate().map(inside).collect(), tape.slots(Order::Value));
    let mut value_at = |x: &[f64]| {
        slots[..x.len()].copy_from_slice(x);
        tape.forward(&mut slots, Order::Value, Order::Value);
        slots[tape.objective().value as usize]
    };
    let (value, mut numbering, mut work, mut found) =
        (value_at(&x), Numbering::default(), 0, Vec::new());
    let mut original = None;
    for guess in guesses(plan) {
        work += plan.costs[0] as usize + x.len();
        if work > MOST_WORK || found.len() >= 2 * x.len() {
            break;
        }
        // Plain floats rule out nearly every guess.
        if (value_at(&guess.apply(&x)) - value).abs() <= 1e-9 * value.abs() {
            work += 100 * plan.costs[0] as usize;
            let original = original.get_or_insert_with(|| {
                Symmetry { swaps: Vec::new(), reflections: Vec::new() }
                    .numbers(problem, &mut numbering)
            });
            if original.is_some()
                && guess.keeps_region(problem)
                && guess.numbers(problem, &mut numbering) == *original
            {
                found.push(guess);
            }
        }
    }
    found
}

pub(super) fn by_symmetry<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let symmetries = find(plan);
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>| {
        let within = |side: Pack<L>, axis: usize| {
            let hull = Pack::<L>::splat(facts.plan.axes[axis].hull);
            side.lo.ge(hull.lo) & side.hi.le(hull.hi)
        };
        for Symmetry { swaps, reflections } in &symmetries {
            let mut mask = mask;
            for &(a, b) in swaps {
                mask = mask & within(batch.sides()[a], b) & within(batch.sides()[b], a);
            }
            let (first, leads) =
                (swaps.first(), |axis: usize| swaps.first().is_none_or(|swap| axis < swap.0));
            for (place, &(axis, sum)) in reflections.iter().enumerate() {
                // Of the variable that leads, only the upper half moves.
                let half = if place == 0 && leads(axis) {
                    Interval::raw(sum / 2.0, f64::INFINITY)
                } else {
                    Interval::ENTIRE
                };
                let image = batch.sides()[axis]
                    .to_array()
                    .map(|side| Interval::from(sum) - side.intersect(half));
                let inside =
                    image.map(|image| f64::from(facts.plan.axes[axis].hull.encloses(image)));
                mask = mask & L::from_array(inside).gt(L::zero());
            }
            enter!(L, {
                if let Some(&(axis, sum)) = reflections.first().filter(|mirror| leads(mirror.0)) {
                    let middle = (Interval::from(sum) / 2.0.into()).hi();
                    batch.narrow(axis, Pack::new(-L::infinity(), L::splat(middle)), mask);
                } else if let Some(&(a, b)) = first {
                    let (low, high) = (batch.sides()[a].lo, batch.sides()[b].hi);
                    batch.narrow(a, Pack::new(-L::infinity(), high), mask);
                    batch.narrow(b, Pack::new(low, L::infinity()), mask);
                }
            });
        }
        10 * symmetries.len() as u64
    }
}
