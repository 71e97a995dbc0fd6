"""The full proof: `python -m tests.safety [--instrument NAME]... [--world NAME]... [--walks N]`."""

import gc
import sys
from time import process_time

import click

from register.section.instruments import INSTRUMENTS
from tests.safety.explorer import explore
from tests.safety.hearsay_walks import walk_by_hearsay
from tests.safety.walks import walk
from tests.safety.worlds import DISTINCT, WORLDS, usable_steps, worlds_for


def show(instrument, world, states, transitions, note=""):
    click.echo(f"{instrument:<13} {world:<13} {states:>8} {transitions:>12}  {note}".rstrip())


def reported(instrument, name, survey):
    show(instrument, name, survey.states, survey.transitions, "FAILED" if survey.failures else "")
    if survey.failures:
        click.echo(survey.report())
    return survey


@click.command()
@click.option("--instrument", "instruments", multiple=True, type=click.Choice(list(INSTRUMENTS)))
@click.option("--world", "worlds", multiple=True, type=click.Choice(list(WORLDS)))
@click.option(
    "--walks", default=100, show_default=True, help="Random walks on each instrument, and half as many heard."
)
def main(instruments, worlds, walks):
    """Explores each world to exhaustion, and then walks at random over every action."""
    gc.disable()  # nothing here makes cycles, and the collector would keep walking the states seen
    show("instrument", "world", "states", "transitions")
    failed, explored = False, []
    for instrument in instruments or DISTINCT:
        chosen = [world for world in worlds_for(instrument) if not worlds or world.name in worlds]
        surveys = [reported(instrument, world.name, explore(instrument, world)) for world in chosen]
        show(instrument, "all", sum(x.states for x in surveys), sum(x.transitions for x in surveys))
        explored += surveys
        if not worlds and (unused := usable_steps(instrument).difference(*(x.accepted for x in surveys))):
            click.echo(f"FAILED: no world accepted {', '.join(sorted(unused))}")
            failed = True
    show("all", "all", sum(x.states for x in explored), sum(x.transitions for x in explored))
    for instrument in (instruments or INSTRUMENTS) if walks else ():
        explored.append(reported(instrument, "random walks", walk(instrument, range(walks))))
        explored.append(reported(instrument, "heard walks", walk_by_hearsay(instrument, range(walks // 2))))
    failed = failed or any(survey.failures for survey in explored)
    click.echo(f"{'FAILED' if failed else 'Every invariant holds'}, after {process_time():.0f} s of processor time.")
    sys.exit(failed)


main()
