"""Pages on which a plan is generated, edited, explained and published."""
