"""What an auditor asks: who changed what, how two moments differ, and whether the log is intact."""
