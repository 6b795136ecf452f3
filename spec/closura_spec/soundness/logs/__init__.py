"""The rules by which a log removes pairs, from the doctors' side and from the hospitals'."""
