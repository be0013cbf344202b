"""All members' journals read together: the house's book, and the sides of trades that have no opposite."""
