"""Checks on what a station is shown and offered in a state."""

from projections.state import state_view
from register.application.access import AUDITOR
from register.catalogue import commands as do
from register.section.guidance import next_steps, run_from
from tests.safety.alphabet import WHY
from tests.safety.canonical import key
from tests.safety.invariants import require
from tests.safety.scene import STATIONS, in_words, is_at_rest, is_held_for_examination


def check_offers(scene):
    """The state can be shown, every step offered is accepted, and so is the run that the first one begins."""
    state_view(scene.section, scene.clock, AUDITOR)
    for station in STATIONS:
        proposals = next_steps(scene.section, station, scene.clock)
        for proposal in proposals:
            require(scene.allows(station, proposal.action), "offers", f"`{proposal.action.step}` is refused")
        along = scene
        for proposal in run_from(scene.section, station, scene.clock, proposals[0]) if proposals else ():
            along = along.take(station, proposal.action)
            require(along, "offers", f"`{proposal.action.step}` is refused in a run")


def follow_offers(scene, leads_home, trace):
    """Does as `next` says until the section is at rest. `leads_home` remembers the states that are known to."""
    passed = set()
    while not is_at_rest(scene.section) and (state := key(scene)) not in leads_home:
        require(state not in passed, "guidance", "following it goes round in a circle")
        passed.add(state)
        words, scene = next(_ways_on(scene), (None, None))
        require(scene, "guidance", "nothing is offered, and the section is not at rest")
        trace.append(f"{words} (as offered)")
    leads_home |= passed


def _ways_on(scene):
    for station in STATIONS:
        for proposal in next_steps(scene.section, station, scene.clock):
            if not isinstance(proposal.action, do.AskLineClear):
                yield in_words(station, proposal.action), scene.take(station, proposal.action)
    yield from scene.timers()
    for station, action in _judgements(scene.section):
        if action.TYPE == "bell" and "sm" in scene.section.end(station).keys_out:
            action = do.MoveKey("sm", "in")
        if after := scene.take(station, action):
            yield in_words(station, action), after


def _judgements(section):
    """These wait on someone's judgement, so they are never offered. The follower takes one when nothing else is."""
    actions = [do.SendBell("obstruction_removed")] if section.obstructions or is_held_for_examination(section) else []
    if section.interruption and not section.interruption.restored_by:
        actions.append(do.ReportCommunicationRestored())
    if section.single_line and not section.single_line.ending:
        actions.append(do.EndSingleLine(WHY))
    for caution in () if section.movements else section.cautions:  # a train must be able to run under one
        gate, serial = caution.gate, caution.serial
        actions.append(do.LogGateRestored(gate, WHY) if gate else do.CancelCaution(WHY, caution=serial))
    yield from ((station, action) for action in actions for station in STATIONS)
    if any(suspension.awaits_certificate or suspension.awaits_ticket for suspension in section.suspensions):
        yield None, do.Certify(WHY)
