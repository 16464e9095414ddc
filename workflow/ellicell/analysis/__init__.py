"""From cached runs and measures to the rows of tidy tables."""

# The config's choices for `rows.mean`. A job fills them in, so that no script need pass them on.
CHOICES: dict[str, float] = {}
