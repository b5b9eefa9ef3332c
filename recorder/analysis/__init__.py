"""What a recording says about a session. Start at `session.analyse`."""
