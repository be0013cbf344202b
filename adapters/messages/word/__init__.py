"""Word documents: reading a filled form, and writing blank forms and answers."""
