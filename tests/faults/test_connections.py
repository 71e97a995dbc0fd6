"""Bodies and connections, against the real server."""

import json
import socket
from http.client import HTTPConnection

import pytest
from flask import request

from api.web.bodies import MOST_BODY_BYTES
from register.kernel.clock import system_clock
from tests.support.faults import stored_notes
from tests.support.http import Api, Server, wait_until
from tests.support.railway import Railway

ACTIONS = "/v1/sections/X-Y/actions"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    railway = Railway(f"sqlite:///{tmp_path_factory.mktemp('served')}/tsr.db", clock=system_clock)
    line = railway.line("daido")
    with Server(railway.url) as server:
        yield server, line
    railway.service.close()


@pytest.fixture
def post(served):
    """Sends on one connection, which is opened again only if the server said that it would close it."""
    server, line = served
    connection = HTTPConnection("127.0.0.1", server.port, timeout=60)

    def send(path, body, chunked=False, who="X"):
        data = (body[start : start + 50_000] for start in range(0, len(body), 50_000)) if chunked else body
        connection.request("POST", path, data, {"Authorization": f"Bearer {line.railway.tokens.get(who, who)}"})
        response = connection.getresponse()
        response.read()
        return response.status, response.getheader("Connection")

    yield send
    connection.close()


def note(text, size=0):
    return json.dumps({"type": "note", "text": text}).encode().ljust(size)


@pytest.mark.parametrize("chunked", [False, True])
def test_a_body_is_taken_whole_or_refused(served, post, chunked):
    before = stored_notes(served[1])
    for size in (MOST_BODY_BYTES + 1, 20 * MOST_BODY_BYTES):
        assert post(ACTIONS, note("Too long", size), chunked) == (413, "close")
    assert stored_notes(served[1]) == before
    assert post(ACTIONS, note("Just fits", MOST_BODY_BYTES), chunked) == (201, None)
    assert post(ACTIONS, note("And again"), chunked) == (201, None)


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(
    ("path", "status"), [("/v1/nowhere", 404), ("/v1/me", 405), ("/console/as/X/sections/X-Y/actions", 401)]
)
def test_a_refusal_that_leaves_the_body_unread_says_that_it_closes(post, path, status, chunked):
    for size in (100, 900_000):
        assert post(path, note("Lost", size), chunked) == (status, "close")
        assert post(ACTIONS, note("Next"))[0] == 201
    assert post(path, b"") == (status, None)


def test_a_refusal_does_not_wait_for_the_body(served):
    with socket.create_connection(("127.0.0.1", served[0].port), 60) as link:
        link.sendall(b"POST /v1/nowhere HTTP/1.1\r\nHost: tsr\r\nContent-Length: 100\r\n\r\n")
        assert link.recv(4096).startswith(b"HTTP/1.1 404")


def test_a_body_whose_link_breaks_is_not_recorded(served):
    (server, line), body = served, note("Cut short")
    head = f"POST {ACTIONS} HTTP/1.1\r\nHost: tsr\r\nAuthorization: Bearer {line.railway.tokens['X']}\r\n"
    with socket.create_connection(("127.0.0.1", server.port), 60) as link:
        link.sendall(f"{head}X-Request-Id: broken\r\nContent-Length: {len(body) + 9}\r\n\r\n".encode() + body)
        assert server.call("", "/healthz")[0] == 200
    [logged] = wait_until(lambda: [text for text in server.log.splitlines() if '"broken"' in text])
    assert (json.loads(logged)["status"], "Cut short" in stored_notes(line)) == (400, False)


@pytest.mark.parametrize("headers", [{}, {"Transfer-Encoding": "chunked"}])
def test_a_route_may_raise_its_own_limit(quick_railway, headers):
    api, most = Api(quick_railway), 2 * MOST_BODY_BYTES

    @api.app.post("/upload")
    def upload():
        request.max_content_length = most
        return {"size": len(request.get_data())}

    def send(size):
        return api.client.post("/upload", data=b"x" * size, headers=headers).json

    assert send(most) == {"size": most}
    assert send(most + 1)["detail"] == f"The body may be at most {most} bytes."
