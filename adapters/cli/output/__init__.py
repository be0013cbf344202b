"""What the command line prints: tables, JSON, notes and progress."""
