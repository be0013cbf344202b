"""Trading and clearing accounts (TCAs)."""
