CREATE TABLE operators (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    slot_name TEXT NOT NULL UNIQUE, -- in keys.json
    role TEXT -- null once removed
);
CREATE TABLE audit_log ( -- no foreign keys: it outlives an erased patient, of whom it holds only ids
    number INTEGER PRIMARY KEY,
    at TEXT NOT NULL,
    operator TEXT NOT NULL,
    act TEXT NOT NULL,
    what TEXT NOT NULL,
    patient_id TEXT,
    visit_id TEXT,
    mac TEXT NOT NULL -- of this entry and the mac before it
);
CREATE INDEX audit_log_by_patient ON audit_log (patient_id);
CREATE TABLE audit_end (number INTEGER NOT NULL, mac TEXT NOT NULL, proof TEXT NOT NULL);
CREATE TABLE consents ( -- only ever added to; a patient's last row for a purpose counts
    id INTEGER PRIMARY KEY,
    patient_id TEXT NOT NULL REFERENCES patients (id) ON DELETE CASCADE,
    purpose TEXT NOT NULL,
    recorded_at TEXT NOT NULL,
    given_by TEXT, -- null where it is refused or withdrawn
    recorded_by TEXT
);
CREATE INDEX consents_by_patient ON consents (patient_id, purpose);
INSERT INTO consents
SELECT id, patient_id, 'video', recorded_at, given_by, NULL FROM video_consents;
DROP TABLE video_consents;
ALTER TABLE patients ADD COLUMN known_since TEXT; -- backups from then on hold them; null: all do
