"""The `tsr` command. Each subcommand's module is imported only when it is wanted."""

from importlib import import_module
from typing import Any

import click

from register.kernel.errors import Invalid, RegisterError

_COMMANDS = {
    "init": "setup:init",
    "serve": "setup:serve",
    "migrate": "setup:migrate",
    "demo": "demo:demo",
    "import": "importing:import_",
    "enrol": "enrolling:enrol",
    "replay": "replay:replay",
    "verify": "evidence:verify",
    "checkpoint": "evidence:checkpoint",
    "export": "evidence:export",
    "certificate": "evidence:certificate",
    "witness": "witness:witness",
    "declare-restore": "evidence:declare_restore",
    "rebuild": "evidence:rebuild",
    "backup": "backup:backup",
    "restore": "backup:restore",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, _, name = _COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(import_module(f"api.cli.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        """Our own errors, and those of files, end with one line and exit status 1."""
        try:
            return super().invoke(ctx)
        except Invalid as error:
            raise click.ClickException(f"{error.field}: {error}") from error
        except RegisterError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(": ".join(map(str, filter(None, [error.filename, error.strerror])))) from error


@click.group(cls=_Commands)
@click.version_option(package_name="train-signal-register")
def main() -> None:
    """The Train Signal Register. It records and checks block working; it drives no signal."""
