"""Choosing features: IRFFS-O, and the filters that it is compared with."""
