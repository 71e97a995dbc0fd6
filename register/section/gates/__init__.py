"""Level crossing gates."""
