"""Builds with sanitizers, fuzzes the targets side by side, and exits with 1 if any found a fault."""

import os
import re
import subprocess
import sys
from pathlib import Path

import click

from fuzz import sanitized

WORKER = [sys.executable, "-m", "fuzz.worker"]
OPTIONS = ["-max_len=16384", "-timeout=60", "-rss_limit_mb=4096", "-entropic_scale_per_exec_time=1"]


@click.command(help=__doc__)
@click.argument("targets", nargs=-1)
@click.option("--minutes", type=click.FloatRange(0.02), default=10, show_default=True)
@click.option("--again", type=click.Path(exists=True, dir_okay=False), help="Run just this saved input.")
def main(targets, minutes, again):
    sanitized.build()
    environment = sanitized.environment()
    known = subprocess.check_output(WORKER, env=environment, text=True).split()
    if not set(targets) <= set(known) or (again and len(targets) != 1):
        raise click.UsageError(f"name {'one' if again else 'any'} of {', '.join(known)}")
    if again:
        sys.exit(subprocess.call([*WORKER, *targets, again, *OPTIONS], env=environment))
    workers = {name: start(name, minutes, environment) for name in targets or known}
    passed = [report(name, worker) for name, worker in workers.items()]
    sys.exit(not all(passed))


def log_of(name):
    return Path(sanitized.FOLDER, name, "log")


def start(name, minutes, environment):
    corpus = log_of(name).with_name("corpus")
    corpus.mkdir(parents=True, exist_ok=True)
    options = [f"-max_total_time={round(minutes * 60)}", f"-artifact_prefix={corpus.parent}/", *OPTIONS]
    print(f"fuzzing {name}; see {log_of(name)}", flush=True)
    with log_of(name).open("w") as log:
        return subprocess.Popen([*WORKER, name, corpus, *options], env=environment, stdout=log, stderr=log)


def report(name, worker):
    _, status, usage = os.wait4(worker.pid, 0)
    log = log_of(name).read_text(errors="replace")
    progress = list(re.finditer(r"^#(\d+)\s.* cov: (\d+) .*", log, re.MULTILINE))
    runs, edges = map(int, progress[-1].groups()) if progress else (0, 0)
    cpu_s = usage.ru_utime + usage.ru_stime
    print(f"{name}: {'FAILED' if status else 'clean'}, {runs:,} runs, {edges:,} edges, {cpu_s:.0f} s of CPU")
    if status:
        print(log[progress[-1].end() if progress else 0 :][:4000])
        print(*re.findall("Test unit written.*", log))
    return not status


main(prog_name="make fuzz ARGS=")
