"""Time Table 1, large tables, estimates, a change on the page, and the build."""

import multiprocessing
import os
import platform
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from subprocess import DEVNULL, run
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import mincode
from booktools import ROOT

RUNS, SAMPLE, ROUNDS = 10_000, 10, 5


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def _measured(job: Callable[[], Any]) -> tuple[Any, float]:
    result = job()
    if sys.platform == "win32":
        return result, import_module("psutil").Process().memory_info().peak_wset / 1e6
    else:
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return result, peak / (1e6 if sys.platform == "darwin" else 1e3)


def alone(job: Callable[[], Any]) -> tuple[Any, float]:
    """A job's result and the peak megabytes of a new process that does only that."""
    method = "spawn" if sys.platform == "win32" else "forkserver"
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        return pool.submit(_measured, job).result()


def peer_loop(datasets: list[mincode.Dataset]) -> None:
    """SAMPLE runs of Table 1, refitting CategoricalNB for each fold and method.

    It takes one alpha for all attributes, so it is given their mean; the time does
    not depend on the value.
    """
    from sklearn.naive_bayes import CategoricalNB

    rng = np.random.default_rng(0)
    for data in datasets:
        alphas = mincode.pseudo_counts(data).iloc[1:].mean().tolist()
        for _ in range(SAMPLE):
            fold = rng.permutation(len(data)) % 5
            for test in (fold == i for i in range(5)):
                X, y, new = data.X[~test], data.y[~test], data.X[test]
                for alpha in alphas:
                    model = CategoricalNB(alpha=alpha, min_categories=data.n_values)
                    np.sum(model.fit(X, y).predict(new) == data.y[test])


def speed() -> None:
    loop = partial(peer_loop, [mincode.load_dataset(k) for k in mincode.DATASETS])
    loop()  # Warm up, so that importing scikit-learn is not counted.
    rounds = [(seconds(mincode.table1), seconds(loop)) for _ in range(ROUNDS)]
    ours, sample = map(statistics.median, zip(*rounds, strict=True))
    theirs = sample * RUNS / SAMPLE
    low, *_, high = sorted(b * RUNS / SAMPLE / a for a, b in rounds)
    print(f"Table 1, medians of {ROUNDS} alternating rounds")
    print(f"  mincode        {ours:8.2f} s")
    print(f"  CategoricalNB  {theirs:8.0f} s, scaled from {SAMPLE} runs")
    print(f"  ratio          {theirs / ours:8.0f} ({low:.0f} to {high:.0f})")
    for runs in (RUNS, 10 * RUNS):
        _, peak = alone(partial(mincode.table1, runs=runs))
        print(f"  peak memory    {peak:8.0f} MB at {runs:,} runs")


def own_rules(count: int, data: mincode.Dataset) -> pd.DataFrame:
    """Methods that add 1, ½, ⅓ and so on to every count."""
    added = {f"add 1/{i}": 1 / i for i in range(1, count + 1)}
    return pd.DataFrame(added, index=mincode.pseudo_counts(data).index)


def rules() -> None:
    jobs: dict[tuple[str, int], Any] = {("the paper's", 4): mincode.table1}
    for count in (1, 4, 5, 12):
        jobs["your own", count] = partial(
            mincode.table1, rules=partial(own_rules, count)
        )
    rounds = [{key: seconds(job) for key, job in jobs.items()} for _ in range(ROUNDS)]
    print(f"Table 1 by number of methods, medians of {ROUNDS} alternating rounds")
    for whose, count in jobs:
        median = statistics.median(times[whose, count] for times in rounds)
        print(
            f"  {count:2} of {whose:12} {median:6.2f} s, {median / count:5.2f} s each"
        )


def write_table(path: Path, rows: int) -> None:
    """Twenty measurements, nine labels and a class of three values."""
    rng = np.random.default_rng(0)
    y = rng.integers(3, size=rows)
    table: dict[str, Any] = {f"x{i}": rng.normal(y / 3).round(5) for i in range(20)}
    table |= {f"c{i}": rng.choice([*"abcdef"], rows) for i in range(9)}
    pd.DataFrame(table | {"class": y}).to_csv(path, index=False)


def use_table(path: Path) -> dict[str, float]:
    start = time.perf_counter()
    data = mincode.read_csv(path)
    return {
        "read_csv (s)": time.perf_counter() - start,
        "log_scores, all rows (s)": seconds(lambda: mincode.log_scores(data)),
        "log_scores, half (s)": seconds(
            lambda: mincode.log_scores(data, len(data) // 2)
        ),
        "accuracy_runs, 20 runs (s)": seconds(lambda: mincode.accuracy_runs(data, 20)),
    }


def size() -> None:
    results = {}
    with TemporaryDirectory() as folder:
        for rows in (10_000, 100_000):
            path = Path(folder) / "table.csv"
            write_table(path, rows)
            times, peak = alone(partial(use_table, path))
            results[f"{rows:,} rows"] = times | {"peak memory (MB)": peak}
    print("Tables of 30 columns", pd.DataFrame(results).round(2), sep="\n")


def build() -> None:
    def python(*arguments: str) -> float:
        command = [sys.executable, "-m", *arguments]
        return seconds(partial(run, command, cwd=ROOT, check=True, stdout=DEVNULL))

    with TemporaryDirectory() as folder:
        print(f"Cold build: {python('booktools.build', folder):.0f} s")
    print(f"Preview of sign: {python('booktools.preview', 'sign'):.1f} s")


if __name__ == "__main__":
    # Processes whose memory is measured load this module, so heavy imports come late.
    from bench.estimates import estimates
    from bench.live import live

    parts = {"speed": speed, "rules": rules, "size": size, "estimates": estimates}
    parts |= {"live": live, "build": build}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"Unknown benchmark {sorted(unknown)}: choose from {[*parts]}")
    print(os.cpu_count(), "cores, Python", platform.python_version())
    for part in sys.argv[1:] or parts:
        print()
        parts[part]()
