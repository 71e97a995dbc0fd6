"""Working trains when every means of communication has failed."""
