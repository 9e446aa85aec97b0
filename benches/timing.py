"""Measures a command, for the scripts that compare Tadka with its peers."""

import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

TARGET = Path(__file__).resolve().parent.parent / "target"


@dataclass(frozen=True, order=True)
class Run:
    # User plus system time.
    seconds: float
    elapsed: float
    megabytes: float
    output: bytes


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str]) -> Run:
    with tempfile.NamedTemporaryFile("r") as report:
        # A child of this process would count Python's memory as its own.
        timed = ["time", "--format=%M", f"--output={report.name}", *command]
        used, start = seconds_of_children(), time.perf_counter()
        output = subprocess.run(timed, stdout=subprocess.PIPE, check=True).stdout
        return Run(seconds_of_children() - used, time.perf_counter() - start, int(report.read()) / 1024, output)
