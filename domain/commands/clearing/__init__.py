"""The platform's commands of the trade side. Each works for a suspended or former member too, to wind up a default."""
