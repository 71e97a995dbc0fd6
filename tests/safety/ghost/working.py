"""How the section is worked: on the instruments, by telephone, on one line of two, or with no communication."""

from register.kernel.immutable import replace
from tests.safety.ghost.state import NONE, on, overtaken, said, suspended, unsaid


@on("suspend")
def _suspended(g, station, a):
    lines = g.rails(a.from_)
    if a.cause in ("line_block", "obstruction"):
        g = overtaken(replace(g, closed_lines=g.closed_lines | lines), lines)
    if a.cause == "token_lost" and g.token_with:
        g = replace(g, token_with="nobody")
    return suspended(g, lines)


@on("record_test")
def _tested(g, station, a):
    return suspended(g, g.rails(None)) if a.result == "failed" else g


@on("agree_means")
def _means_named(g, station, a):
    return replace(g, means_named=g.means_named | {(line, station) for line in g.rails(a.from_) & g.suspended})


@on("report_line_free")
def _reported_free(g, station, a):
    g = said(g, station, a.TYPE, g.rails(a.from_) & g.closed_lines)
    free = {line for line in g.closed_lines if g.both_said(a.TYPE, line)}
    return unsaid(replace(g, closed_lines=g.closed_lines - free), free, a.TYPE)


@on("resume")
def _resumed(g, station, a):
    g = said(g, station, a.TYPE, g.rails(a.from_) & g.suspended)
    lines = {line for line in g.suspended if g.both_said(a.TYPE, line)}
    named = frozenset(each for each in g.means_named if each[0] not in lines)
    g = replace(g, suspended=g.suspended - lines, closed_lines=g.closed_lines - lines, means_named=named)
    return unsaid(g, lines, "resume", "report_line_free")


@on("propose_single_line")
def _proposed(g, station, a):
    return replace(g, proposal=(station, a.from_))


@on("accept_single_line")
def _accepted(g, station, a):
    return replace(g, proposal=None, shared_line=g.proposal[1])


@on("end_single_line")
def _single_line_ended(g, station, a):
    if not (line := g.shared_line):
        return replace(g, proposal=None)
    g = said(g, station, a.TYPE, [line])
    return unsaid(replace(g, shared_line=None), [line], a.TYPE) if g.both_said(a.TYPE, line) else g


@on("report_total_interruption")
def _interrupted(g, station, a):
    g = replace(suspended(g, g.rails(None)), interrupted=True, means_named=NONE)
    return unsaid(g, (), "report_communication_restored")


@on("report_communication_restored")
def _restored(g, station, a):
    g = said(g, station, a.TYPE, [None])
    if not g.both_said(a.TYPE, None):
        return g
    return unsaid(replace(g, interrupted=False, engine_away=None, conditional=NONE), (), a.TYPE)
