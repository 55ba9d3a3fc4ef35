"""Many runs at once, through joblib."""

import os
import warnings
from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from tqdm.auto import tqdm


def spawned_seed(seed: int, index: int) -> int:
    """Return the 128-bit seed of the ``index``-th stream spawned from ``seed``."""
    words = np.random.SeedSequence(seed, spawn_key=(index,)).generate_state(4)
    return int.from_bytes(words.astype("<u4").tobytes(), "little")


def _numbered(task: Callable[..., Any], index: int, arguments: tuple[Any, ...]) -> Any:
    return index, task(*arguments)


def run_all(
    task: Callable[..., Any],
    arguments: Iterable[tuple[Any, ...]],
    keep: Callable[[int, Any], None],
    *,
    total: int,
    jobs: int,
    progress: bool,
) -> None:
    """Call ``keep(index, result)`` as each task finishes. An interrupt warns and returns."""
    if isinstance(jobs, bool) or not isinstance(jobs, Integral):
        raise TypeError(f"jobs must be an integer, but is {jobs!r}.")
    if jobs == 0:
        raise ValueError("jobs must be a number of processes, or -1 for all cores, but is 0.")
    hidden = not progress or bool(os.environ.get("COEVO_NO_PROGRESS"))
    pool = Parallel(n_jobs=jobs, return_as="generator_unordered")
    results, finished = None, 0
    try:
        # With disable=None, tqdm draws in terminals and notebooks but not into logs.
        with tqdm(total=total, unit="run", disable=hidden or None, leave=False) as bar:
            results = pool(delayed(_numbered)(task, *each) for each in enumerate(arguments))
            for index, result in results:
                keep(index, result)
                finished += 1
                bar.update()
    except KeyboardInterrupt:
        message = f"Interrupted: keeping the {finished} of {total} runs that had finished."
        warnings.warn(message, stacklevel=3)
    finally:
        if results is not None:
            with warnings.catch_warnings(action="ignore"):  # joblib counts the unused results
                results.close()
