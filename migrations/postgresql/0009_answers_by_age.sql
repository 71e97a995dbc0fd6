-- Finds the answers that are old enough to prune. A journal entry's id has no fingerprint, and is never pruned.
CREATE INDEX requests_by_age ON requests (answered_at) WHERE fingerprint <> '';
