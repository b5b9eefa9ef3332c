"""What joins the game's screens to a session and a profile."""
