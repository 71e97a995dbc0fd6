"""The register itself: notes, corrections, changes of duty and signatures."""
