"""The options that choose which part of a stored input a command reads."""

import click

from fpgafeed.cli.options import gathered, together

backup_option = click.option(
    "--backup", multiple=True, metavar="IN", help="Fill lost ticks from this copy of the day. Repeatable."
)
time_options = together(
    click.option("--start", metavar="TIME", help="Begin at this Beijing time, such as 09:30:02."),
    click.option("--end", metavar="TIME", help="Stop at this Beijing time."),
    click.option("--date", metavar="YYYYMMDD", help="The day of MDL files whose path names none."),
)
_feed_option = click.option(
    "--feed", "feeds", multiple=True, metavar="FEED", help="Only this ADDRESS:PORT, or A,B pair. Repeatable."
)
input_options = together(gathered("feeds", lambda feeds: list(feeds) or None, _feed_option), time_options)
