"""An instrument's handles, buttons, switches, keys and counters."""
