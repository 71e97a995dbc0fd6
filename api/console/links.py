"""Links that sign a person in. The console honours them only on a demo's database."""

from urllib.parse import quote

from register.staff import Staff


def sign_in_link(base_url: str, staff: Staff, token: str) -> str:
    """The token rides in the fragment, which a browser never sends, so it reaches no log."""
    return f"{base_url.rstrip('/')}/console/demo?as={quote(staff.id, safe='')}#{quote(token, safe='')}"
