"""Reading what an operator gives `compose` and `batch`: CSV, workbooks and JSON."""
