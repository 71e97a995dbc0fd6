"""What actions on a station's running lines and gear share."""

from register.kernel.command import Command


class StationAction(Command):
    """Any action at a station that belongs to no section and is not a change of duty."""
