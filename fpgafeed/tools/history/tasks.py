"""What a worker runs. A task and its answer are JSON."""

import importlib
import json
import os
import threading
import warnings
from typing import Any

from fpgafeed.errors import FeedError, FeedWarning, UnreadFileWarning
from fpgafeed.text import printable
from fpgafeed.version import __version__

Task = dict[str, Any]

# Warnings are caught for the whole process, and a Dask worker may have several threads.
_one_at_a_time = threading.Lock()


def task_text(task: Task) -> str:
    """`do` names a module here and its function, and `needs` is a path that the worker must see."""
    return json.dumps({**task, "release": __version__})


def perform(text: str) -> str:
    """The answer has `warnings`, and a `result`, an `error`, or a `refusal` that every task would meet."""
    task = json.loads(text)
    answer: dict[str, Any] = {}
    with _one_at_a_time, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FeedWarning)
        warnings.simplefilter("error", UnreadFileWarning)  # so that the day is known to be partial
        if task["release"] != __version__:
            answer["refusal"] = f"a worker has fpgafeed {__version__}; install {task['release']} on them all"
        elif not os.path.lexists(task["needs"]):
            answer["refusal"] = f"a worker has no {printable(task['needs'])}; give them all the same paths"
        else:
            try:
                module = importlib.import_module(f"{__package__}.{task['do']}")
                answer["result"] = getattr(module, task["do"])(task)
            except FeedError as error:
                answer["error"] = str(error)
            except MemoryError:
                answer["error"] = "a worker ran out of memory; use fewer workers"
            except OSError as error:
                answer["refusal"] = f"a worker cannot write: {printable(str(error.strerror or error))}"
    answer["warnings"] = [str(each.message) for each in caught if each.category is FeedWarning]
    return json.dumps(answer)
