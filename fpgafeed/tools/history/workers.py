"""Giving tasks to local processes or to a Dask cluster."""

import json
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Any

from fpgafeed.errors import FeedError, warn
from fpgafeed.tools.history.local import run_locally
from fpgafeed.tools.history.tasks import Task, task_text

# Gives each task's position and its answer, as they finish. None: its workers kept dying.
Engine = Callable[[list[str]], Generator[tuple[int, str | None], None, None]]

_DIED = "its workers kept dying, perhaps for want of memory; use fewer workers"


class Workers:
    """Runs tasks on an engine, and passes on each of their warnings once."""

    def __init__(
        self, engine: Engine, on_progress: Callable[[float | None], None], cleanup: ExitStack
    ) -> None:
        self._engine, self._on_progress, self._cleanup = engine, on_progress, cleanup
        self._warned: set[str] = set()

    def run(self, tasks: list[Task]) -> Iterator[tuple[int, Any, str]]:
        """Each task's position, and its result or its error."""
        answers = self._cleanup.enter_context(closing(self._engine(list(map(task_text, tasks)))))
        for done, (position, text) in enumerate(answers, 1):
            answer: dict[str, Any] = json.loads(text) if text else {"error": _DIED, "warnings": []}
            for message in answer["warnings"]:
                if message not in self._warned:
                    self._warned.add(message)
                    warn(message)
            if "refusal" in answer:
                raise FeedError(answer["refusal"])
            self._on_progress(done / len(tasks))
            yield position, answer.get("result"), answer.get("error", "")


@contextmanager
def open_workers(
    count: int | None, scheduler: str | None, on_progress: Callable[[float | None], None]
) -> Iterator[Workers]:
    """Unfinished tasks are stopped on the way out."""
    with ExitStack() as cleanup:
        engine: Engine = partial(run_locally, count=count or 1)
        if scheduler is not None:
            from fpgafeed.tools.history.cluster import connect, run_on_cluster

            engine = partial(run_on_cluster, client=cleanup.enter_context(connect(scheduler)))
        yield Workers(engine, on_progress, cleanup)
