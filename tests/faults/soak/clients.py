"""Stations that send actions and journals to either server, and retry each until it is answered, as the API asks."""

import http.client
import random
import time
from collections import Counter
from itertools import count, cycle, islice
from threading import Event, Lock, Thread
from typing import NamedTuple

from register.catalogue import commands as do
from register.kernel.clock import system_clock
from tests.benchmarks.traffic import BETWEEN_EVENTS, as_logged_by, four_trains, timed_steps
from tests.faults.soak.rig import JOURNAL_REACHES

PAUSE_SECONDS = 0.1  # the most between one request and the next
IN_A_JOURNAL = 3


class Receipt(NamedTuple):
    """What a 201 promised: that this entry of the section is this action, by this person."""

    section: str
    entry: int
    who: str
    action: do.Action


class Clients:
    def __init__(self, rig, seed, journal_steps):
        self.receipts = []
        self.complaints = []
        self.answers = Counter()  # by status, with None for no answer
        self.longest = 0.0  # seconds, of any request
        self.lose_a_reply = Event()  # cleared once a client has hung up on a 201
        self._rig, self._stopping, self._lock = rig, Event(), Lock()
        first, second, apart = rig.lines
        work = {
            "trains on one section": lambda name, dice: self._act(name, dice, first, _trains(first, "daido")),
            "trains on the next": lambda name, dice: self._act(name, dice, second, _trains(second, "sge")),
            "notes": lambda name, dice: self._act(name, dice, first, ((first.y, x) for x in _notes(name))),
            "journal of notes": lambda name, dice: self._write_up(name, dice, second, _notes(name, timed=True)),
            "journal of trains": lambda name, dice: self._write_up(name, dice, apart, _past(rig, journal_steps)),
            "reader": lambda name, dice: self._read(dice, first),
        }
        self._threads = [
            Thread(target=self._run, args=(job, name, random.Random(f"{seed} {name}")), daemon=True)
            for name, job in work.items()
        ]

    def start(self):
        for thread in self._threads:
            thread.start()

    def finish(self, seconds):
        """Each sees the request in hand through, so that everything sent has its answer."""
        self._stopping.set()
        until = time.monotonic() + seconds
        for thread in self._threads:
            thread.join(max(until - time.monotonic(), 0))
        if any(thread.is_alive() for thread in self._threads):
            self.complaints.append("A client never got its answer.")

    def _run(self, job, name, dice):
        try:
            job(name, dice)
        except Exception as error:
            self.complaints.append(f"{name}: {error!r}")

    def _goes_on(self, dice):
        return not self._stopping.wait(dice.uniform(0, PAUSE_SECONDS))

    def _act(self, name, dice, line, steps):
        for number, (who, action) in enumerate(steps):
            if not self._goes_on(dice):
                return
            body = self._record(dice, who, f"/v1/sections/{line.id}/actions", action.as_json(), f"{name} {number}")
            self.receipts.append(Receipt(line.id, body["entry"], who, action))

    def _write_up(self, name, dice, line, actions):
        numbered = enumerate(actions)
        while self._goes_on(dice) and (some := list(islice(numbered, IN_A_JOURNAL))):
            entries = [{"id": f"{name} {number}", "section": line.id, **action.as_json()} for number, action in some]
            body = self._record(dice, line.x, f"/v1/stations/{line.x}/journal", {"entries": entries})
            for (_, action), result in zip(some, body["results"], strict=True):
                assert result["outcome"] == "recorded", result
                self.receipts.append(Receipt(line.id, result["entry"], line.x, action))

    def _read(self, dice, line):
        """It keeps the caches and the feed busy."""
        while self._goes_on(dice):
            version = self._until_answered(dice, "S", f"/v1/sections/{line.id}")["version"]
            self._until_answered(dice, "S", f"/v1/sections/{line.id}/events?after={version}&wait=1")

    def _record(self, dice, *request):
        body = self._until_answered(dice, *request)
        if dice.random() < 0.1:
            assert (again := self._until_answered(dice, *request)) == body, f"{body} was repeated as {again}"
        return body

    def _until_answered(self, dice, who, path, body=None, key=None):
        while True:
            status, answer = self._send(dice.choice(self._rig.servers), who, path, body, key)
            if status == (200 if body is None else 201):
                return answer
            assert status in (None, 503), (path, body, status, answer)
            time.sleep(dice.uniform(0, PAUSE_SECONDS))

    def _send(self, server, who, path, body, key):
        began = time.monotonic()
        try:
            status, answer, _ = server.call(self._rig.tokens[who], path, body, key)
        except TimeoutError:
            raise
        except (OSError, http.client.HTTPException):
            status, answer = None, None
        with self._lock:
            if status == 201 and self.lose_a_reply.is_set():
                self.lose_a_reply.clear()
                status, answer = None, None
            self.answers[status] += 1
            self.longest = max(self.longest, time.monotonic() - began)
        return status, answer


def _trains(line, instrument):
    steps = [({"X": line.x, "Y": line.y}[end], action) for train in four_trains(instrument) for end, action in train]
    return cycle(steps)


def _notes(name, timed=False):
    return (do.Note(f"{name} {number}", at=system_clock() if timed else None) for number in count())


def _past(rig, steps):
    most = int(JOURNAL_REACHES / BETWEEN_EVENTS * 0.95)
    return as_logged_by("X", timed_steps("daido", min(steps, most), rig.opened))
