"""The therapist's server, and the exchange between home and clinic. Start at `server.create_app`."""
