"""The steps that every instrument starts from."""

from register.engine.step import Steps
from register.section.authorities import rules as authorities
from register.section.bells import rules as bells
from register.section.blocks import rules as blocks
from register.section.cancellation import rules as cancellation
from register.section.cancellation.rules import consent_by_repeating, signals_on_to_consent, token_safe_to_consent
from register.section.cautions import rules as cautions
from register.section.controls import rules as controls
from register.section.emergencies import parting
from register.section.emergencies import rules as emergencies
from register.section.entries import retraction
from register.section.entries import rules as entries
from register.section.failure import rules as failure
from register.section.gates import rules as gates
from register.section.heard import rules as heard
from register.section.interruption import rules as interruption
from register.section.line_clear import rules as line_clear
from register.section.private_numbers.rules import repeat_pn
from register.section.running import rules as running
from register.section.running_lines import rules as running_lines
from register.section.single_line import rules as single_line
from register.section.tickets import rules as tickets
from register.section.tickets.rules import count_out

COMMON: Steps = {
    **authorities.STEPS,
    **bells.STEPS,
    **blocks.STEPS,
    **cancellation.STEPS,
    **controls.STEPS,
    **emergencies.STEPS,
    **entries.STEPS,
    **failure.STEPS,
    **gates.STEPS,
    **heard.STEPS,
    **line_clear.STEPS,
    **retraction.STEPS,
    **running.STEPS,
    **running_lines.STEPS,
    **tickets.STEPS,
    **cautions.STEPS,
    **parting.STEPS,
    **single_line.STEPS,
    **interruption.STEPS,  # after the authorities, whose step it extends
    # Depending on what a Private Number was given for, repeating it also consents or counts a train out.
    "repeat_pn": repeat_pn.needing(signals_on_to_consent, token_safe_to_consent)
    .then(consent_by_repeating)
    .then(count_out),
}
