"""Tables, checks and the performance profile, from the answers of each solver to each problem."""

import math
import re
import statistics


def seconds(answer: dict) -> float:
    """Infinite unless the problem is settled."""
    return max(answer["seconds"], 1e-7) if answer["status"] == "settled" else math.inf


def line(name: str, answers: dict) -> str:
    shown = lambda answer: f"{seconds(answer):.5f} s" if answer["status"] == "settled" else answer["status"]
    return f"{name:<24}" + "".join(f"  {solver} {shown(answer):<10}" for solver, answer in answers.items())


def disagreements(results: dict) -> list[str]:
    """Where a peer's bounds and sbb's have no value in common. The peers' points may miss the
    constraints by 1e-6, so a difference counts only beyond the tolerance and a relative 1e-4."""
    settings, found = results["settings"], []
    for name, answers in results["answers"].items():
        bounded = {solver: answer for solver, answer in answers.items() if "lo" in answer}
        ours = bounded.pop("sbb", None)
        for peer, theirs in bounded.items() if ours else ():
            lo, hi = max(ours["lo"], theirs["lo"]), min(ours["hi"], theirs["hi"])
            size = max(1.0, min(abs(lo), abs(hi)))
            slack = settings["tolerance"] + (settings["relative_tolerance"] + 1e-4) * size
            if lo > hi and not lo - hi <= slack < math.inf:
                shown = lambda answer: f"[{answer['lo']:.7g}, {answer['hi']:.7g}]"
                found.append(f"`{name}` (sbb {shown(ours)}, {peer} {shown(theirs)})")
    return found


def best_peer(answers: dict) -> tuple[float, str]:
    return min((seconds(answer), solver) for solver, answer in answers.items() if solver != "sbb")


def ratios(results: dict) -> dict[str, float]:
    """The faster peer's time over sbb's, where both settle the problem."""
    pairs = {name: (best_peer(answers)[0], seconds(answers["sbb"])) for name, answers in results["answers"].items()}
    return {name: theirs / ours for name, (theirs, ours) in pairs.items() if max(theirs, ours) < math.inf}


def only_peers(results: dict) -> list[str]:
    return [name for name, answers in results["answers"].items() if best_peer(answers)[0] < seconds(answers["sbb"]) == math.inf]


def figure(ratio: float) -> str:
    return f"{ratio:.0f}" if ratio >= 10 else f"{ratio:.2g}"


def row(results: dict, solvers: list[str]) -> list:
    answers, both = list(results["answers"].values()), list(ratios(results).values())
    count = lambda solver: sum(one[solver]["status"] == "settled" for one in answers) if solver in answers[0] else "not run"
    speed = figure(statistics.geometric_mean(both)) if both else "none"
    faster = f"{sum(ratio < 1 for ratio in both)} of {len(both)}"
    return [results["title"], len(answers), *map(count, solvers), speed, faster, len(only_peers(results))]


def notes(results: dict) -> list[str]:
    answers, settings = results["answers"], results["settings"]
    short = lambda number: re.sub(r"\.?0*e([-+])0?", r"e\1", f"{number:e}") if number else "0"
    relative = f" or a relative {short(settings['relative_tolerance'])}" * bool(settings["relative_tolerance"])
    peers = " and ".join(f"{peer} {version}" for peer, version in results["versions"].items())
    parameters = "".join(f" SCIP has `{pair}`." for pair in settings["scip"])
    slower = sorted((ratio, name) for name, ratio in ratios(results).items() if ratio < 1)
    lists = {
        "Only a peer settles": [f"`{name}` ({best_peer(answers[name])[1]})" for name in only_peers(results)],
        "A peer is this many times as fast": [f"`{name}` ({best_peer(answers[name])[1]}, {figure(1 / ratio)})" for ratio, name in slower],
        "No solver settles": [f"`{name}`" for name, one in answers.items() if min(map(seconds, one.values())) == math.inf],
        "Answers that disagree": disagreements(results),
    }
    lines = [f"**{results['title']}**, to {short(settings['tolerance'])}{relative} within {settings['time_limit']:g} s, against {peers}.{parameters}", ""]
    lines += [f"- {title}: {', '.join(items) or 'none'}." for title, items in lists.items()]
    for solver in ["sbb", *results["versions"]]:
        for status, verb in [("refused", "cannot state"), ("failed", "ends with an error on")]:
            if count := sum(one[solver]["status"] == status for one in answers.values()):
                lines.append(f"- {solver} {verb} {count}.")
    return lines


def markdown(sets: list[dict]) -> str:
    peers = list(dict.fromkeys(peer for results in sets for peer in results["versions"]))
    head = ["Set", "Problems", "sbb proves", *(f"{peer} settles" for peer in peers)]
    head += ["Times as fast", "A peer is faster", "Only a peer settles"]
    table = [f"| {' | '.join(map(str, cells))} |" for cells in [head, *(row(results, ["sbb", *peers]) for results in sets)]]
    table.insert(1, "|---|" + "--:|" * (len(head) - 1))
    return "\n\n".join("\n".join(lines) for lines in [table, *map(notes, sets)]) + "\n"


def profile(answers: dict) -> str:
    """Dolan and Moré's performance profile, as SVG."""
    problems, curves = list(answers.values()), {}
    for solver in problems[0]:
        settled = [one for one in problems if one[solver]["status"] == "settled"]
        curves[solver] = sorted(seconds(one[solver]) / min(map(seconds, one.values())) for one in settled)
    decades = math.ceil(math.log10(max([10, *(ratio for curve in curves.values() for ratio in curve)])))
    x = lambda ratio: 60 + 520 * math.log10(ratio) / decades
    y = lambda count: 290 - 270 * count / len(problems)
    parts = ['<rect width="680" height="340" fill="white"/>']
    text = lambda at, words, more="": parts.append(f'<text x="{at[0]:.0f}" y="{at[1]:.0f}" {more}>{words}</text>')
    for decade in range(decades + 1):
        parts.append(f'<path d="M{x(10**decade):.0f} 20V290" stroke="#ddd"/>')
        text((x(10**decade), 308), f"{10**decade:,}", 'text-anchor="middle"')
    for count in sorted({round(quarter * len(problems) / 4) for quarter in range(5)}):
        parts.append(f'<path d="M60 {y(count):.0f}H580" stroke="#ddd"/>')
        text((52, y(count) + 4), count, 'text-anchor="end"')
    text((320, 330), "time, as a multiple of the fastest solver's", 'text-anchor="middle"')
    text((-155, 16), "problems settled", 'text-anchor="middle" transform="rotate(-90)"')
    styles, label = dict(zip(curves, [("#0072b2", "none"), ("#d55e00", "7 3"), ("#009e73", "2 3")])), 0
    for solver, curve in sorted(curves.items(), key=lambda item: -len(item[1])):
        colour, dashes = styles[solver]
        steps = "".join(f"H{x(ratio):.0f}V{y(count + 1):.0f}" for count, ratio in enumerate(curve))
        parts.append(f'<path d="M60 290{steps}H580" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>')
        # Curves that end together must not have their labels on top of each other.
        label = max(y(len(curve)) + 4, label + 14)
        text((588, label), solver, f'fill="{colour}"')
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 340" font-family="sans-serif" font-size="13">'
    return "\n".join([head, *parts, "</svg>\n"])
