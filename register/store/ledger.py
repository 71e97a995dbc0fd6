"""Running requests against the store: decide outside any lock, then append only if nothing read has changed.

A request that finds no commit under way makes its own. Those that arrive meanwhile go together in the next. One thread
decides and appends for them until none is waiting, since handing that turn from thread to thread leaves the disk idle.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from threading import Lock, Thread
from typing import Any, NamedTuple, TypeVar

import msgspec

from register.application.draft import Draft
from register.kernel.clock import Clock
from register.kernel.errors import Conflict, Invalid, Unauthenticated, Unavailable
from register.kernel.event import Event
from register.kernel.message import ENGLISH, say, speaking
from register.store.archive import Archive
from register.store.cache import HeadCache
from register.store.commit import Commit
from register.store.errands import Overdue
from register.store.recorders import RequestRow, microseconds

T = TypeVar("T")
MOST_IN_ONE_COMMIT = 200
ATTEMPTS_TOGETHER = 3
ATTEMPTS_ALONE = 25


class RequestKey(NamedTuple):
    """Digests of an Idempotency-Key with its author, and of the request that it came with."""

    key: str
    fingerprint: str


@dataclass(eq=False)
class _Job:
    work: Callable[[Draft], Any]
    key: RequestKey | None
    since: float | None = None  # from when its request's deadline runs
    over: Lock = field(default_factory=Lock)  # released when the job is done
    first: RequestRow | None = None  # the stored answer, where this is a repeat
    answer: Any = None
    error: BaseException | None = None
    done: bool = False


class Ledger:
    def __init__(self, archive: Archive, clock: Clock, zone: tzinfo, draw_pn: Callable[[], int]) -> None:
        self.archive = archive
        self.clock = clock
        self.zone = zone
        # Each is told of the events that this process has committed. It must be quick, and never raise.
        self.listeners: list[Callable[[Sequence[Event]], None]] = []
        self._draw_pn = draw_pn
        self._errands = archive.database.errands
        self._cache = HeadCache(archive)
        self._lock = Lock()
        self._waiting: list[_Job] = []
        self._committing = False

    def read(self, work: Callable[[Draft], T]) -> T:
        """Runs `work` on current aggregates, and stores nothing. It may be run more than once."""
        commit = Commit(self.archive, self._cache)
        # Once is enough to refresh a stream: it is then at least as new as this call.
        refreshed: set[str] = set()
        while True:
            job = _Job(work, None)
            self._draft(job, commit)
            unchecked = {stream: hash for stream, hash in commit.seen.items() if stream not in refreshed}
            if not self._cache.refresh(unchecked):
                if commit.recalled:
                    self.archive.database.confirm()
                return self._outcome(job)  # type: ignore[no-any-return]
            refreshed |= unchecked.keys()
            commit = Commit(self.archive, self._cache)

    def guess(self, work: Callable[[Draft], T]) -> T | None:
        """The same on what this process last knew, which saves a query. None if `work` raises."""
        self._draft(job := _Job(work, None), Commit(self.archive, self._cache))
        return job.answer  # type: ignore[no-any-return]

    def record(self, work: Callable[[Draft], T], key: RequestKey | None = None) -> T:
        """Runs `work`, and returns its answer once its events are on disk.

        `work` may be run more than once, and on another thread. With a key its answer must be JSON,
        and a repeat gets the first answer back and records nothing.
        """
        job = _Job(work, key, self._errands.waiting_since)
        job.over.acquire()
        with self._lock:
            self._waiting.append(job)
            leads, self._committing = not self._committing, True
        if leads and self._commit_next():
            self._hand_over()
        job.over.acquire()
        return self._outcome(job)  # type: ignore[no-any-return]

    def require_ready(self) -> None:
        """Raises Unavailable unless an action could be recorded now. It goes the way of one, and stores nothing."""
        self.record(lambda draft: None)

    def _hand_over(self) -> None:
        try:
            Thread(target=self._commit_the_rest, name="committing", daemon=True).start()
        except RuntimeError:  # the machine allows no more threads
            self._commit_the_rest()

    def _commit_the_rest(self) -> None:
        while True:
            self._errands.begin_request(self._waiting[0].since)
            if not self._commit_next():
                return

    @speaking(ENGLISH)  # nothing stored depends on whose request leads the commit
    def _commit_next(self) -> bool:
        """Says whether more are waiting, which the caller must then see to."""
        with self._lock:
            jobs = self._next_jobs()
        try:
            self._settle(jobs)
        except BaseException as error:
            if isinstance(error, Overdue):  # those behind have been waiting too, and would only wait as long again
                with self._lock:
                    jobs, self._waiting = jobs + self._waiting, []
            for job in jobs:
                if not job.done:
                    job.error, job.first = error, None
        with self._lock:
            more = self._committing = bool(self._waiting)
        for job in jobs:
            job.over.release()
        return more

    def _next_jobs(self) -> list[_Job]:
        """Those waiting, except that a repeat waits for the commit after its original's."""
        jobs: list[_Job] = []
        later, keys = [], set()
        for job in self._waiting:
            if len(jobs) == MOST_IN_ONE_COMMIT or (job.key and job.key.key in keys):
                later.append(job)
            else:
                jobs.append(job)
                keys.add(job.key and job.key.key)
        self._waiting = later
        return jobs

    def _settle(self, jobs: list[_Job]) -> None:
        if any(self._attempt(jobs) for _ in range(ATTEMPTS_TOGETHER)):
            return
        # Another server keeps winning the race for one of these sections. Let it hold up no other.
        for job in jobs:
            if not any(self._attempt([job]) for _ in range(ATTEMPTS_ALONE)):
                job.error, job.done = Unavailable(say("The section is too busy to take this entry.")), True

    def _attempt(self, jobs: list[_Job]) -> bool:
        commit = Commit(self.archive, self._cache)
        for job in jobs:
            draft = self._draft(job, commit)
            if job.key and not job.first and (job.error or not draft.events):
                self._find_firsts([job])
            if draft.events and not (job.error or job.first):
                self._take(job, draft, commit)
        if not (commit.append() if commit.events else not self._cache.refresh(commit.seen)):
            self._cache.refresh(commit.seen)
            self._find_firsts(jobs)
            return False
        # An append vouches for all that was read before it. Without one, "that is already recorded" needs the same.
        if not commit.events and any(job.first or isinstance(job.error, Conflict | None) for job in jobs):
            self.archive.recorder.append((), ())  # which fails for want of the lock or the right, as a real one would
            self.archive.database.confirm()
        for job in jobs:
            job.done = True
        for listener in self.listeners if commit.events else ():
            listener(commit.events)
        return True

    def _draft(self, job: _Job, commit: Commit) -> Draft:
        draft = Draft(commit, self.clock(), self.zone, self._draw_pn)
        try:
            job.answer, job.error = job.work(draft), None
        except Unavailable:
            raise  # the others would only wait to fail in the same way
        except Exception as error:
            job.answer, job.error = None, error
        return draft

    def _take(self, job: _Job, draft: Draft, commit: Commit) -> None:
        try:
            request = None
            if job.key:
                request = RequestRow(*job.key, msgspec.json.encode(job.answer).decode(), microseconds(draft.now))
            commit.take(draft, request)
        except UnicodeEncodeError:
            job.error = Invalid("body", say("Text must be valid Unicode."))

    def _find_firsts(self, jobs: list[_Job]) -> None:
        by_key = {job.key.key: job for job in jobs if job.key and not job.first}
        for row in self.archive.recorder.requests(list(by_key)):
            by_key[row.key].first = row

    @staticmethod
    def _outcome(job: _Job) -> Any:
        # A repeat gets its first answer even if its author has since gone off duty, but not with a dead token.
        if job.key and job.first and not isinstance(job.error, Unauthenticated | Unavailable):
            if job.first.fingerprint != job.key.fingerprint:
                raise Invalid("Idempotency-Key", say("This key was already used for another request."))
            return msgspec.json.decode(job.first.answer)
        if job.error:
            raise job.error
        return job.answer
