//! All before the first round: the ranks connect, the problem is made, the checkpoint is opened, a
//! strategy is chosen.
//!
//! After each step that may fail the ranks agree, so that none is left waiting.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::saving::Schedule;
use super::{Route, Search};
use crate::arithmetic::{Digest, Interval};
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::domain::Region;
use crate::problem::solution::{Answer, Progress, Stats, Status};
use crate::search::fingerprint::Fingerprint;
use crate::search::history::History;
use crate::search::memory::Memory;
use crate::search::monitor::Monitor;
use crate::search::peers::Peers;
use crate::search::pool::Pool;
use crate::search::preparation::{Prepared, Task, Unready};
use crate::search::settings::{Goal, Settings};
use crate::search::storage::Saved;
use crate::search::threads::spawner;
use crate::search::watch::Observers;
use crate::search::{Context, Frontier, Hooks, Incumbent, Layout};

/// Minimizes. `begun` is when the time limit started to count. A `task` that fails on one rank
/// fails on all.
pub(crate) fn run(
    task: Result<Task<'_>, Error>,
    mut settings: Settings,
    hooks: &Hooks,
    route: &dyn Route,
    begun: Instant,
) -> Result<Answer, Error> {
    let peers = Peers::connect(hooks.world.as_deref())?;
    let task = peers.agree(task)?;
    let monitor = &Arc::new(monitor(task.region, &settings, hooks, begun));
    settings.monitor = Some(Arc::clone(monitor));
    let opening = Opening { task, peers, monitor, begun };
    let mut prepared = match opening.prepare(&mut settings, true)? {
        Continue(problem) => problem,
        Break(answer) => return Ok(answer),
    };
    let peers = &opening.peers;
    if peers.count() > 1 {
        peers.compare(&terms(&prepared, &settings, hooks))?;
    }
    let storage = hooks.storage.as_ref().filter(|_| peers.is_first());
    let mut archive =
        peers.agree(storage.map(|place| place.open(&prepared, &settings)).transpose())?;
    let kept = archive.as_ref().and_then(|archive| archive.layout());
    let kept = Layout::decode(&peers.broadcast(kept.iter().flat_map(Layout::encode).collect()));
    let (kept, owner) = kept.map(Layout::and_owner).unzip();
    if owner == Some(None) && settings.owner_of_cells().is_some() {
        // The file's cells are those of the function itself, and their work is not to be lost.
        prepared = match opening.prepare(&mut settings, false)? {
            Continue(problem) => problem,
            Break(answer) => return Ok(answer),
        };
    }
    let (problem, settings) = (&prepared, &settings);
    let strategy = &*peers.agree(route.strategy(problem, settings, kept.as_ref()))?;
    if peers.count() > 1 {
        peers.compare(&[("method", Digest::of(Layout::of(strategy).encode()))])?;
    }
    let loaded = archive.as_mut().map(|archive| archive.load(strategy, settings)).transpose();
    let mut saved = peers.agree(loaded)?.flatten();
    let memory = Memory::new(strategy, settings);
    let (false, Some(memory)) = (peers.any(memory.is_none()), memory) else {
        return Ok(opening.end(settings, Status::MemoryLimit, None));
    };
    let incumbent = &Incumbent::new(settings);
    let foreign = saved.take_if(|_| owner != Some(settings.owner_of_cells()));
    let earlier = foreign.map(|saved| keep_bounds(saved, incumbent)).unwrap_or_default();
    let frontier = Frontier::new(strategy.words(), memory.for_cells(1));
    let context = Context::new(settings, incumbent, frontier, None);
    std::thread::scope(|scope| {
        let mut search = Search {
            strategy,
            problem,
            settings,
            incumbent,
            pool: Pool::new(strategy, context, memory, spawner(scope)),
            peers: opening.peers,
            monitor,
            route,
            history: History::new(),
            archive,
            schedule: hooks.storage.as_ref().map(|storage| Schedule::new(storage.period())),
            backlog: None,
            earlier,
            begun,
            closing: Duration::ZERO,
            merge_speed: None,
        };
        search.start(saved)?;
        search.run()
    })
}

