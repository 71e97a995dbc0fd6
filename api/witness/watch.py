"""One round of witnessing. Nothing that the server says is believed unless a signature or a hash shows it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import msgspec
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from api.witness.client import Alarm, Client, Offered
from api.witness.folder import Folder, Kept
from projections.evidence.claims import GRACE
from projections.evidence.report import so_many
from projections.sealing.checkpoint import Checkpoint, Tip, authenticate, parse_checkpoint
from projections.sealing.extension import Breach, empty, extended, in_words
from projections.sealing.keys import key_named
from register.kernel.clock import Clock
from register.kernel.errors import Unreadable
from register.restores import RESTORES

MOST_SKEW = timedelta(minutes=5)


class _Timed(msgspec.Struct):
    recorded_at: datetime


@dataclass(frozen=True)
class Witness:
    client: Client
    folder: Folder
    keys: Sequence[Ed25519PublicKey]
    clock: Clock
    warn: Callable[[str], None]

    def watch(self, accept_restore: bool = False) -> str:
        """Keeps the server's checkpoint if it extends the last, and says so. Otherwise it raises Alarm."""
        last, asked_at = self.folder.last(), self.clock()
        if last:
            self._require_signed(last)
        offered = self.client.checkpoint()
        now, new = self.clock(), self._authentic(offered)
        restored = last is not None and _declares_restore(last.checkpoint, new)
        for restore in offered.restores if restored or not last else ():
            self.warn(f"The server says: {restore}")
        standing = "the first, taken on trust"
        if last:
            standing = f"extends checkpoint {last.number}"
            if found := self._breaches(last, new, offered.through):
                if not (restored and accept_restore):
                    advice = " A restore has been declared. If you accept it, run once with --accept-restore."
                    why = f"The {new} does not extend checkpoint {last.number}. {in_words(found)}"
                    raise Alarm(why + advice * restored, new.as_file().decode())
                standing = f"DOES NOT EXTEND checkpoint {last.number}, and was accepted as a declared restore"
        if not asked_at - MOST_SKEW <= new.at <= now + MOST_SKEW:
            self.warn(f"The {new} is not of this moment. A clock is wrong, or the server has sent an old checkpoint.")
        path = self.folder.keep(Kept(last.number + 1 if last else 1, new, offered.through), now, standing)
        events = so_many(sum(tip.version for tip in new.tips), "event")
        return f"Kept {path}: {events} in {so_many(len(new.tips), 'stream')}; {standing}."

    def _require_signed(self, last: Kept) -> None:
        try:
            authenticate(last.checkpoint, key_named(last.checkpoint.key_id, self.keys), insist=True)
        except Unreadable as error:
            advice = "If the railway has changed its key, give both with --public-key."
            raise Unreadable(f"Checkpoint {last.number} in {self.folder.path}: {error} {advice}") from error

    def _authentic(self, offered: Offered) -> Checkpoint:
        try:
            new = parse_checkpoint(offered.checkpoint.encode(errors="replace"))
            authenticate(new, key_named(new.key_id, self.keys), insist=True)
        except Unreadable as error:
            raise Alarm(f"The server's checkpoint cannot be trusted. {error}", offered.checkpoint) from error
        return new

    def _breaches(self, last: Kept, new: Checkpoint, through: int) -> list[Breach]:
        """Hashes every event since the last checkpoint onto its heads, which must give the new ones."""
        was, now = _heads(last.checkpoint), _heads(new)
        reached, backdated = dict(was), list[Tip]()
        for event in self.client.events(last.through, through):
            tip = reached[event.stream] = extended(
                reached.get(event.stream) or empty(event.stream), event.topic, event.state.encode()
            )
            if _is_before(event.state, last.checkpoint.at - GRACE):
                backdated.append(tip)
        streams = sorted(each for each in {*was, *now} if reached.get(each) != now.get(each))
        if backdated and not streams:
            self.warn(
                f"Recorded, by their own account, before checkpoint {last.number}, which lacks them: "
                f"{so_many(len(backdated), 'event')}. The first is event {backdated[0].version} of "
                f"{backdated[0].stream}. They were backdated, or a server's clock was wrong."
            )
        return [Breach(was.get(each) or empty(each), now.get(each) or empty(each)) for each in streams]


def _heads(checkpoint: Checkpoint) -> dict[str, Tip]:
    return {tip.stream: tip for tip in checkpoint.tips}


def _declares_restore(last: Checkpoint, new: Checkpoint) -> bool:
    """A declaration may stand in place of the last, if that was lost together with the signer's memory."""
    was, now = (_heads(each).get(RESTORES) or empty(RESTORES) for each in (last, new))
    return now != was and now.version >= was.version


def _is_before(state: str, time: datetime) -> bool:
    try:
        return msgspec.json.decode(state, type=_Timed).recorded_at < time
    except (msgspec.MsgspecError, TypeError):  # it is for `tsr verify` to say what is wrong with such an event
        return False
