"""click's help and usage errors, in the user's language."""

import copy
from typing import Any

import click

from daq.words.i18n import N_, _
from tui.cli import patterns

_HEADINGS = {"Options": N_("Options"), "Commands": N_("Commands")}


class Option(click.Option):
    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        record = super().get_help_record(ctx)
        return record and (record[0], _(self.help or "") + (" " + _("(required)") if self.required else ""))


class _Formatter(click.HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, args, _("Usage:") + " ")

    def write_heading(self, heading: str) -> None:
        super().write_heading(_(_HEADINGS.get(heading, heading)))


class _Context(click.Context):
    formatter_class = _Formatter


class Command(click.Command):
    context_class = _Context

    def __init__(self, *args: Any, **keywords: Any) -> None:
        super().__init__(*args, **keywords)
        self.context_settings = {"help_option_names": ["-h", "--help"], "max_content_width": 110}

    def invoke(self, ctx: click.Context) -> Any:
        patterns.expand(ctx)
        return super().invoke(ctx)

    def get_help_option(self, ctx: click.Context) -> click.Option | None:
        option = super().get_help_option(ctx)
        if option:
            option.help = _("Show this help and exit.")
        return option

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        translated = copy.copy(self)
        translated.help = _(self.help or "")
        click.Command.format_help_text(translated, ctx, formatter)

    def get_short_help_str(self, limit: int = 45) -> str:
        return _(self.help or "").split(". ")[0].split("。")[0].rstrip(".")


class Group(Command, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self.commands and not args[0].startswith("-"):
            ctx.fail(_("There is no command {name!r}.", name=args[0]))
        return super().resolve_command(ctx, args)


def explain(error: click.UsageError) -> str:
    """One line with the cause and where to look."""
    if isinstance(error, click.BadParameter) and error.param and error.ctx:
        name = error.param.get_error_hint(error.ctx).replace("'", "")
        cause = (
            _("{name} is required.", name=name)
            if isinstance(error, click.MissingParameter)
            else f"{name}: {error.message.rstrip('.')}."
        )
    elif isinstance(error, click.NoSuchOption):
        cause = _("There is no option {name}.", name=error.option_name)
    elif isinstance(error, click.BadOptionUsage):
        cause = _("The value of {name} is missing or not wanted.", name=error.option_name)
    else:
        cause = error.format_message()
    return f"{cause} " + _("See {command} --help.", command=error.ctx.command_path if error.ctx else "sds")
