import json
import sys
from contextlib import suppress

import click

from fpgafeed.api.subscribe import subscribe
from fpgafeed.cli.options import selection_options
from fpgafeed.cli.output import log
from fpgafeed.cli.render import record_json, record_line, summary_lines
from fpgafeed.pipeline.assembly import Selection


@click.command()
@click.argument("url")
@selection_options
@click.option("--latest", is_flag=True, help="Start with the latest depth and book of each symbol.")
@click.option("--count", type=click.IntRange(1), help="Stop after this many records, not counting events.")
@click.option("--timeout", type=click.FloatRange(0), default=10.0, help="Seconds to wait for the handler.")
@click.option("--server-key", metavar="FILE", help="The handler's public key, for tcp with keys.")
@click.option("--client-key", metavar="FILE", help="Our own secret key.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object to a line, with stored values.")
def command(
    url: str,
    selection: Selection,
    latest: bool,
    count: int | None,
    timeout: float,
    server_key: str | None,
    client_key: str | None,
    as_json: bool,
) -> None:
    """Print what the handler at URL publishes."""
    with subscribe(
        url,
        types=selection.types,
        symbols=selection.symbols,
        latest=latest,
        timeout=timeout,
        server_key=server_key,
        client_key=client_key,
    ) as source:
        with suppress(KeyboardInterrupt):
            log(f"subscribed to {url}")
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
