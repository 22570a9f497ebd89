import tempfile
from pathlib import Path

import click
import numpy as np

from fpgafeed.api.scan import scan
from fpgafeed.cli.story import Story, say
from fpgafeed.errors import FeedError
from fpgafeed.tools.demo.checking import Comparison, compare
from fpgafeed.tools.demo.processes import play
from fpgafeed.tools.demo.scenario import OUTAGE_AT_MS, OUTAGE_MS, WHOLE, Scenario, write_captures
from fpgafeed.tools.simulate import PROFILES

SCENARIO = Scenario()


@click.command()
def command() -> None:
    """Watch a simulated opening burst, a loss, and the books healing. It takes half a minute."""
    say(
        f"The opening of {SCENARIO.symbols} simulated stocks (the real market has about "
        f"{PROFILES['open'].symbols:,}). A handler rebuilds their order books, tick by tick:",
        bold=True,
    )
    click.echo("\n  sender -> UDP on 127.0.0.1 -> fpgafeed run -> shared memory -> this Python process\n")
    with tempfile.TemporaryDirectory(prefix="demo-") as name:
        folder = Path(name)
        dropped = write_captures(SCENARIO, folder)
        say(
            f"At 09:30:{OUTAGE_AT_MS / 1000:04.1f} we will cut the feed for {OUTAGE_MS} ms, which loses "
            f"{dropped:,} datagrams. The handler is not told. It has a backup feed over TCP, which we hold "
            f"{SCENARIO.backup_lag_s} s behind so that you can watch each step."
        )
        story = Story(SCENARIO)
        with play(SCENARIO, folder) as batches:
            for batch in batches:
                story.take(batch)
        story.sum_up(dropped)
        with scan(folder / WHOLE, types=["book"]) as source:
            lossless = np.concatenate([batch.records for batch in source if batch.type == "book"])
    _judge(compare(story.book_rows(), lossless), story)


def _judge(found: Comparison, story: Story) -> None:
    say("\nThe check: ten levels and the totals, against the same opening read with no loss.", bold=True)
    right = found.trusted_rows - found.trusted_but_wrong
    say(f"{right:,} of {found.trusted_rows:,} book rows without a flag are identical.", "trusted")
    say(
        f"{found.flagged_rows:,} rows were flagged, and {found.flagged_and_wrong:,} of them differ.",
        "flagged",
    )
    say(f"{found.books_right:,} of {found.books:,} books ended trusted and identical.", "healed")
    # A book whose last row we missed, or that is still flagged, has been owned up to.
    excused = found.books if story.missed else len(story.flagged)
    if found.trusted_but_wrong or found.books_right + excused < found.books:
        raise FeedError("a trusted book differs from the lossless run's; please report this, with the output")
    say("\nNext, read the guide in docs/guide.")
