"""`tsr import`: stations, sections and staff from files, all or nothing."""
