//! What a race makes of its rival's bound, with strategies that follow a script.

use crate::arithmetic::Interval;
use crate::search::settings::Settings;
use crate::search::{Context, Frontier, Incumbent, Race, Rank, Strategy, Worker};

/// All that it does is its start.
#[derive(Clone, Copy)]
struct Script(fn(&mut Context<'_>));

impl Strategy for Script {
    fn words(&self) -> usize {
        1
    }

    fn worker(&self, _: usize) -> Box<dyn Worker + '_> {
        Box::new(*self)
    }

    fn hull(&self, _: &[u64]) -> Vec<Interval> {
        Vec::new()
    }

    fn layout(&self) -> &'static str {
        "script/1"
    }

    fn accepts(&self, _: &[u64]) -> bool {
        true
    }
}

impl Worker for Script {
    fn start(&mut self, context: &mut Context<'_>) {
        self.0(context);
    }

    fn advance(&mut self, _: &mut Context<'_>) {}
}

const MINIMUM: f64 = 1.0 - 1e-7;

/// The leader's lower bound and the rival's, after one step.
fn bounds(cell_limit: u64) -> [f64; 2] {
    let leader = Script(|context| context.push(Rank { bound: -9.0, tie: 0.0 }, 9.0, &[0]));
    let rival = Script(|context| {
        context.incumbent.offer(1.0, [0.0]);
        context.frontier.settle(MINIMUM);
    });
    let settings = Settings { cell_limit, ..Settings::default() };
    let (race, incumbent) = (Race::new(leader, 0, || Some(rival)), Incumbent::new(&settings));
    let mut context = Context::new(&settings, &incumbent, Frontier::new(1, 1 << 20), None);
    let mut worker = race.worker(0);
    worker.start(&mut context);
    worker.advance(&mut context);
    [context.frontier.lower_bound(), incumbent.proven()]
}

#[test]
fn a_rival_proves_what_it_has_searched_and_no_more() {
    assert_eq!(bounds(100), [MINIMUM; 2]);
    assert_eq!(bounds(0), [-9.0, f64::NEG_INFINITY]);
}
