"""Opening the window, and the frame around its pages."""
