"""One station's running lines: who is promised one, and which line each train takes."""

from collections.abc import Generator
from typing import Any

from simpy import Environment, Event, Resource
from simpy.resources.resource import Request

from api.demo.desk import Desk, Stuck
from api.demo.ground import Ground
from register.station.commands import StationAction

Process = Generator[Event, Any, None]


class Yard:
    """The first of its lines is the main line, and the rest are loops."""

    def __init__(self, desk: Desk, lines: tuple[str, ...], ground: Ground, env: Environment) -> None:
        self.desk, self.lines, self.env, self._ground = desk, lines, env, ground
        self._room = Resource(env, len(lines))
        # The trains of one direction never get every line. So the foremost train each way can always move on.
        self._shares = {up: Resource(env, len(lines) - 1) for up in (True, False)}
        self._promised: dict[object, list[Request]] = {}

    def promise(self, to: object, *up: bool) -> Process:
        """Waits until one line can be kept for it, out of the share of each direction given. Which is chosen later."""
        for resource in (*(self._shares[each] for each in up), self._room):
            self._promised.setdefault(to, []).append(request := resource.request())
            yield request

    def give_back(self, holder: object) -> None:
        for request in self._promised.pop(holder):
            request.resource.release(request)

    def choose(self, waits: bool) -> str:
        """For whatever has been promised a line: a loop if it waits and else the main line, or failing that another."""
        return min(self._ground.empty_lines(self.desk.station), key=lambda line: self.is_loop(line) != waits)

    def is_loop(self, line: str) -> bool:
        return line != self.lines[0]

    def attempt(self, action: StationAction) -> bool:
        """Takes the step and logs it, if the rules allow it now."""
        if allowed := self._ground.take_at_station(self.desk.station, action):
            self.desk.write_at_station(action)
        return allowed

    def log(self, action: StationAction) -> None:
        if not self.attempt(action):
            raise Stuck(f"The demo stopped at {self.desk.station}: the rules do not allow `{action.step}`.")
