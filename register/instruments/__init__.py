"""The block instruments. To add one, write its module and list it here."""

from register.instruments.daido import DAIDO
from register.instruments.neale import NEALE_BALL, NEALE_TABLET
from register.instruments.panel import PANEL
from register.instruments.panel_single import PANEL_SINGLE
from register.instruments.push_button import PUSH_BUTTON
from register.instruments.sge import SGE
from register.rules.instrument import Instrument

INSTRUMENTS: dict[str, Instrument] = {
    instrument.name: instrument
    for instrument in (NEALE_BALL, NEALE_TABLET, DAIDO, PUSH_BUTTON, PANEL, PANEL_SINGLE, SGE)
}
