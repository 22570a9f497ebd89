import json
import sys
from contextlib import suppress

import click

from fpgafeed.api.subscribe import join
from fpgafeed.cli.options import selection_options
from fpgafeed.cli.output import log
from fpgafeed.cli.render import record_json, record_line, summary_lines
from fpgafeed.cli.subscribing import joining_options
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.transports.nats import shown
from fpgafeed.transports.subscription import Joining


@click.command()
@click.argument("url")
@selection_options
@joining_options
@click.option("--count", type=click.IntRange(1), help="Stop after this many records, not counting events.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object to a line, with stored values.")
def command(url: str, selection: Selection, joining: Joining, count: int | None, as_json: bool) -> None:
    """Print what the handler or the NATS stream at URL publishes."""
    with join(url, selection, joining) as source:
        with suppress(KeyboardInterrupt):
            log(f"subscribed to {shown(url)}")
            for batch in source:
                records = batch.records if batch.type == "event" else batch.records[:count]
                for record in records:
                    print(
                        json.dumps(record_json(batch.type, record))
                        if as_json
                        else record_line(batch.type, record)
                    )
                sys.stdout.flush()
                if count and batch.type != "event" and not (count := count - len(records)):
                    return
        for line in summary_lines(source.stats()):
            log(line)
