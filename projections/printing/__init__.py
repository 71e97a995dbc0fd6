"""Setting text, tables and graphs on paper. It knows nothing of railways."""
