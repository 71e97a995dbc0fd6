"""What a station may send to pass a train over its running lines with a signal at on."""

from dataclasses import dataclass
from typing import Literal

from register.kernel.message import say
from register.kernel.vocabulary import LineName, ReceptionForm, Text
from register.section.model.commands import FormAction, TrainAction


@dataclass(frozen=True)
class AuthoriseReception(
    TrainAction, FormAction, type="authorise_reception", title=say("The train cannot be admitted")
):
    """Admits a train that has stopped past the reception signal at on, onto any line (GR 5.09, 3.69)."""

    KNOWN_BY = "sight"

    form: ReceptionForm
    reason: Text
    line: LineName | None = None


@dataclass(frozen=True)
class AuthoriseDeparture(
    TrainAction, FormAction, type="authorise_departure", title=say("The T/369(3b) cannot be issued")
):
    """Lets a train leave a line whose gear is disconnected or defective, on a written T/369(3b) (SR 3.70.1)."""

    KNOWN_BY = "sight"

    form: Literal["T/369(3b)"] = "T/369(3b)"
    reason: Text | None = None
