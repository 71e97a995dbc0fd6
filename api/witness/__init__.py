"""`tsr witness`: an inspector's own machine, which fetches checkpoints and holds each to the last."""
