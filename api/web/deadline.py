"""Telling the store where each request begins and ends, so that its deadline covers all of it."""

from typing import Any

from flask import Flask

from api.service import Service


def install(app: Flask, service: Service) -> None:
    errands, answer = service.ledger.archive.database.errands, app.wsgi_app

    def as_one_errand(environ: Any, start_response: Any) -> Any:
        errands.begin_request()
        try:
            return answer(environ, start_response)
        finally:
            errands.end_request()

    app.wsgi_app = as_one_errand  # type: ignore[method-assign]
