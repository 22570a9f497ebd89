"""One style for every command's --help, whatever its flags declare."""

import click

_NUMBERS = (click.types.IntParamType, click.types.FloatParamType)
_WHOLE_SENTENCE = 200


def in_house_style(command: click.Command) -> click.Command:
    """The list of commands cuts no summary, a number is N, and only a default that says something shows."""
    command.short_help = command.get_short_help_str(_WHOLE_SENTENCE)
    for option in command.params:
        if not isinstance(option, click.Option):
            continue
        if option.metavar is None and isinstance(option.type, _NUMBERS):
            option.metavar = "N"
        if option.is_bool_flag and option.default is not True:
            option.show_default = False
        elif isinstance(option.default, float) and option.default.is_integer():
            option.default = int(option.default)  # for show: the option's type makes it a float again
    return command
