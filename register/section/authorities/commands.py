"""What a station may send about authorities. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import AuthorityForm, StationCode, Text
from register.section.model.commands import LineAction, TrainAction


@dataclass(frozen=True)
class IssueAuthority(TrainAction, LineAction, type="issue_authority", title=say("The authority cannot be issued")):
    """Sends a relief train (T/A 602), material train (T/462) or machine (T/465) into a blocked section."""

    form: AuthorityForm
    reason: Text
    from_: StationCode | None = None
