"""The clinic's key, and the keys that are derived from it."""

# untranslated: its strings make keys

import secrets
from dataclasses import dataclass, field

from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

KEY_BYTES = 32


@dataclass(frozen=True)
class ClinicKey:
    secret: bytes = field(default_factory=lambda: secrets.token_bytes(KEY_BYTES), repr=False)

    def derive(self, purpose: str, salt: bytes | None = None) -> bytes:
        """A key for this purpose and no other (HKDF, RFC 5869)."""
        return HKDF(SHA256(), KEY_BYTES, salt, f"kinecog {purpose}".encode()).derive(self.secret)
