"""The reports that members receive, as typed rows."""
