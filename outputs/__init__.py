"""Commands to keystrokes, pointer, network, trigger line and robot."""
