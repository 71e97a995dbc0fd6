import json
import logging
from types import SimpleNamespace

from api.web import logs


def test_gathered_lines_are_written_whole_in_pieces_that_a_pipe_will_not_mix(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "api.requests")
    log, pieces = logs.RequestLog(), []
    monkeypatch.setattr(logs, "sys", SimpleNamespace(stderr=SimpleNamespace(write=pieces.append)))
    for number in range(200):
        log.add({"number": number, "path": "/v1/staff/tsr_WA.secret"})
    log.flush()
    lines = [json.loads(line) for piece in pieces for line in piece.splitlines()]
    assert [(line["number"], line["path"]) for line in lines] == [(each, "/v1/staff/[token]") for each in range(200)]
    assert max(map(len, pieces)) <= 4096
