"""The yardstick: a stock eventsourcing aggregate behind the same Flask, marshmallow and granian.

It has no rules, sign-in, hash, request key, index, log or metrics.
"""

import argparse
from functools import partial
from urllib.parse import urlsplit
from uuid import NAMESPACE_URL, uuid5

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event
from flask import Flask
from granian.server.mp import MPServer

from api.schemas.bodies import parse_actions
from api.server import configure
from api.web.context import json_body, reply


class Section(Aggregate):
    def __init__(self, name):
        self.name, self.last = name, None

    @staticmethod
    def create_id(name):
        return uuid5(NAMESPACE_URL, name)

    @event("Logged")
    def log(self, action):
        self.last = action


class Defaults(Application):
    pass


class Tuned(Application):
    env = {"AGGREGATE_CACHE_MAXSIZE": "10000"}  # noqa: RUF012
    snapshotting_intervals = {Section: 100}  # noqa: RUF012


def application(url, tuned):
    if url.startswith("sqlite:///"):
        env = {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": url.removeprefix("sqlite:///")}
    else:
        parts = urlsplit(url)
        names = {"DBNAME": parts.path[1:], "HOST": parts.hostname, "PORT": parts.port, "USER": parts.username}
        env = {f"POSTGRES_{name}": str(value) for name, value in (names | {"PASSWORD": "", "POOL_SIZE": 16}).items()}
        env["PERSISTENCE_MODULE"] = "eventsourcing.postgres"
    return (Tuned if tuned else Defaults)(env)


def open_sections(url, tuned, desks, events=1):
    app = application(url, tuned)
    for desk in desks:
        section = Section(desk.section)
        for _ in range(events - 1):
            section.log({"type": "bell", "code": "is_line_clear", "train": "17663"})
        app.save(section)
    app.close()


def create_app(url, tuned):
    app, sections = Flask(__name__), application(url, tuned)
    app.get("/healthz")(dict)

    @app.post("/v1/sections/<name>/actions")
    def act(name):
        [action] = parse_actions(json_body())
        section = sections.repository.get(Section.create_id(name))
        section.log(action.as_json())
        sections.save(section)
        return reply({"version": section.version, "recorded_at": section.modified_on}, 201)

    return app


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--database")
    parser.add_argument("--port", type=int)
    parser.add_argument("--tuned", action="store_true")
    given = parser.parse_args()
    server = configure(MPServer, "127.0.0.1", given.port, 1, "error")
    server.serve(target_loader=partial(create_app, given.database, given.tuned), wrap_loader=False)
