"""The steps of a call. ``call.py`` puts them in order."""
