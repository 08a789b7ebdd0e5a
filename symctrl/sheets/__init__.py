"""Problem sheets: a whole assignment solved into one document, and a class marked against it."""
