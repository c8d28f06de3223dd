"""Types for pydantic's fields. They stand apart, since the command line starts without pydantic."""

from typing import Annotated

from pydantic import AfterValidator

from messages import msg, msg_in, recalled

# A text or a unit of a definition in resources/, and a text that a file stores.
Translatable = Annotated[str, AfterValidator(lambda text: msg(text))]
Unit = Annotated[str, AfterValidator(lambda text: msg_in("unit", text))]
Stored = Annotated[str, AfterValidator(recalled)]
