"""One module a command, found by its name; each defines a Typer `app`. A leading underscore hides it."""
