"""Bank accounts to which a member withdraws funds."""
