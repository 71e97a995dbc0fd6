"""The block instruments. To add one, write its module and list it here."""

from register.section.instruments.daido import DAIDO
from register.section.instruments.neale import NEALE_BALL, NEALE_TABLET
from register.section.instruments.panel import PANEL
from register.section.instruments.panel_single import PANEL_SINGLE
from register.section.instruments.push_button import PUSH_BUTTON
from register.section.instruments.sge import SGE
from register.section.model.instrument import Instrument

INSTRUMENTS: dict[str, Instrument] = {
    instrument.name: instrument
    for instrument in (NEALE_BALL, NEALE_TABLET, DAIDO, PUSH_BUTTON, PANEL, PANEL_SINGLE, SGE)
}
