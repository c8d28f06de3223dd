"""What the user does, free of any front: the window and the shell only call these."""
