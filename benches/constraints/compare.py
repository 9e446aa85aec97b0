#!/usr/bin/env python3
"""Times the constraint problems beside SWI-Prolog and Gecode, and checks that all three print the same."""

import argparse
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

sys.path.append(str(Path(__file__).resolve().parent.parent))
from timing import TARGET, Run, measure

HERE = Path(__file__).resolve().parent
CACHE = TARGET / "peers" / "constraints"
PEERS = ["gecode", "swipl"]
GECODE_LIBRARIES = [f"-lgecode{part}" for part in ["minimodel", "search", "int", "kernel", "support"]]


@dataclass(frozen=True)
class Problem:
    name: str
    twin: str
    # SWI-Prolog would take many minutes at most of Gecode's sizes.
    sizes: dict[str, int]
    instance: str | None = None

    def arguments(self, size: int) -> list[str]:
        return [str(HERE / self.instance), str(size)] if self.instance else [str(size)]


QUEENS = Problem("Queens", "queens", {"gecode": 12, "swipl": 11})
PROBLEMS = [
    QUEENS,
    Problem("Sudoku", "sudoku", {"gecode": 30, "swipl": 30}, "sudokus.txt"),
    Problem("MagicSeries", "magic_series", {"gecode": 1000, "swipl": 300}),
    Problem("Golomb", "golomb", {"gecode": 10, "swipl": 9}),
    Problem("JobShop", "job_shop", {"gecode": 7, "swipl": 6}, "jobs.txt"),
    Problem("Roster", "roster", {"gecode": 5, "swipl": 3}, "prices.txt"),
]
QUEENS_ON_THREADS = 13


def build(problem: Problem, tadka: str) -> str:
    artifact = CACHE / f"{problem.name}.tdk"
    subprocess.run([tadka, "build", "-O2", HERE / f"{problem.name}.curry", "-o", artifact], check=True)
    return str(artifact)


def twin_command(problem: Problem, peer: str) -> list[str]:
    """Builds the twin if it is older than its sources."""
    if peer == "swipl":
        return ["swipl", "-O", str(HERE / f"{problem.twin}.pl")]
    source, executable = HERE / f"{problem.twin}.cpp", CACHE / problem.twin
    changed = max(path.stat().st_mtime for path in [source, *HERE.glob("*.hpp")])
    if not executable.exists() or executable.stat().st_mtime < changed:
        flags = ["-std=c++17", "-O2", "-DNDEBUG"]
        subprocess.run(["g++", *flags, source, "-o", executable, *GECODE_LIBRARIES], check=True)
    return [str(executable)]


def measure_in_turns(ours: list[str], other: list[str], runs: int) -> tuple[list[Run], list[Run]]:
    """Stops the script unless both commands print the same."""
    turns = [(measure(ours), measure(other)) for _ in range(runs)]
    for first, second in turns:
        if first.output != second.output:
            sys.exit(f"`{' '.join(ours)}` prints {first.output!r}, and `{' '.join(other)}` {second.output!r}")
    return [first for first, _ in turns], [second for _, second in turns]


def compare(problem: Problem, peer: str, command: list[str], runs: int) -> float:
    size = problem.sizes[peer]
    arguments = problem.arguments(size)
    ours, theirs = map(min, measure_in_turns(command + arguments, twin_command(problem, peer) + arguments, runs))
    ratio = ours.seconds / theirs.seconds
    figures = [f"{run.seconds:7.3f} s {run.megabytes:4.0f} MB" for run in (ours, theirs)]
    print(f"{problem.name:12} {size:4} | tadka {figures[0]} | {peer} {figures[1]} | ratio {ratio:.3g}", flush=True)
    return ratio


def compare_threads(tadka: str, artifact: str, runs: int) -> None:
    single, double = ([tadka, "run", "--jobs", jobs, artifact, "--", str(QUEENS_ON_THREADS)] for jobs in ["1", "2"])
    one, two = (min(run.elapsed for run in turns) for turns in measure_in_turns(single, double, runs))
    print(f"{QUEENS.name:12} {QUEENS_ON_THREADS:4} | one thread {one:.3f} s | two {two:.3f} s | gain {one / two:.2f}")


def parse_options() -> argparse.Namespace:
    names = [problem.name for problem in PROBLEMS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=names, help=f"some of {', '.join(names)}; by default all")
    parser.add_argument("--tadka", default=str(TARGET / "release" / "tadka"), help="by default the release build")
    parser.add_argument("--peers", default=",".join(PEERS), help="by default %(default)s; may be empty")
    parser.add_argument("--runs", type=int, default=3, help="the fastest counts; by default %(default)s")
    options = parser.parse_args()
    options.peers = [peer for peer in options.peers.split(",") if peer]
    for given, known in [(options.names, names), (options.peers, PEERS)]:
        for unknown in sorted(set(given) - set(known)):
            parser.error(f"`{unknown}` is none of {', '.join(known)}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    return options


def main() -> None:
    options = parse_options()
    CACHE.mkdir(parents=True, exist_ok=True)
    chosen = [problem for problem in PROBLEMS if problem.name in options.names]
    artifacts = {problem.name: build(problem, options.tadka) for problem in chosen}
    for peer in options.peers:
        ratios = [
            compare(problem, peer, [options.tadka, "run", artifacts[problem.name], "--"], options.runs)
            for problem in chosen
        ]
        print(f"geometric mean against {peer}: {geometric_mean(ratios):.3g}\n", flush=True)
    if QUEENS in chosen:
        compare_threads(options.tadka, artifacts[QUEENS.name], options.runs)


if __name__ == "__main__":
    main()
