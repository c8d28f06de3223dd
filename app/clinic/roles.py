"""Who may do what."""

from dataclasses import dataclass
from enum import Enum, StrEnum

from messages import msg


class Act(Enum):
    """The value completes “may …”. The name is stored in the audit log, so it never changes."""

    VIEW = msg("view records")
    CHANGE = msg("change records")
    LABEL = msg("label visits")
    EXPORT = msg("export a patient's records")
    EXPORT_COHORT = msg("export a cohort")
    TRAIN = msg("train and exchange models")
    BACK_UP = msg("back up")
    ERASE = msg("merge or erase patients")
    MANAGE = msg("manage the clinic")
    SIGN_IN = msg("sign in")


class Role(StrEnum):
    ADMINISTRATOR = "administrator"
    CLINICIAN = "clinician"
    RESEARCHER = "researcher"


_EVERYONE = {Act.SIGN_IN, Act.VIEW, Act.LABEL, Act.BACK_UP}
PERMITTED = {
    Role.ADMINISTRATOR: set(Act),
    Role.CLINICIAN: {*_EVERYONE, Act.CHANGE, Act.EXPORT},
    Role.RESEARCHER: {*_EVERYONE, Act.TRAIN, Act.EXPORT_COHORT},
}


@dataclass(frozen=True)
class Operator:
    name: str
    role: Role | None  # None for one who is not signed in, or has been removed
    id: str = ""

    def may(self, act: Act) -> bool:
        return self.role is not None and act in PERMITTED[self.role]


NOBODY = Operator(msg("Nobody"), None)
DEMO_OPERATOR = Operator(msg("Demo"), Role.ADMINISTRATOR)
