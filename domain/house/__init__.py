"""What belongs to the clearing house as a whole: its calendar, and the reports that it issues."""
