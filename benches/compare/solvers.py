"""One timed solve, by sbb or by a peer, in a new process and on one thread.

An answer has a `status`: "settled", "open", "refused" if the solver cannot state the problem, or
"failed". It may have `lo` and `hi` around the optimum, `seconds` and a `reason`. An infeasible
problem has both ends at the infinity that no point attains. A time is the wall-clock time of the
solve. A peer's leaves out reading the file and building the model, and sbb's does not.
"""

import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import nl

# A peer that is this many seconds past its limit is ended.
GRACE = 0.25


class Refused(Exception):
    """The solver cannot state the problem."""


def answer_of(command: list, settings: dict) -> dict:
    """Runs a command that prints one JSON object. Solvers leave files, so it has a folder of its own."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            done = subprocess.run(
                list(map(str, command)), cwd=folder, capture_output=True, text=True, timeout=settings["time_limit"] + 60
            )
        except subprocess.TimeoutExpired:
            return {"status": "failed", "reason": "it does not end"}
    if done.returncode == -signal.SIGALRM:
        return {"status": "open"}
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or [f"exit status {done.returncode}"])[-1]
        return {"status": "refused" if done.returncode == 2 else "failed", "reason": reason}
    return json.loads(done.stdout)


def timed(settled: bool, lo: float, hi: float, seconds: float, settings: dict) -> dict:
    status = "settled" if settled and seconds <= settings["time_limit"] else "open"
    return {"status": status, "lo": lo, "hi": hi, "seconds": seconds}


def by_sbb(command: list, settings: dict) -> dict:
    found = answer_of(command, settings)
    if "lo" not in found:
        return found
    settled = found["status"] in ("Proven", "Infeasible") or found.get("proven_unbounded", False)
    return timed(settled, float(found["lo"]), float(found["hi"]), found["seconds"], settings)


def by_program(program: str, file: Path, settings: dict) -> dict:
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in settings.items() if key != "scip"]
    return by_sbb([program, file, "--json", "--threads=1", *flags], settings)


def by_macro(bench: str, name: str, settings: dict) -> dict:
    return by_sbb([bench, name, settings["tolerance"], settings["relative_tolerance"], settings["time_limit"]], settings)


def by_peer(peer: str, file: Path, settings: dict) -> dict:
    return answer_of([sys.executable, "-B", Path(__file__).resolve(), peer, file, json.dumps(settings)], settings)


def version(peer: str, settings: dict) -> str:
    """Ends the program if the peer is not installed, or refuses a parameter."""
    try:
        if peer == "SCIP":
            model = scip_model(settings)
            return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"
        from importlib import metadata

        return metadata.version("maingopy")
    except ImportError:
        sys.exit(f"{peer} is missing: pip install -r benches/compare/requirements.txt")
    except (KeyError, ValueError) as error:
        sys.exit(f"SCIP refuses {' or '.join(settings['scip'])}: {error}")


@contextmanager
def clock(settings: dict):
    """Gives a list, and puts the seconds into it. Not every phase of a peer looks at its limit."""
    signal.setitimer(signal.ITIMER_REAL, settings["time_limit"] + GRACE)
    seconds, begun = [], time.perf_counter()
    yield seconds
    seconds.append(time.perf_counter() - begun)
    signal.setitimer(signal.ITIMER_REAL, 0)


def scip_model(settings: dict):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/absgap", settings["tolerance"])
    model.setParam("limits/gap", settings["relative_tolerance"])
    model.setParam("limits/time", settings["time_limit"])
    model.setParam("lp/threads", 1)
    for key, value in (pair.split("=", 1) for pair in settings["scip"]):
        model.setParam(key, value if isinstance(model.getParam(key), str) else json.loads(value.lower()))
    return model


def scip(file: Path, settings: dict) -> dict:
    model = scip_model(settings)
    try:
        model.readProblem(str(file))
    except OSError as error:
        raise Refused("its reader does not take the file") from error
    with clock(settings) as seconds:
        model.optimize()
    ends = [model.getDualbound(), model.getPrimalbound()]
    ends = [math.copysign(math.inf, end) if model.isInfinity(abs(end)) else end for end in ends]
    status = model.getStatus()
    if status == "infeasible":
        ends[0] = ends[1]
    lo, hi = ends if model.getObjectiveSense() == "minimize" else reversed(ends)
    return timed(status in ("optimal", "gaplimit", "infeasible", "unbounded"), lo, hi, *seconds, settings)


def maingo(file: Path, settings: dict) -> dict:
    import maingopy

    try:
        problem = nl.read(file)
    except nl.Unsupported as error:
        raise Refused(error) from error
    if not all(math.isfinite(end) for side in problem.bounds for end in side):
        raise Refused("it needs finite bounds")
    sign = -1.0 if problem.maximize else 1.0

    class Model(maingopy.MAiNGOmodel):
        def get_variables(self):
            kind = lambda index: maingopy.VT_INTEGER if index in problem.integers else maingopy.VT_CONTINUOUS
            return [maingopy.OptimizationVariable(maingopy.Bounds(*side), kind(k)) for k, side in enumerate(problem.bounds)]

        def get_initial_point(self):
            start = [min(max(problem.start.get(k, 0.0), lo), hi) for k, (lo, hi) in enumerate(problem.bounds)]
            return start if problem.start else []

        def evaluate(self, x):
            objective, bodies = problem.evaluate(x, maingopy)
            node = lambda value: maingopy.FFVar(value) if isinstance(value, float) else value
            rows = [(node(body), *ends) for body, ends in zip(bodies, problem.ranges)]
            result = maingopy.EvaluationContainer()
            result.objective = node(-objective if problem.maximize else objective)
            result.eq = [body - lo for body, lo, hi in rows if lo == hi]
            result.ineq = [lo - body for body, lo, hi in rows if -math.inf < lo != hi] + [
                body - hi for body, lo, hi in rows if lo != hi < math.inf
            ]
            return result

    model = Model()
    solver = maingopy.MAiNGO(model)
    solver.set_option("epsilonA", settings["tolerance"])
    solver.set_option("epsilonR", settings["relative_tolerance"])
    solver.set_option("maxTime", math.ceil(settings["time_limit"]))
    solver.set_option("loggingDestination", maingopy.LOGGING_NONE)
    solver.set_option("writeResultFile", False)
    with clock(settings) as seconds:
        status = solver.solve()
    has_point = status in (maingopy.GLOBALLY_OPTIMAL, maingopy.FEASIBLE_POINT)
    best = solver.get_objective_value() if has_point else math.inf
    bound = math.inf if status == maingopy.INFEASIBLE else min(solver.get_final_LBD(), best)
    lo, hi = sorted([sign * bound, sign * best])
    return timed(status in (maingopy.GLOBALLY_OPTIMAL, maingopy.INFEASIBLE), lo, hi, *seconds, settings)


PEERS = {"SCIP": scip, "MAiNGO": maingo}

if __name__ == "__main__":
    # What a solver prints must not get into the answer.
    result = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.setrecursionlimit(100_000)
    with result:
        try:
            json.dump(PEERS[sys.argv[1]](Path(sys.argv[2]), json.loads(sys.argv[3])), result)
        except Refused as refusal:
            json.dump({"status": "refused", "reason": str(refusal)}, result)
