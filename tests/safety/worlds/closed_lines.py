"""Worlds in which a line is closed to traffic, and trains go into it on written authorities."""

from tests.safety.worlds.steps import BY_TELEPHONE, WRITTEN, named
from tests.safety.worlds.world import ONE_OF_EACH_LINE, World

_COMING_BACK = named("train_returned, report_return, consent")

WORLDS = (
    World(
        "closed_line",
        named("suspend, issue_authority, withdraw_ticket, report_line_free, resume"),
        causes=("link_failure", "obstruction", "line_block"),
    ),
    World(
        "relief",
        (*BY_TELEPHONE, "issue_authority", "report_line_free"),
        suits=ONE_OF_EACH_LINE,
        causes=("link_failure", "obstruction"),
        same_train_twice=True,
    ),
    World(
        "disabled",
        (*WRITTEN, *_COMING_BACK, *named("*_relief, insert_token")),
        begins=lambda play: play.disabled(),
        forms=("T/A 602",),
        lines=("X",),
    ),
    World(
        "material",
        (*WRITTEN, *_COMING_BACK, *named("suspend, *_block, repeat_block_pn, issue_machine_order")),
        kinds=("line_block",),
        causes=("line_block",),
        forms=("T/462", "T/A 462", "T/465"),
        lines=("X",),
    ),
    World(
        "machines",
        (*WRITTEN, *named("advise_push_back, issue_machine_order, give_back_block, repeat_block_pn")),
        begins=lambda play: play.line_block("X"),
        in_hand=3,
        forms=("T/465", "T/A 465"),
        lines=("X",),
    ),
)
