"""The job that closes a day, the statements that it sends, and a member's own check of them."""
