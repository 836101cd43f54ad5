//! The loop, under a strategy that does nothing but take time and memory.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;

use super::*;
use crate::model::Model;
use crate::run::report::Observer;
use crate::search::preparation::Task;
use crate::search::{Context, Hooks, Rank, Worker};

const MIB: usize = 1 << 20;

#[derive(Clone, Default)]
struct Idle {
    /// The thread whose step goes on until the solve is stopped.
    stuck: Option<usize>,
    /// Set while it does.
    stalled: Arc<AtomicBool>,
    work_space: usize,
    workers: Arc<AtomicUsize>,
}

impl Route for Idle {
    fn strategy<'a>(
        &self,
        _: &'a Problem,
        _: &'a Settings,
        _: Option<&Layout>,
    ) -> Result<Box<dyn Strategy + 'a>, Error> {
        Ok(Box::new(self.clone()))
    }

    fn conclude(&self, _: &Problem, _: &Settings, _: &mut Answer, _: Option<&[Interval]>) {}
}

impl Strategy for Idle {
    fn words(&self) -> usize {
        1
    }

    fn worker(&self, number: usize) -> Box<dyn Worker + '_> {
        self.workers.fetch_add(1, Relaxed);
        Box::new((self, number))
    }

    fn work_space(&self) -> usize {
        self.work_space
    }

    fn hull(&self, _: &[u64]) -> Vec<Interval> {
        vec![Interval::ENTIRE]
    }

    fn layout(&self) -> &'static str {
        "idle/1"
    }

    fn accepts(&self, _: &[u64]) -> bool {
        true
    }
}

impl Worker for (&Idle, usize) {
    fn start(&mut self, context: &mut Context<'_>) {
        (0..16).for_each(|_| context.push(Rank { bound: 0.0, tie: 0.0 }, 1.0, &[0]));
        // The threads start once the first round is over.
        thread::sleep(FIRST_ROUND);
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        context.stats.cells += 1;
        if self.0.stuck == Some(self.1) {
            self.0.stalled.store(true, Relaxed);
            let pause = |_: &u32| thread::sleep(Duration::from_millis(5));
            assert!((0..5000).inspect(pause).any(|_| context.expired()), "nothing stopped it");
        }
    }
}

fn solve(idle: &Idle, settings: Settings, hooks: &Hooks) -> Answer {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..=1.0);
    model.minimize(x);
    let problem = model.problem(0.0).unwrap();
    let task = Task { region: &problem.region, prepare: &|_| Ok(problem.clone().into()) };
    run(Ok(task), settings, hooks, idle, Instant::now()).unwrap()
}

#[test]
fn an_observer_is_heard_on_the_callers_thread_during_a_long_step_of_any() {
    for stuck in [0, 1] {
        let idle = Idle { stuck: Some(stuck), ..Idle::default() };
        let (stalled, caller, mut calls) = (idle.stalled.clone(), thread::current().id(), 0);
        let observer = Observer::new(Duration::ZERO, move |_: &Progress| {
            assert_eq!(thread::current().id(), caller);
            calls += u32::from(stalled.load(Relaxed));
            if calls < 2 { Continue(()) } else { Break(()) }
        });
        let hooks = Hooks { watchers: vec![Arc::new(observer)], ..Hooks::default() };
        let settings = Settings { threads: Some(2), ..Settings::default() };
        assert_eq!(solve(&idle, settings, &hooks).status, Status::Interrupted);
    }
}

#[test]
fn work_spaces_count_toward_the_memory_limit() {
    for (limit, workers) in [(Some(50), 0), (Some(150), 1), (Some(400), 3), (None, 3)] {
        let idle = Idle { work_space: 101 * MIB, ..Idle::default() };
        let memory_limit = limit.map(|limit| limit * MIB);
        let settings =
            Settings { threads: Some(8), cell_limit: 100, memory_limit, ..Settings::default() };
        let answer = solve(&idle, settings, &Hooks::default());
        assert_eq!(idle.workers.load(Relaxed), workers);
        assert_eq!(answer.status == Status::MemoryLimit, workers == 0);
        assert_eq!(answer.stats.peak_memory / MIB, 100 * workers);
        assert!(answer.optimum.contains(0.0));
    }
}
