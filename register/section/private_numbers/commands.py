"""What a station may send about Private Numbers. X sends the train and Y receives it."""

from dataclasses import dataclass

from register.kernel.message import say
from register.kernel.vocabulary import Pn
from register.section.model.commands import TrainAction


@dataclass(frozen=True)
class RepeatPn(TrainAction, type="repeat_pn", title=say("The Private Number cannot be repeated")):
    """Whoever was given a Private Number repeats it."""

    pn: Pn
