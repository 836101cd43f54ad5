//! The `sbb` program: reads an `.nl` file, solves it, and answers people, programs, AMPL or Pyomo.

mod ampl;
mod flags;
mod input;
mod json;
mod nl;
mod output;
mod translate;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use sbb::model::Solution;
use sbb::{Cancel, Interval, Recorder, Solver, Status};

use flags::Flags;
use input::Input;
use output::{Destination, note, print};

enum Failure {
    /// The model, a flag or a file named by one is at fault.
    Input(String),
    /// There is an answer, but it could not be delivered in full.
    Output(String),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Input(message)
    }
}

fn main() -> ExitCode {
    let (message, code) = match run(env::args_os().collect()) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (message, 2),
        Err(Failure::Output(message)) => (message, 1),
    };
    note(message);
    ExitCode::from(code)
}

fn run(mut arguments: Vec<OsString>) -> Result<(), Failure> {
    let begun = Instant::now();
    if arguments.iter().any(|argument| argument == "-=") {
        return print(&ampl::list()).map_err(Failure::Output);
    }
    let protocol = arguments.iter().skip(1).any(|argument| argument == "-AMPL");
    if protocol {
        arguments.retain(|argument| argument != "-AMPL");
        let variable = env::var_os("sbb_options").unwrap_or_default();
        arguments = ampl::as_flags(&arguments[1..], &variable.to_string_lossy())?;
    }
    let flags = Flags::parse_from(arguments);
    let input = Input::read(&flags.model)?;
    let objective = objective(&flags, &input)?;
    if flags.check {
        return print(&size(&input.file)).map_err(Failure::Output);
    }
    solve(&flags, &input, objective, protocol, begun)
}

/// The objective to use, counted from 0.
fn objective(flags: &Flags, input: &Input) -> Result<Option<usize>, String> {
    let count = input.file.objectives.len();
    if flags.objective.is_none() && count > 1 {
        let first = input.objectives.first().map_or("the first", String::as_str);
        note(format_args!("using {first} of {count} objectives; `objective` picks another"));
    }
    match flags.objective.unwrap_or(count.min(1)) {
        number if number > count => Err(format!("there is no objective {number} among {count}")),
        number => Ok(number.checked_sub(1)),
    }
}

fn size(file: &nl::File) -> String {
    let nl::Header { variables, constraints, objectives, .. } = file.header;
    let integers = (0..variables).filter(|&index| file.header.is_integer(index)).count();
    format!(
        "variables   {variables}\nintegers    {integers}\nconstraints {constraints}\n\
         objectives  {objectives}\n"
    )
}

fn solve(
    flags: &Flags,
    input: &Input,
    objective: Option<usize>,
    protocol: bool,
    begun: Instant,
) -> Result<(), Failure> {
    let Input { file, variables, .. } = input;
    let sol = protocol.then(|| Destination::check(&input.path(".sol"))).transpose()?;
    let mut svg = flags.svg.as_deref().map(Destination::check).transpose()?;
    let maximize = objective.is_some_and(|index| file.maximize[index]);
    let name = objective.and_then(|index| input.objectives.get(index)).cloned();
    let recorder = Recorder::new().title(name.unwrap_or_else(|| flags.model.display().to_string()));
    // Without a handler, Ctrl-C ends the process as usual.
    let cancel = Cancel::on_ctrl_c().unwrap_or_default();
    let stop =
        || cancel.is_cancelled() || flags.time_limit.is_some_and(|limit| begun.elapsed() >= limit);
    let solution = if let Some(model) = translate::model(file, variables, objective, &stop) {
        let mut solver = flags.solver(begun.elapsed()).cancel_with(&cancel);
        if let Some(point) = translate::start(file) {
            solver = solver.starting_point(point);
        }
        if svg.is_some() {
            solver = solver.record(&recorder);
        }
        let solution = solver.solve(&model);
        // The process is about to end, and freeing a large model takes time.
        std::mem::forget(model);
        solution
    } else {
        if svg.take().is_some() {
            note("nothing is drawn, as the search has not begun");
        }
        let status = if cancel.is_cancelled() { Status::Interrupted } else { Status::TimeLimit };
        unsolved(flags, input, maximize, status)
    };
    let mut solution = solution.map_err(|error| format!("{}: {error}", flags.model.display()))?;
    // The format has no strict inequalities, so the note on them would only puzzle.
    solution.inequalities = 0;

    let delivered = if let Some(sol) = sol {
        let objective = objective.map(|index| (index, maximize));
        let (message, text) = ampl::sol(&file.header, objective, &solution);
        sol.write(&text).and(print(&message))
    } else if flags.json {
        let seconds = begun.elapsed().as_secs_f64();
        print(&format!("{}\n", json::answer(&solution, variables, maximize, seconds)))
    } else {
        print(&format!("{solution}\n"))
    };
    let drawn = svg.map_or(Ok(()), |svg| {
        svg.write(&recorder.bounds_svg().map_err(|error| error.to_string())?)
    });
    delivered.and(drawn).map_err(Failure::Output)
}

/// The answer for a model of which only the variables are known: any value, anywhere in their bounds.
fn unsolved(
    flags: &Flags,
    input: &Input,
    maximize: bool,
    status: Status,
) -> Result<Solution, sbb::Error> {
    let (mut model, _) = translate::variables(&input.file, &input.variables);
    if maximize {
        model.maximize(0.0);
    }
    // Every point is an optimizer of a constant, so the clusters hold them all.
    let mut solution = Solver::new().goal(flags.goal()).time_limit(Duration::ZERO).solve(&model)?;
    (solution.optimum, solution.point, solution.status) = (Interval::ENTIRE, None, status);
    (solution.stats, solution.findings) = Default::default();
    Ok(solution)
}
