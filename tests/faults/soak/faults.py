"""Each fault strikes while clients are sending, and mends what it broke before it returns."""

import time

from tests.faults.soak.rig import DEADLINE
from tests.support.faults import frozen
from tests.support.http import wait_until


def _a_while(dice):
    """One time in three, for longer than the servers' deadline."""
    time.sleep(DEADLINE * dice.choice((0.1, 0.3, 1.3)))


def kill_a_server(rig, clients, dice):
    rig.wait_for_servers()
    rig.restart(dice.choice(rig.servers))


def kill_the_primary(rig, clients, dice):
    rig.pair.primary.kill()
    rig.pair.primary.start()


def kill_the_standby(rig, clients, dice):
    rig.pair.standby.kill()
    rig.pair.standby.start()


def kill_the_connections(rig, clients, dice):
    sql = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'tsr'"
    wait_until(lambda: rig.pair.primary.ask(sql))


def freeze_a_server(rig, clients, dice):
    with frozen(dice.choice(rig.running_servers()).process.pid):
        _a_while(dice)


def freeze_the_primary(rig, clients, dice):
    with frozen(rig.pair.primary.pid):
        _a_while(dice)


def freeze_the_standby(rig, clients, dice):
    with frozen(rig.pair.standby.pid):
        _a_while(dice)


def lose_a_reply_from_the_database(rig, clients, dice):
    lost = sum(link.lost for link in rig.links)

    def is_lost():
        for link in rig.links:
            link.armed.set()
        return sum(link.lost for link in rig.links) > lost

    wait_until(is_lost)
    for link in rig.links:
        link.armed.clear()


def lose_a_reply_to_a_client(rig, clients, dice):
    clients.lose_a_reply.set()
    wait_until(lambda: not clients.lose_a_reply.is_set())


def promote_after_a_kill(rig, clients, dice):
    rig.pair.primary.kill()
    rig.pair.promote()
    rig.pair.rejoin()


def promote_during_a_freeze(rig, clients, dice):
    """The old primary wakes, and for a while believes that it still is one."""
    with frozen(rig.pair.primary.pid):
        rig.pair.promote()
    _a_while(dice)
    rig.pair.rejoin()


def promote_a_standby_that_missed_a_commit(rig, clients, dice):
    """The old primary shows the commit, once it has restarted or the wait has been cancelled, to whoever retries."""
    pair = rig.pair
    pair.standby.stop("immediate")
    wait_until(pair.waiting_commits)
    if dice.random() < 0.5:
        pair.primary.stop("immediate")
        pair.primary.start()
    else:
        pair.primary.ask("SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
    time.sleep(DEADLINE)
    pair.primary.stop("immediate")
    pair.standby.start()
    pair.promote()
    pair.rejoin()


# How many of each there are in a hundred.
SHARES = {
    kill_a_server: 6,
    kill_the_primary: 8,
    kill_the_standby: 6,
    kill_the_connections: 10,
    freeze_a_server: 10,
    freeze_the_primary: 10,
    freeze_the_standby: 10,
    lose_a_reply_from_the_database: 16,
    lose_a_reply_to_a_client: 12,
    promote_after_a_kill: 4,
    promote_during_a_freeze: 4,
    promote_a_standby_that_missed_a_commit: 4,
}


def schedule(how_many, dice):
    """One of each kind, and the rest drawn by their shares, in a shuffled order."""
    faults = [*SHARES, *dice.choices(list(SHARES), list(SHARES.values()), k=max(how_many - len(SHARES), 0))]
    dice.shuffle(faults)
    return faults[:how_many]
