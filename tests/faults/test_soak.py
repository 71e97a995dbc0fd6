from tests.faults.soak.faults import SHARES
from tests.faults.soak.run import soak


def test_a_short_soak_with_one_fault_of_each_kind():
    outcome = soak(len(SHARES), seed=1)
    assert outcome.complaints == []
    assert list(outcome.faults.values()) == [1] * len(SHARES)
    assert outcome.promised and outcome.answers[503]
