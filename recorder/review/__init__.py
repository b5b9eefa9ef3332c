"""The parts of `wingbeat review` that know nothing of profiles: index, trends, notes, live view, pages."""
