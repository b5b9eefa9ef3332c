"""The patient's application: window, screens and the order in which they come."""
