"""What must hold of each accepted step, and of each state, at a station between two sections."""

from tests.safety.invariants import require
from tests.safety.stations.ghost import LINES, STARTING


def check_step(g, step, counts_axles):
    """`g` is the ghost before it."""
    action = step.action
    if step.station != "Y":
        return
    if action.step == "signal reception off":
        require(action.line in LINES, "clear_road", "a signal is taken off for no line")
        require(not g.standing_on(action.line), "clear_road", "a signal is taken off for an occupied line")
        require(action.line not in g.blocked, "clear_road", "a signal is taken off for a blocked line")
        require(action.line not in g.gear, "clear_road", "a signal is taken off over gear that is out of order")
    elif action.step in STARTING:
        require(not g.lacks_t369(g.leaving_by(step.section)), "starter", "a train may start with no T/369(3b)")
    elif action.step == "accept_disconnection":
        starting = {g.starts_from(each) for each in g.trains if each.may_start}
        require(starting.isdisjoint(g.notice), "starter", "gear is disconnected under a train that may start")
        require(not any(map(g.set_for, g.notice)), "clear_road", "gear is disconnected on a line that is set")
    elif action.step in ("bell train_out", "report_arrival"):
        unlit = g.train(action.train).unlit and not (counts_axles and action.step == "bell train_out")
        require(not unlit, "tail_lamp", "a train with no tail lamp is signalled out")
    elif action.step == "give_line_clear":
        require(not g.runaways, "runaway", "Line Clear is given towards a runaway")


def check_lines(g):
    for line in LINES:
        require(len(g.set_for(line)) < 2, "one_train", "a line is set for two trains")


def check_record(g, sections, shown):
    """`shown` is Y's state, as a reader is given it."""
    standing = [(x["train"], x["line"]) for x in shown["trains"] if x["state"] == "standing"]
    for train in g.trains:
        inside = [x.id for x in sections for m in x.movements if (m.train, m.place) == (train.name, "inside")]
        require(inside == sorted(section for section, _ in train.bound), "one_place", "a train is in the wrong section")
        lines = [line for name, line in standing if name == train.name]
        require(len(lines) >= train.at_y, "one_place", "a train in the station is lost")
        require(len(lines) <= train.at_y, "one_place", "a train is shown in the station once too often")
        require(lines in ([], [train.line]), "lines_shown", "a train is shown on the wrong line")
    for line, each in shown["lines"].items():
        taken = g.standing_on(line) or line in g.blocked
        require(bool(taken) == (each["state"] in ("occupied", "blocked")), "lines_shown", "a line shows wrongly")
        require(each["set_for"] or not g.set_for(line), "lines_shown", "a line that is set does not show it")
        require(bool(each["gear"]) == (line in g.gear), "lines_shown", "a line's gear shows wrongly")
    _check_warnings(g, {(each["section"], each["code"]) for each in shown["obligations"]})


def _check_warnings(g, warnings):
    """A report is never refused, so a signal or an authority may be overtaken by one."""
    for section, line in g.signalled:
        if g.standing_on(line) or line in g.blocked | g.gear:
            require((section, "line_not_clear") in warnings, "warned", "a signal is off for a line that is not clear")
    for section, name in g.leaving:
        if (train := g.train(name)).may_start and g.lacks_t369(train):
            require((section, "gear_disconnected") in warnings, "warned", "a train may start over failed gear")
