"""A receiver for sync frames that any sender of two tones has put on the air.

`search` says where two tones may be, `detection` turns them into soft values, and `listener` keeps
the tuning whose values hold the sync word.
"""
