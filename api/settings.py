"""How one installation is set up. Each setting is a flag of `tsr`, and an environment variable."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path

from api.bootstrap import DEFAULT_ZONE, examine, open_service
from api.service import Service
from projections.reading.record import Record
from register.store import pruning

DEFAULT_DATABASE = "sqlite:///tsr.db"
DEFAULT_RATE_LIMIT = 50
DEFAULT_DEADLINE = 10.0


@dataclass(frozen=True)
class Settings:
    database: str = field(default=DEFAULT_DATABASE, repr=False)  # it may hold a password
    zone: str = DEFAULT_ZONE
    signing_key_file: Path | None = None
    rate_limit: int = DEFAULT_RATE_LIMIT  # requests a second for each token; 0 turns it off
    retry_days: int = pruning.DEFAULT_DAYS  # for which an Idempotency-Key is remembered; 0 is for ever
    behind_proxy: bool = False
    deadline: float | None = None  # seconds to wait for PostgreSQL's answer. Only a server has one.
    signer_memory: str | None = field(default=None, repr=False)  # a file, or a URL that may hold a password

    @property
    def signing_key(self) -> Path:
        if self.signing_key_file:
            return self.signing_key_file
        if self.database.startswith("sqlite:///"):
            return Path(self.database.removeprefix("sqlite:///") + ".key")
        return Path("tsr-signing.key")

    def open(self, migrate: bool = False) -> Service:
        return open_service(
            self.database,
            zone=self.zone,
            signing_key=self.signing_key,
            signer_memory=self.signer_memory,
            migrate=migrate,
            deadline=self.deadline,
        )

    def examine(self) -> AbstractContextManager[Record]:
        return examine(self.database, zone=self.zone, signing_key=self.signing_key, signer_memory=self.signer_memory)
