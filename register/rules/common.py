"""The steps that every instrument starts from."""

from register.rules import (
    bells,
    blocks,
    cancellation,
    emergencies,
    entries,
    gates,
    keys,
    line_clear,
    private_numbers,
    running,
    suspension,
    tickets,
)
from register.rules.step import Step

COMMON: dict[str, Step] = {
    **line_clear.STEPS,
    **private_numbers.STEPS,
    **bells.STEPS,
    **keys.STEPS,
    **running.STEPS,
    **gates.STEPS,
    **cancellation.STEPS,
    **emergencies.STEPS,
    **suspension.STEPS,
    **tickets.STEPS,
    **blocks.STEPS,
    **entries.STEPS,
}
