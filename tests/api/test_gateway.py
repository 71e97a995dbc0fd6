import pytest

from tests.support.http import Api

NOTE = {"type": "note", "text": "Lamp trimmed"}


@pytest.mark.parametrize(
    ("method", "who", "path", "body", "status"),
    [
        ("GET", "Y", "X-Y/events", None, 200),
        ("GET", "Y", "X-Y/events?limit=0", None, 422),
        ("GET", "admin", "X-Y/events", None, 403),
        ("GET", "Y", "X-Z/events?limit=0", None, 404),
        ("POST", "X", "X-Y/actions", NOTE, 201),
        ("POST", "X", "X-Y/actions", {"type": "train_entered", "train": "1"}, 409),
        ("POST", "X", "X-Y/actions", {"type": "unknown"}, 422),
        ("POST", None, "X-Y/actions", NOTE, 401),
    ],
)
def test_a_direct_route_answers_as_it_does_through_flask(quick_railway, method, who, path, body, status):
    quick_railway.line("daido")
    api, dispatched = Api(quick_railway), []
    api.app.before_request(lambda: dispatched.append(True))
    headers = {"Idempotency-Key": "same", "X-Request-Id": "same", "Accept-Language": "hi"}
    url = f"/v1/sections/{path}"
    direct = api.call(method, who, url, body, headers)
    assert not dispatched
    escaped = api.call(method, who, f"{url}{'&' if '?' in url else '?'}by=%25", body, headers)
    assert dispatched
    assert (direct.status_code, direct.json, direct.headers) == (status, escaped.json, escaped.headers)
