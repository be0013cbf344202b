"""The machinery under the aggregates: events, journals, formats and result codes."""
