"""Reading and writing instances. `files` is the way in; each other module is one format."""
