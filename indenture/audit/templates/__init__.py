"""The report, as Jinja templates and a style sheet."""
