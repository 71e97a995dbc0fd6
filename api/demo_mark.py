"""What tells a demo's database from a real one. No request and no import can set it."""

from datetime import date

from api.service import Service


def mark_as_demo(service: Service, day: date) -> None:
    service.ledger.archive.database.query("INSERT INTO demo VALUES (?) ON CONFLICT DO NOTHING", [day.isoformat()])


def demo_day(service: Service) -> date | None:
    """The day that the demo worked, or None in any other database."""
    rows = service.ledger.archive.database.query("SELECT day FROM demo")
    return date.fromisoformat(rows[0][0]) if rows else None


def is_demo(service: Service) -> bool:
    return demo_day(service) is not None
