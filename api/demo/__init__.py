"""`tsr demo`: one day of trains, worked through the application service on a simulated clock."""
