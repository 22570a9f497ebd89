import click

from fpgafeed.cli.commands import run
from fpgafeed.cli.configured import Configured, Incomplete, config_option
from fpgafeed.cli.options import NO_FEEDS, place_options, reception_options, type_options
from fpgafeed.cli.output import EXIT_CHECK_FAILED, print_json
from fpgafeed.live.protocols import parse_named_feeds
from fpgafeed.live.reception import Reception
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.text import printable
from fpgafeed.tools.doctor import examine
from fpgafeed.transports.links import Publishing
from fpgafeed.transports.shared_memory import SharedMemory


@click.command(cls=Configured, keys_from=run.command)
@config_option
@place_options
@type_options
@reception_options
@click.option("--seconds", default=0.0, help="Also listen for this long, and say what arrives.")
# Not `as_json`, which a config file sets for the handler's summary.
@click.option("--json", "report_json", is_flag=True, help="Print JSON instead of text.")
def command(
    feeds: tuple[str, ...],
    urls: tuple[str, ...],
    shm_mib: int,
    selection: Selection,
    reception: Reception,
    seconds: float,
    report_json: bool,
) -> int:
    """Check this host for the given feeds, and print the command that fixes each finding.

    It changes nothing. Run it as the handler's user. Exits with 1 if there is a fault.
    """
    if not feeds:
        raise Incomplete(NO_FEEDS)
    publishing = Publishing(urls, SharedMemory(shm_mib))
    report = examine(parse_named_feeds(feeds), publishing, reception, seconds, selection)
    if report_json:
        print_json(report)
    else:
        for finding in report["findings"]:
            level = finding["level"] if finding["level"] == "ok" else finding["level"].upper()
            print(printable(f"{level:<8}{finding['check']:<14}{finding['detail']}"))
            if finding["fix"]:
                print(printable(f"{'':<22}$ {finding['fix']}"))
        print(f"faults: {report['faults']}, warnings: {report['warnings']}")
    return EXIT_CHECK_FAILED if report["faults"] else 0
