"""Who may open the clinic: operators, their passwords, and the clinic's wrapped key."""
