"""The registers, folded on request from the record. `documents` is the way in."""
