"""The read side: registers, findings, replay and evidence, built from stored events alone."""
