#!/usr/bin/env python3
"""Times the jobs on arrays, texts and tables beside GHC and Python, and checks that all three print the same."""

import argparse
import json
import random
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent))
from timing import TARGET, measure

HERE = Path(__file__).resolve().parent
CACHE = TARGET / "peers" / "jobs"


def write_log(path: Path) -> None:
    draws = random.Random(1)
    methods, statuses = ["GET"] * 6 + ["POST", "PUT"], [200] * 12 + [301, 304, 404, 500]
    with path.open("w") as log:
        for second in range(2_650_000):
            client = f"10.{draws.randrange(256)}.{draws.randrange(256)}.{draws.randrange(256)}"
            request = f"{draws.choice(methods)} /shop/items/{draws.randrange(5000)} {draws.choice(statuses)}"
            log.write(f'{client} {1_700_000_000 + second} {request} {draws.randrange(90_000)} "Mozilla/5.0 (X11)"\n')


def write_json(path: Path) -> None:
    draws = random.Random(2)
    words = ["alpha", "beta", "größe", "naïve", 'say "hi"', "two\nlines", "delta", "omega"]
    records = [
        {
            "id": number,
            "name": " ".join(draws.choices(words, k=3)),
            "active": draws.random() < 0.5,
            "parent": None,
            "scores": [draws.randrange(-500, 5000) for _ in range(draws.randrange(10))],
            "place": {"row": draws.randrange(100), "tags": draws.choices(words, k=2)},
        }
        for number in range(121_000)
    ]
    path.write_text(json.dumps(records, ensure_ascii=False), encoding="utf-8")


@dataclass(frozen=True)
class Job:
    name: str
    script: str
    # The arguments, or what writes the file that is the only one.
    given: list[str] | Callable[[Path], None]

    def arguments(self) -> list[str]:
        if isinstance(self.given, list):
            return self.given
        path = CACHE / f"{self.name}.input"
        if not path.exists():
            self.given(draft := path.with_suffix(".draft"))
            draft.rename(path)
        return [str(path)]


JOBS = [
    Job("Log", "log.py", write_log),
    Job("UnionFind", "union_find.py", ["1000000", "5000000"]),
    Job("Sieve", "sieve.py", ["30000000"]),
    Job("EditDistance", "edit_distance.py", ["7000"]),
    Job("Paths", "paths.py", ["500000"]),
    Job("Json", "json_tree.py", write_json),
    Job("Table", "table.py", ["1000000"]),
]


def commands(job: Job, tadka: str, peers: list[str]) -> dict[str, list[str]]:
    """Builds the job for each system that has it."""
    artifact, twin, executable = CACHE / f"{job.name}.tdk", HERE / f"{job.name}.hs", CACHE / job.name
    subprocess.run([tadka, "build", "-O2", HERE / f"{job.name}.curry", "-o", artifact], check=True)
    built = {"tadka": [tadka, "run", str(artifact), "--"]}
    if "ghc" in peers and twin.exists():
        flags = ["-v0", "-O2", "-with-rtsopts=-A4m", "-outputdir", f"{executable}.objects"]
        subprocess.run(["ghc", *flags, twin, "-o", executable], check=True)
        built["ghc"] = [str(executable)]
    if "python" in peers:
        built["python"] = [sys.executable, str(HERE / job.script)]
    return built


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the jobs to run; by default all")
    parser.add_argument("--tadka", default=str(TARGET / "release" / "tadka"))
    parser.add_argument("--peers", default="ghc,python")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    CACHE.mkdir(parents=True, exist_ok=True)
    for job in JOBS:
        if options.names and job.name not in options.names:
            continue
        best = {
            system: min(measure(command + job.arguments()) for _ in range(options.runs))
            for system, command in commands(job, options.tadka, options.peers.split(",")).items()
        }
        ours = best.pop("tadka")
        row = f"{job.name:13} {ours.seconds:5.2f} s {ours.megabytes:4.0f} MB"
        for system, theirs in best.items():
            if theirs.output != ours.output:
                sys.exit(f"{job.name}: Tadka prints {ours.output!r}, and {system} {theirs.output!r}")
            ratio = ours.seconds / theirs.seconds
            row += f" | {system} {theirs.seconds:5.2f} s {theirs.megabytes:4.0f} MB, ratio {ratio:.2f}"
        print(row, flush=True)


if __name__ == "__main__":
    main()
