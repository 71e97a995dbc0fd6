"""The desk without the server: what it is given beforehand, and how its taps reach the journal."""
