"""Bytes and text, whatever they are about: `storage`, `encodings`, JSON and YAML."""
