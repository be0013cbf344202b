"""The trade side. The platform decides, and the register records and does the arithmetic. Start with `agreement.py`."""
