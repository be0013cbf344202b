"""The subcommands, a module for each subject. `app.py` lists them, and imports only the one that is run."""
