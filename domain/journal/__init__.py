"""Events, aggregates, cuts, books and the hash chain. Nothing here knows a subject."""
