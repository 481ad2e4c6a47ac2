"""The steps of a call. Each changes the request, and may return a way back for samples."""
