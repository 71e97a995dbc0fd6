import pytest
from werkzeug.exceptions import TooManyRequests

from api.web.rate_limit import BURST_SECONDS, RateLimit


def test_a_burst_is_allowed_and_then_the_steady_rate():
    now = [0.0]
    limit = RateLimit(5, lambda: now[0])
    for allowed in (5 * BURST_SECONDS, 5):
        for _ in range(allowed):
            limit.admit("X")
        with pytest.raises(TooManyRequests):
            limit.admit("X")
        now[0] += 1
