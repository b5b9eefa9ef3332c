"""The progress report: `figures` counts, `wording` and `parts` tell, `sheets` fits them on paper, `page` renders."""
