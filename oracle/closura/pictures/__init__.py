"""Pictures and pages. Templates escape every name."""
