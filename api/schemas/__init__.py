"""What a request may hold. REST, the console, the command line and the import all parse through these."""
