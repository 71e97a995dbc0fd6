-- Holds one row in a database that `tsr demo` made, and none in any other. Nothing else writes it.
CREATE TABLE demo (day text PRIMARY KEY);
