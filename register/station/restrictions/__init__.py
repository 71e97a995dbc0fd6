"""What keeps a running line out of use until someone ends it: stabled vehicles, work, and gear out of order."""
