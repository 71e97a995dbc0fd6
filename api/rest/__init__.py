"""The REST API under /v1. Routes are thin: parse, call the service or a projection, answer."""
