"""How the aggregates find facts beyond their own streams, without reading all that a member has."""
