"""Every command and every fact, listed by subject, so that none depends on having been imported."""
