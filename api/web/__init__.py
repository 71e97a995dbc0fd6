"""What REST and the console share: the request in hand, problems, the live feed, limits and monitoring."""
