"""How `replay` treats the entries of earlier releases."""