/// Takes what holds for the function itself from the search of another summary, whose cells do not.
fn keep_bounds(Saved { state, backlog }: Saved, incumbent: &Incumbent<'_>) -> Stats {
    if let Some((value, point)) = state.best {
        incumbent.offer(value, point);
    }
    incumbent.prove(state.floor.min(backlog.lower_bound()).min(incumbent.value()));
    state.stats
}

fn monitor(region: &Region, settings: &Settings, hooks: &Hooks, begun: Instant) -> Monitor {
    let observers = (!hooks.watchers.is_empty()).then(|| Observers::new(&hooks.watchers, region));
    let deadline = begun.checked_add(settings.time_limit);
    let mut monitor =
        Monitor::new(begun, deadline, hooks.cancels.clone(), observers, no_progress(settings));
    monitor.outer = settings.monitor.clone();
    monitor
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

struct Opening<'a> {
    task: Task<'a>,
    peers: Peers<'a>,
    monitor: &'a Monitor,
    begun: Instant,
}

impl Opening<'_> {
    /// The problem, or the answer if any rank has met a limit before it had one.
    fn prepare(
        &self,
        settings: &mut Settings,
        may_summarize: bool,
    ) -> Result<ControlFlow<Answer, Problem>, Error> {
        const LIMITS: [Status; 3] = [Status::Interrupted, Status::TimeLimit, Status::MemoryLimit];
        settings.summary = None;
        let (mut known, mut limit) = (None, LIMITS.len());
        let prepared = self.peers.agree(match self.task.run(settings, may_summarize) {
            Ok(prepared) => Ok(Some(prepared)),
            Err(Unready::Error(error)) => Err(error),
            Err(Unready::OutOfMemory) => {
                limit = 2;
                Ok(None)
            }
            Err(Unready::Solved(answer)) => {
                return Ok(Break(self.end(settings, answer.status, Some(answer))));
            }
            Err(Unready::Stopped(answer)) => {
                limit = usize::from(!self.monitor.interrupted());
                // All ranks must answer alike.
                known = answer.filter(|_| self.peers.count() == 1);
                Ok(None)
            }
        })?;
        let limit =
            self.peers.gather(&[limit as u64]).into_iter().fold(u64::MAX, u64::min) as usize;
        Ok(match prepared.filter(|_| limit == LIMITS.len()) {
            Some(Prepared { problem, summary }) => {
                settings.summary = summary;
                Continue(problem)
            }
            None => Break(self.end(settings, LIMITS[limit], known)),
        })
    }

    /// The answer of a solve that ends before its search, from what is `known`. A checkpoint stays as it is.
    fn end(&self, settings: &Settings, status: Status, known: Option<Box<Answer>>) -> Answer {
        let whole = (settings.goal == Goal::AllOptimizers).then(|| self.task.region.hull.clone());
        let mut answer = Answer::new(
            Interval::ENTIRE,
            None,
            whole.into_iter().collect(),
            status,
            Stats::default(),
        );
        if let Some(known) = known {
            let Answer { optimum, point, stats, inequalities, equality_tolerance, .. } = *known;
            answer = Answer { optimum, point, stats, inequalities, equality_tolerance, ..answer };
        }
        answer.stats.elapsed = self.begun.elapsed();
        let last = Progress {
            enclosure: if settings.negated { -answer.optimum } else { answer.optimum },
            target: settings.gap(answer.optimum.hi()),
            stats: answer.stats,
            status: Some(status),
            ..no_progress(settings)
        };
        self.monitor.conclude(last, None, answer.point.as_deref());
        answer
    }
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
        ("summary of long sums", settings.owner_of_cells().unwrap_or(0)),
    ]);
    terms
}
