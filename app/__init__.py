"""The application: the store, the workflows, the report, and the window and shell over them."""

__all__: list[str] = []
