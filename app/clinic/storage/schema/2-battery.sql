CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL); -- the value is JSON
CREATE TABLE batteries (title TEXT PRIMARY KEY COLLATE NOCASE, tasks TEXT NOT NULL);
CREATE TABLE visit_batteries (
    visit_id TEXT PRIMARY KEY REFERENCES visits (id) ON DELETE CASCADE,
    title TEXT NOT NULL,
    tasks TEXT NOT NULL
);
CREATE TABLE conditions (
    attempt_id TEXT PRIMARY KEY REFERENCES attempts (id) ON DELETE CASCADE,
    aid TEXT,
    stop_reason TEXT,
    unable INTEGER NOT NULL
);
CREATE TABLE corrections ( -- only ever added to; an attempt's last row counts
    id INTEGER PRIMARY KEY,
    attempt_id TEXT NOT NULL REFERENCES attempts (id) ON DELETE CASCADE,
    made_at TEXT NOT NULL,
    correction TEXT NOT NULL
);
CREATE INDEX corrections_by_attempt ON corrections (attempt_id);
