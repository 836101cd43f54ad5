//! The sweeps over a tape in SIMD lanes, one box in each.

use std::sync::Arc;

use super::Kind;
use super::operation::step;
use crate::arithmetic::{Interval, Job, LANES, Lanes, Pack};
use crate::function::tape::{Narrowing, Order, Relation, Row, Slopes, Tape};
use crate::{Objective, Regularity};

pub struct Function(Arc<Tape>);

/// What to sweep over in one lane.
#[derive(Clone, Debug)]
pub struct Question {
    pub sides: Vec<Interval>,
    /// A point of the box, for the slopes.
    pub centre: Vec<f64>,
    /// The values to narrow the box to.
    pub range: Interval,
}

/// What the sweeps claim for one lane.
#[derive(Clone, Debug)]
pub struct Claims {
    pub regularity: Regularity,
    pub value: Interval,
    pub gradient: Vec<Interval>,
    /// By rows.
    pub hessian: Vec<Interval>,
    pub slope: Vec<Interval>,
    /// The slopes of the gradient, by rows.
    pub gradient_slope: Vec<Interval>,
    /// `None` if no point has a value in the range.
    pub narrowed: Option<Vec<Interval>>,
}

impl Function {
    pub fn of<const N: usize>(objective: &Objective<N>) -> Self {
        Self(objective.tape().expect("the data is valid"))
    }

    /// One operation on the first of three variables. It has no derivatives or conditions.
    pub fn operation(name: &str, exponent: i32) -> Self {
        let row = Row {
            relation: Relation::Objective,
            value: 4,
            defined: 3,
            continuous: 3,
            smooth: 3,
            gradient: Vec::new(),
            hessian: None,
        };
        Self(Arc::new(Tape {
            variables: 3,
            constants: vec![crate::arithmetic::Constant::exact(1.0)],
            steps: vec![step(name, exponent)],
            ends: [1; 3],
            rows: vec![row],
            ..Tape::default()
        }))
    }

    pub fn sweep(&self, kind: Kind, questions: &[Question; LANES]) -> [Claims; LANES] {
        kind.backend().expect("a packed kind").run(Sweeps { tape: &self.0, questions })
    }

    /// What is left of each lane's three operands when the result must lie in its range.
    pub fn reverse(
        &self,
        kind: Kind,
        lanes: [([Interval; 3], Interval); LANES],
    ) -> [Option<Vec<Interval>>; LANES] {
        let questions = lanes.map(|(sides, range)| Question {
            sides: sides.to_vec(),
            centre: sides.map(Interval::midpoint).to_vec(),
            range,
        });
        self.sweep(kind, &questions).map(|claims| claims.narrowed)
    }
}

struct Sweeps<'a> {
    tape: &'a Tape,
    questions: &'a [Question; LANES],
}

impl Sweeps<'_> {
    fn forward<L: Lanes>(&self, side: impl Fn(&Question, usize) -> Interval) -> Vec<Pack<L>> {
        let mut slots = self.tape.slots(Order::Hessian);
        for i in 0..self.tape.variables {
            slots[i] = Pack::from_array(self.questions.each_ref().map(|lane| side(lane, i)));
        }
        self.tape.forward_lanes(&mut slots, Order::Value, Order::Hessian);
        slots
    }
}

impl Job for Sweeps<'_> {
    type Output = [Claims; LANES];

    fn run<L: Lanes>(self) -> Self::Output {
        let (tape, n, row) = (self.tape, self.tape.variables, self.tape.objective());
        let slots = self.forward::<L>(|lane, i| lane.sides[i]);
        let mut gradient = vec![Pack::zero(); n];
        for &(i, slot) in &row.gradient {
            gradient[i as usize] = slots[slot as usize];
        }
        let mut hessian =
            vec![if row.hessian.is_some() { Pack::zero() } else { Pack::entire() }; n * n];
        for &(i, j, slot) in row.hessian.iter().flatten() {
            hessian[i as usize * n + j as usize] = slots[slot as usize];
            hessian[j as usize * n + i as usize] = slots[slot as usize];
        }

        let mut slopes = Slopes::new();
        slopes.prepare(
            tape,
            &slots,
            &self.forward(|lane, i| lane.centre[i].into()),
            Order::Gradient,
        );
        let (mut slope, mut gradient_slope) = (vec![Pack::zero(); n], vec![Pack::zero(); n * n]);
        slopes.pull_back(tape, row.value, &mut slope);
        for j in 0..n {
            slopes.push_forward(tape, j);
            for &(i, slot) in &row.gradient {
                gradient_slope[i as usize * n + j] = slopes.slope(slot);
            }
        }

        let (mut narrowed, mut marks) = (slots.clone(), vec![0; slots.len()]);
        let mut narrowing = Narrowing::new(tape, &mut narrowed, &mut marks);
        narrowing.require(row.defined);
        let range = Pack::from_array(self.questions.each_ref().map(|lane| lane.range));
        narrowing.request(row.value, range, L::mask(true));
        narrowing.sweep(Order::Value);
        let empty = narrowing.empty;

        std::array::from_fn(|lane| {
            let read = |packs: &[Pack<L>]| packs.iter().map(|pack| pack.lane(lane)).collect();
            Claims {
                regularity: Regularity::of(row, |slot| slots[slot as usize].lane(lane)),
                value: slots[row.value as usize].lane(lane),
                gradient: read(&gradient),
                hessian: read(&hessian),
                slope: read(&slope),
                gradient_slope: read(&gradient_slope),
                narrowed: (!empty.has(lane)).then(|| read(&narrowed[..n])),
            }
        })
    }
}
