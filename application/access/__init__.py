"""Who may use the console and the API: users, their passwords, logins and tokens."""
