"""Plain sentences from an instance and its evidence."""
