"""Running other code: a user's function, a child process, and workers."""
