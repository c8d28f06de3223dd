CREATE TABLE unfinished_attempts ( -- being recorded, or cut short by a crash
    attempt_id TEXT PRIMARY KEY,
    visit_id TEXT NOT NULL REFERENCES visits (id) ON DELETE CASCADE
);
CREATE TABLE open_visits (visit_id TEXT PRIMARY KEY REFERENCES visits (id) ON DELETE CASCADE);
CREATE TABLE video_consents ( -- only ever added to; a patient's last row counts
    id INTEGER PRIMARY KEY,
    patient_id TEXT NOT NULL REFERENCES patients (id) ON DELETE CASCADE,
    recorded_at TEXT NOT NULL,
    given_by TEXT -- null where consent is withdrawn
);
