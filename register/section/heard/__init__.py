"""Steps that one end records for the other, and the other end's word on them."""
