"""What the pictures of a result hold, for the window and the report alike."""
