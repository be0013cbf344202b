"""Audit by replay: every stored file and command is decided again, and compared with what was stored."""
