"""The session page. Start at `page.render_page`."""
