"""Finding patients by any part of their name or ID, at a cost that hardly grows with the clinic."""

import unicodedata

from app.clinic.storage.database import Database

_PIECE_LENGTH = 6  # as in schema/3-search.sql
_MAX_WORDS = 20
_COMMON = 1000  # with so many matches, going through the patients in order soon fills a list
_STARTS_WITH = "piece >= ?1 AND piece < ?1 || char(0x10FFFF)"


def fold(text: str) -> str:
    """Without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def matching_keys(store: Database, text: str, limit: int) -> list[str]:
    """The first search keys, in order, that hold every word of `text`."""
    words = fold(text).split()[:_MAX_WORDS]
    holds_all = " AND ".join(["1", *(f"instr(search_key, ?{n + 3})" for n in range(len(words)))])
    pieces = (word[:_PIECE_LENGTH] for word in words)
    count, rarest = min(((_count(store, each), each) for each in pieces), default=(_COMMON, ""))
    source = f"search_pieces WHERE {_STARTS_WITH} AND" if count < _COMMON else "patients WHERE"
    query = f"SELECT DISTINCT search_key FROM {source} {holds_all} ORDER BY 1 LIMIT ?2"
    return [key for (key,) in store.run(query, rarest, limit, *words)]


def _count(store: Database, piece: str) -> int:
    query = f"SELECT count(*) FROM (SELECT 1 FROM search_pieces WHERE {_STARTS_WITH} LIMIT ?2)"
    return int(store.run(query, piece, _COMMON)[0][0])
