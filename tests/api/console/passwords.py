"""Signing in with a password, without a browser."""

import re

from api.passwords.administering import issue_codes
from tests.api.console.support import Visitor, with_compiled_templates
from tests.support.http import Api

PASSWORD = "lamp oil and wicks"


def code_for(railway, who):
    return issue_codes(railway.service, railway.tokens["admin"], [who])[0]["code"]


class Browser(Visitor):
    """Each has its own cookies, and its own server."""

    def __init__(self, railway, who, address="192.0.2.1"):
        self.railway, self.who, self.home = railway, who, f"/console/as/{who}"
        self.client = with_compiled_templates(Api(railway).app).test_client()
        self.client.environ_base["REMOTE_ADDR"] = address

    def knock(self, door, **typed):
        data = {"staff_id": self.who, "again": typed.get("new"), **typed}
        answer = self.client.post(f"/console/{door}", data=data, headers={"X-CSRF-Token": "signing in"})
        if answer.status_code == 200:
            self.csrf = re.search('name="csrf" content="(.*?)"', self.get("/").text)[1]
        return answer

    def sign_in(self, password=PASSWORD):
        return self.knock("sign-in", password=password).status_code

    def enrol(self):
        assert self.knock("enrol", code=code_for(self.railway, self.who), new=PASSWORD).status_code == 200
        return self

    @property
    def secret(self):
        return self.client.get_cookie("tsr_console", path=self.home + "/").value

    @property
    def is_in(self):
        return self.get("/").status_code == 200
