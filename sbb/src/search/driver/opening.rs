//! All before the first round: the ranks connect, the checkpoint is opened, a strategy is chosen.
//!
//! After each step that may fail the ranks agree, so that none is left waiting.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::saving::Schedule;
use super::{Route, Search};
use crate::arithmetic::{Digest, Interval};
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::solution::{Answer, Progress, Stats, Status};
use crate::search::fingerprint::Fingerprint;
use crate::search::history::History;
use crate::search::memory::Memory;
use crate::search::monitor::Monitor;
use crate::search::peers::Peers;
use crate::search::pool::Pool;
use crate::search::settings::{Goal, Settings};
use crate::search::threads::spawner;
use crate::search::watch::Observers;
use crate::search::{Context, Frontier, Hooks, Incumbent, Layout};

/// Minimizes. `begun` is when the time limit started to count. A `problem` that has failed on one
/// rank fails on all.
pub(crate) fn run(
    problem: Result<Problem, Error>,
    mut settings: Settings,
    hooks: &Hooks,
    route: &dyn Route,
    begun: Instant,
) -> Result<Answer, Error> {
    let peers = Peers::connect(hooks.world.as_deref())?;
    let problem = &peers.agree(problem)?;
    let monitor = &Arc::new(monitor(problem, &settings, hooks, begun));
    settings.monitor = Some(Arc::clone(monitor));
    let settings = &settings;
    if peers.count() > 1 {
        peers.compare(&terms(problem, settings, hooks))?;
    }
    let storage = hooks.storage.as_ref().filter(|_| peers.is_first());
    let mut archive =
        peers.agree(storage.map(|place| place.open(problem, settings)).transpose())?;
    let kept = archive.as_ref().and_then(|archive| archive.layout());
    let kept = Layout::decode(&peers.broadcast(kept.iter().flat_map(Layout::encode).collect()));
    let strategy = &*peers.agree(route.strategy(problem, settings, kept.as_ref()))?;
    if peers.count() > 1 {
        peers.compare(&[("method", Digest::of(Layout::of(strategy).encode()))])?;
    }
    let loaded = archive.as_mut().map(|archive| archive.load(strategy, settings)).transpose();
    let saved = peers.agree(loaded)?.flatten();
    let memory = Memory::new(strategy, settings);
    let (false, Some(memory)) = (peers.any(memory.is_none()), memory) else {
        return Ok(out_of_memory(problem, settings, monitor, begun));
    };
    let incumbent = &Incumbent::new(settings);
    let frontier = Frontier::new(strategy.words(), memory.for_cells(1));
    let context = Context::new(settings, incumbent, frontier, None);
    std::thread::scope(|scope| {
        let mut search = Search {
            strategy,
            problem,
            settings,
            incumbent,
            pool: Pool::new(strategy, context, memory, spawner(scope)),
            peers,
            monitor,
            route,
            history: History::new(),
            archive,
            schedule: hooks.storage.as_ref().map(|storage| Schedule::new(storage.period())),
            backlog: None,
            earlier: Stats::default(),
            begun,
            closing: Duration::ZERO,
            merge_speed: None,
        };
        search.start(saved)?;
        search.run()
    })
}

fn monitor(problem: &Problem, settings: &Settings, hooks: &Hooks, begun: Instant) -> Monitor {
    let observers =
        (!hooks.watchers.is_empty()).then(|| Observers::new(&hooks.watchers, &problem.region));
    let deadline = begun.checked_add(settings.time_limit);
    Monitor::new(begun, deadline, hooks.cancels.clone(), observers, no_progress(settings))
}

fn no_progress(settings: &Settings) -> Progress {
    Progress {
        enclosure: Interval::ENTIRE,
        target: settings.tolerance,
        waiting: 1,
        memory: 0,
        rate: 0.0,
        stats: Stats::default(),
        status: None,
    }
}

/// The answer of a search that cannot begin, as not even one work space fits.
fn out_of_memory(
    problem: &Problem,
    settings: &Settings,
    monitor: &Monitor,
    begun: Instant,
) -> Answer {
    let (status, stats) =
        (Status::MemoryLimit, Stats { elapsed: begun.elapsed(), ..Stats::default() });
    monitor.conclude(Progress { status: Some(status), stats, ..no_progress(settings) }, None, None);
    let whole = (settings.goal == Goal::AllOptimizers).then(|| problem.region.hull.clone());
    Answer::new(Interval::ENTIRE, None, whole.into_iter().collect(), status, stats)
}

/// What all ranks of a search must have in common, beside the kind of cell.
fn terms(problem: &Problem, settings: &Settings, hooks: &Hooks) -> Vec<(&'static str, u64)> {
    let tolerances = [settings.tolerance, settings.relative_tolerance];
    let mut terms = Fingerprint::of(problem, settings).parts().to_vec();
    terms.extend([
        ("tolerance", Digest::of(tolerances.map(f64::to_bits))),
        ("goal", settings.goal as u64),
        ("cell limit", settings.cell_limit),
        ("use of a checkpoint", u64::from(hooks.storage.is_some())),
    ]);
    terms
}
